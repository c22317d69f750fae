/* Finitely many values among which lie all ends of a polynomial's image on a set. */
#pragma once

#include "solver/geometry/lagrange.h"

typedef struct {
    /* Points of the set. Each end that is attained is the value at one, and each isolated local minimizer is
     * one. */
    point_list points;
    /* Each end that is not attained is one of these. Ascending. */
    algebraic_list escaping;
    /* The strata on which the critical points are not known to be finitely many. */
    index_list unsettled;
} candidates;

/* `proper` says that the set is closed and has bounded sublevel sets, and that only the least value counts.
 */
void candidates_by_distance(context *ctx, candidates *out, const stratification *s, const poly *objective,
                            bool proper);
/* For a closed set with no degenerate face. Sample points and `unsettled` are left to the caller. */
void candidates_by_polar_curves(context *ctx, candidates *out, const stratification *s,
                                const poly *objective);
void candidates_clear(candidates *c);
