/* The exact set of values that a polynomial takes. */
#pragma once

#include "solver/algebra/line_set.h"
#include "solver/base/context.h"
#include "solver/problem.h"

void image_compute(context *ctx, line_set *out, const constraint_list *constraints, const poly *p,
                   image_domain over, const ring *r);
