/* Polynomials in u and t, the variables 0 and 1 of a ring, that are monic in t up to a constant. */
#pragma once

#include "solver/algebra/transform.h"
#include "solver/modular/field.h"

enum { U, T };

/* Replaces `count` values at start, start + 1, ... by the coefficients of their interpolant, ascending. */
void interpolate_steps(field *f, lanes *values, slong count, const lanes *start);

/* The multiplicity of the one multiple root of q(u, .) at a root u of the irreducible `minimal`; 1 if there
 * is none, and 0 if there are several. */
slong bivariate_multiplicity(context *ctx, const poly *q, const fmpz_poly_t minimal, const ring *plane);

/* q(u, .) */
void bivariate_fibre(fmpq_poly_t out, const poly *q, const fmpq_t u, const ring *plane);
void bivariate_fibre_ball(arb_poly_t out, const poly *q, const arb_t u, const ring *plane, slong precision);
