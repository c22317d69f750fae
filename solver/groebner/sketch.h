/* Finds the useful rows of a matrix without reducing any, from random linear forms on the reduced rows.
 *
 * A form is chosen on the irreducible columns and extended through the reducers, from the smallest monomial
 * up; its value on a row is then one short sum. So the work grows with the rank, not with the count of rows,
 * most of which reduce to zero. */
#pragma once

#include "solver/groebner/reduction.h"

/* Lists in `rows`, which is empty, the first independent ones, modulo the prime of one lane. */
void sketch_select_rows(index_list *rows, const matrix *m, field *f, int lane, const coefficient_pool *pool);

/* Whether, in every live lane, all rows of `m` reduce into the span of an echelon form made from `r`. */
bool sketch_confirms(const matrix *m, field *f, const coefficient_pool *pool, const reduction *r,
                     const lanes *echelon, const bool *is_pivot);
