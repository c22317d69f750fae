/* The step of Safey El Din and Schost: a polar variety of half the dimension, and the fibres of as many
 * coordinates through the marks and through the critical points on that variety. */
#include "solver/isolated/hessian.h"
#include "solver/roadmap/fibres.h"
#include "solver/roadmap/recursion.h"

static bool is_alone_in_fibre(roadmap_builder *b, point *p, const stratum *on, const node *at, slong count) {
    poly_list equations = {0};
    poly_list_extend(&equations, &on->equations, at->ring);
    for (slong i = 0; i < count; i++)
        node_coordinate(poly_list_append(&equations, at->ring), b, at, i);
    bool alone =
        second_order_test(b->ctx, p, &equations, at->ring) == ISOLATED; /* it reads derivatives only */
    poly_list_clear(&equations, at->ring);
    return alone;
}

bool step_by_halves(roadmap_builder *b, const node *at, const stratum *on, const landmark_list *given) {
    slong count = (on->dimension + 3) / 2 - 1;
    lagrange_system system;
    polar_system(&system, b, on, at, count + 1);
    constraint_list equations = {0};
    for (slong i = 0; i < system.equations.count; i++)
        constraint_list_push(&equations, &system.equations.at[i], RELATION_EQ, &system.ring);
    /* The variety is special for the coordinates that define it, so it gets new ones. It keeps the first,
     * whose critical points then lie on all its own polar varieties. */
    slong n = b->space->nvars;
    slong *coordinates = memcpy(NEW(slong, n * n), at->coordinates, (size_t)(n * n) * sizeof(slong));
    builder_draw_coordinates(b, coordinates, at->level + 1);
    node polar = {&system.ring, &equations, coordinates, at->level, at->outermost};
    point_list critical = {0};
    bool generic = node_critical_points(b, &critical, &polar);
    point_list_project(b->ctx, &critical, at->ring->nvars, &system.ring);
    point_list_split(b->ctx, &critical);
    bool *needs_fibre = NEW(bool, critical.count);
    landmark_list marks = {0};
    landmark_list through = {0};
    for (slong i = 0; i < critical.count; i++)
        needs_fibre[i] = !is_alone_in_fibre(b, &critical.at[i], on, at, count);
    node_project(b, &critical, at);
    for (slong i = 0; i < given->count; i++) {
        slong k = 0;
        while (k < critical.count && !point_equal(b->ctx, &critical.at[k], &given->at[i].point))
            k++;
        landmark_list_push(k < critical.count ? &marks : &through, &given->at[i].point, given->at[i].vertex);
    }
    for (slong i = 0; i < critical.count; i++)
        if (needs_fibre[i])
            landmark_list_push(&through, &critical.at[i],
                               landmark_list_find_or_add(b->ctx, &marks, &critical.at[i], &b->graph));
    fibre_list fibres = {0};
    for (slong i = 0; generic && i < through.count; i++)
        generic = fibre_plan(b, &fibres, &marks, at, &through.at[i], count);
    for (slong i = 0; at->outermost && i < given->count; i++)
        landmark_list_push(&b->witnesses, &given->at[i].point, given->at[i].vertex);
    generic = generic && roadmap_visit(b, polar, &marks);
    generic = fibres_visit(b, &fibres, at, given, count, generic);
    flint_free(needs_fibre);
    flint_free(coordinates);
    point_list_clear(&critical);
    landmark_list_clear(&marks);
    landmark_list_clear(&through);
    constraint_list_clear(&equations, &system.ring);
    lagrange_clear(&system);
    return generic;
}
