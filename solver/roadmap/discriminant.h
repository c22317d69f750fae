/* The values of u over which a plane curve has a multiple point. */
#pragma once

#include "solver/roadmap/bivariate.h"

/* `special` is square-free, with the roots that the discriminants in t of two projections share. The rest of
 * the first discriminant is the square of `nodes`; the result is false if it is no square. */
bool discriminant_split(context *ctx, fmpz_poly_t special, fmpz_poly_t nodes, const poly *q,
                        const poly *other_q, const ring *plane);
