/* The critical points of a function on a stratum, with multipliers as hidden variables. */
#pragma once

#include "solver/geometry/strata.h"
#include "solver/zerodim/eliminator.h"

/* The function is objective + w * (tilt - sum of log |g| over the barriers). The weight w is a parameter if
 * there are both an objective and a tilt, and else 1. Any of the three may be NULL. */
typedef struct {
    const poly *objective;
    const poly *tilt;
    const poly_list *barriers;
    slong constants; /* the last this many variables are held fixed */
    bool deformed;   /* the first equation is set to the parameter instead of 0; for no objective */
} lagrange_function;

typedef struct {
    ring ring;
    poly_list equations;
    polynomial_system system; /* refers to the two above, so the struct must not be moved */
} lagrange_system;

void lagrange_init(lagrange_system *out, const stratum *on, lagrange_function function, const ring *r);
void lagrange_clear(lagrange_system *l);

/* Appends the real critical points, or where the function is `deformed` their bounded limits. False if they
 * are not finitely many. */
bool lagrange_real_points(context *ctx, point_list *out, const stratum *on, lagrange_function function,
                          const ring *r);

/* Half the squared distance to a random integer point, up to a constant. Later attempts draw from further. */
void random_distance(context *ctx, poly *out, slong attempt, const ring *r);
/* Whether to draw again after this many attempts that were not generic. Fails the run if not. */
bool may_retry(context *ctx, slong attempts);
