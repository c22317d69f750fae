#include "solver/roadmap/fibres.h"

#include "solver/roadmap/recursion.h"

/* Fixes `count` coordinates to their values at a point, or to conjugate ones. Their sum ties those together.
 */
static void fix_coordinates(roadmap_builder *b, constraint_list *out, const node *at, point *p, slong count) {
    constraint_list_extend(out, at->constraints, at->ring);
    POLY(form, b->space);
    POLY(sum, b->space);
    POLY(wide, at->ring);
    POLY(equation, at->ring);
    algebraic value;
    algebraic_init(&value);
    for (slong i = 0, irrational = 0; i < count + (irrational > 1); i++) {
        if (i < count)
            poly_set_linear(form, at->coordinates + (at->level + i) * b->space->nvars, 0, b->space);
        else
            fmpq_mpoly_set(form, sum, b->space->flint);
        fmpq_mpoly_add(sum, sum, form, b->space->flint);
        point_value(b->ctx, &value, p, form);
        irrational += i < count && !algebraic_is_rational(&value);
        poly_rename(wide, at->ring, form, b->space, NULL);
        poly_apply_univariate(equation, value.minimal, wide, at->ring);
        constraint_list_push(out, equation, RELATION_EQ, at->ring);
    }
    algebraic_clear(&value);
    poly_clear(form, b->space);
    poly_clear(sum, b->space);
    poly_clear(wide, at->ring);
    poly_clear(equation, at->ring);
}

bool fibre_plan(roadmap_builder *b, fibre_list *fibres, landmark_list *marks, const node *at,
                landmark *through, slong count) {
    fibre f = {0};
    fix_coordinates(b, &f.constraints, at, &through->point, count);
    landmark_list_push(&f.marks, &through->point, through->vertex);
    point_list critical = {0};
    bool finite = node_critical_points(
        b, &critical, &(node){at->ring, &f.constraints, at->coordinates, at->level + count, false});
    node_project(b, &critical, at);
    for (slong i = 0; i < critical.count; i++) {
        slong vertex = landmark_list_find_or_add(b->ctx, marks, &critical.at[i], &b->graph);
        if (vertex != f.marks.at->vertex)
            landmark_list_push(&f.marks, &critical.at[i], vertex);
    }
    point_list_clear(&critical);
    PUSH(*fibres, f);
    return finite;
}

static bool is_settled(roadmap_builder *b, const node *at, const landmark_list *given) {
    return builder_has_decided(b, at->outermost ? &b->witnesses : given);
}

/* What is joined is connected, so a fibre is needed only while its marks, and the node's, are apart. */
bool fibres_visit(roadmap_builder *b, fibre_list *fibres, const node *at, const landmark_list *given,
                  slong count, bool generic) {
    for (slong i = 0; i < fibres->count; i++) {
        fibre *f = &fibres->at[i];
        if (at->outermost)
            context_report(b->ctx, "fibres", (double)i / (double)fibres->count);
        if (generic && !is_settled(b, at, given) && !builder_has_decided(b, &f->marks))
            generic = roadmap_visit(
                b, (node){at->ring, &f->constraints, at->coordinates, at->level + count, false}, &f->marks);
        constraint_list_clear(&f->constraints, at->ring);
        landmark_list_clear(&f->marks);
    }
    flint_free(fibres->at);
    return generic;
}
