/* Tests of the assumptions that the papers make of a system of equations, over the complex numbers. */
#pragma once

#include "solver/algebra/transform.h"
#include "solver/base/context.h"

/* Whether the gradients are independent at every common zero. */
bool gradients_independent(context *ctx, const poly_list *equations, const ring *r);

/* Why the equations do not generate a radical ideal of one dimension with finitely many singular points, or
 * NULL if they do. */
const char *regularity_defect(context *ctx, const poly_list *equations, const ring *r);
