/* Linear algebra on a matrix of polynomials, at one algebraic point. */
#pragma once

#include "solver/zerodim/point.h"

/* The reduced echelon form's pattern. Pivot k is in row `rows.at[k]` of the given matrix and column
 * `columns.at[k]`; the columns ascend, and are the first that are independent. */
typedef struct {
    index_list rows, columns;
    bool *last_is_zero; /* for each pivot: whether its row is zero in the last column */
} echelon_pattern;

/* The point's parametrization must be irreducible, so that a value is zero at all its points or at none. The
 * matrix is given by rows. */
void point_matrix_echelon(context *ctx, echelon_pattern *out, const point *p, const poly *matrix, slong rows,
                          slong columns);
void echelon_pattern_clear(echelon_pattern *pattern);

/* Where the last column holds no pivot: its coefficients on the pivot columns, each exactly zero or right to
 * `bits` relative bits. */
void point_matrix_solve(arb_ptr solution, point *p, const poly *matrix, slong columns,
                        const echelon_pattern *pattern, slong bits);
