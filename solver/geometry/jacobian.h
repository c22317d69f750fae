/* Jacobian matrices and their minors. */
#pragma once

#include "solver/algebra/transform.h"
#include "solver/base/context.h"

/* Appends the gradient of each polynomial in the first `nvars` variables. */
void jacobian_append(poly_list *out, const poly_list *polys, slong nvars, const ring *r);

/* Appends polynomials that all vanish exactly where a matrix has rank below `size`. They are its nonzero
 * minors, or where those are too many, random combinations of them. */
void matrix_minors(context *ctx, poly_list *out, const poly *matrix, slong rows, slong columns, slong size,
                   const ring *r);
void jacobian_minors(context *ctx, poly_list *out, const poly_list *polys, slong size, const ring *r);

/* Steps through the ascending `size`-subsets of 0 .. count - 1, from one whose first item is -1. */
bool subset_next(slong *subset, slong size, slong count);
