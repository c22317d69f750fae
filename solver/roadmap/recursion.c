#include "solver/roadmap/recursion.h"

bool roadmap_visit(roadmap_builder *b, node at, const landmark_list *given) {
    stratification s;
    stratify_with_junctions(b->ctx, &s, at.constraints, at.ring);
    slong dimension = 0;
    for (slong i = 0; i < s.strata.count; i++)
        dimension = FLINT_MAX(dimension, s.strata.at[i].dimension);
    PUSH(b->dimensions, dimension);
    /* Below dimension 3 the two steps are the same. Halving takes all equations as one set. */
    bool halves = b->halving && dimension > 2 && s.strata.count == 1 && s.points.count == 0;
    bool generic = context_ok(b->ctx) && (halves ? step_by_halves(b, &at, s.strata.at, given)
                                                 : step_by_curves(b, &at, &s, dimension, given));
    stratification_clear(&s);
    return generic;
}
