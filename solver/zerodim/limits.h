/* Where the solutions of a system go as its parameter tends to zero. */
#pragma once

#include "solver/zerodim/eliminator.h"
#include "solver/zerodim/parametrization.h"

typedef struct {
    polynomial_system system; /* with a parameter */
    const ring *ring;         /* of the coordinates */
    const poly *objective;
    const poly_list *nonzero; /* a solution escapes if it is unbounded, or one of these tends to zero on it */
} limit_query;

/* Sets `*points`, unless that is NULL, to the limits of the solutions that do not escape, and the roots of
 * `escaping` to the objective's finite limits on those that do. Returns false, having set neither, if there
 * are infinitely many solutions for a generic parameter. */
bool limits_compute(context *ctx, parametrization **points, fmpz_poly_t escaping, const limit_query *query);
