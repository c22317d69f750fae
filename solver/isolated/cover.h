/* A set, with a way to find every isolated local extremum of a function on it: the strata of the set, or for
 * a hypersurface f = 0 the smooth hypersurface f = e and limits as e tends to 0. */
#pragma once

#include "solver/geometry/lagrange.h"

typedef struct {
    const ring *ring;
    const constraint_list *constraints;
    bool deformed;
    stratification strata; /* where `deformed`, the hypersurface is its one stratum */
} cover;

/* `deformed` needs the constraints to be one equation. */
void cover_init(context *ctx, cover *c, const constraint_list *constraints, const ring *r, bool deformed);
void cover_clear(cover *c);

/* Appends points of the set that include the isolated extrema of the distance to a random point. */
void cover_distance_points(context *ctx, point_list *out, const cover *c);

/* Draws weights for weighted_distance, and sets `radius` to a power of 1/2 such that the weighted squared
 * distance to `centre` has no local extremum on the set with a value in (0, radius]. */
void cover_safe_radius(context *ctx, fmpq_t radius, slong *weights, const cover *c, point *centre);

/* Halves `radius` until it is below the squared distance from `centre` to each other point. */
void shrink_below_distances(context *ctx, fmpq_t radius, const point_list *points, point *centre);

/* With u = x - centre and n variables: the sum of weights[v] * u_v^2, plus the square of the sum of
 * weights[n + v] * u_v. Without that last square, the direction of an axis could stay critical. */
void weighted_distance(poly *out, const slong *weights, const poly_list *centre, const ring *r);
