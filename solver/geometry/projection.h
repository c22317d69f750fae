/* Projection, as in cylindrical algebraic decomposition. All lists hold irreducible polynomials. */
#pragma once

#include "solver/algebra/transform.h"

/* Moves those of `polys` that involve the variable to `level`, and adds their leading coefficients,
 * discriminants and resultants. Where none of the new `polys` vanishes, the real roots of `level` in that
 * variable are simple, distinct and continuous. With `trailing` it is Lazard's operator, which also keeps
 * signs constant along the roots of what is left. */
void project_variable(poly_list *polys, poly_list *level, slong variable, bool trailing, const ring *r);

/* Of the variables below `end` that are not `done`, the one that promises the smallest
 * projection. */
slong cheapest_variable(const poly_list *polys, const bool *done, slong end, const ring *r);

/* Projects away all variables below `count`, the cheapest first. */
void project_variables(poly_list *polys, slong count, bool trailing, const ring *r);
