/* The values of u over which plane curves have a multiple point. A curve comes in two projections. */
#pragma once

#include "solver/roadmap/bivariate.h"

typedef struct {
    const poly *first, *second;
} projected_curve;

/* `special` is square-free, with the roots that the discriminants in t of both projections share. The rest of
 * the first discriminant is the square of `nodes`; the result is false if it is no square. */
bool discriminant_split(context *ctx, fmpz_poly_t special, fmpz_poly_t nodes, projected_curve c,
                        const ring *plane);

/* The values over which two curves with no common factor meet in both projections, each once. */
void meeting_values(context *ctx, fmpz_poly_t out, projected_curve a, projected_curve b, const ring *plane);
