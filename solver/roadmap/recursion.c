#include "solver/roadmap/recursion.h"

#include "solver/geometry/sample.h"

static bool has_real_point(context *ctx, const stratification *s, slong index) {
    stratification one = {
        .ring = s->ring, .constraints = s->constraints, .strata = {s->strata.at + index, 1, 1}};
    point_list points = {0};
    sample_strata(ctx, &points, &one, true);
    bool found = points.count > 0;
    point_list_clear(&points);
    return found;
}

/* Halving takes a variety whose real singular points lie on its polar variety, or else several smooth ones
 * that have no real point in common. */
static bool find_parts_to_halve(roadmap_builder *b, index_list *parts, const node *at,
                                const stratification *s, slong dimension) {
    if (s->points.count > 0 && !(s->strata.count == 1 && is_complete_intersection(s, 0)))
        return false;
    for (slong i = 0; i < s->strata.count; i++) {
        if (s->strata.count > 1 && !has_real_point(b->ctx, s, i))
            continue;
        if (s->strata.at[i].dimension < dimension || !poly_is_constant(&s->strata.at[i].nonzero, s->ring))
            return false;
        PUSH(*parts, i);
    }
    return parts->count <= 1 || at->ring->nvars == b->space->nvars;
}

static bool halve_part(roadmap_builder *b, node at, const stratification *s, slong index,
                       const landmark_list *given) {
    const poly_list *equations = &s->strata.at[index].equations;
    constraint_list part = {0};
    landmark_list marks = {0};
    for (slong i = 0; i < equations->count; i++)
        constraint_list_push(&part, &equations->at[i], RELATION_EQ, at.ring);
    for (slong i = 0; i < given->count; i++)
        if (point_satisfies(b->ctx, &given->at[i].point, &part))
            landmark_list_push(&marks, &given->at[i].point, given->at[i].vertex);
    /* The parts are disjoint, so the sum of squares of one's equations tells it from the others. */
    poly *barrier = at.outermost ? poly_list_append(&b->barriers, at.ring) : NULL;
    for (slong i = 0; barrier && i < equations->count; i++)
        poly_addmul(barrier, &equations->at[i], &equations->at[i], at.ring);
    at.constraints = &part;
    bool generic = step_by_halves(b, &at, s, index, &marks);
    constraint_list_clear(&part, at.ring);
    landmark_list_clear(&marks);
    return generic;
}

bool roadmap_visit_strata(roadmap_builder *b, node at, stratification *s, const landmark_list *given) {
    slong dimension = 0;
    for (slong i = 0; i < s->strata.count; i++)
        dimension = FLINT_MAX(dimension, s->strata.at[i].dimension);
    PUSH(b->dimensions, dimension);
    /* Below dimension 3 the two steps are the same. */
    index_list parts = {0};
    bool halves = b->method == METHOD_DIVIDE_AND_CONQUER && dimension > 2 &&
                  find_parts_to_halve(b, &parts, &at, s, dimension);
    bool generic = context_ok(b->ctx) && (halves || step_by_curves(b, &at, s, dimension, given));
    for (slong i = 0; halves && generic && i < parts.count; i++)
        generic = parts.count == 1 ? step_by_halves(b, &at, s, parts.at[i], given)
                                   : halve_part(b, at, s, parts.at[i], given);
    flint_free(parts.at);
    return generic;
}

bool roadmap_visit(roadmap_builder *b, node at, const landmark_list *given) {
    stratification s;
    stratify_with_junctions(b->ctx, &s, at.constraints, at.ring);
    bool generic = roadmap_visit_strata(b, at, &s, given);
    stratification_clear(&s);
    return generic;
}
