/* What first and second derivatives say about whether a zero of some equations is isolated. */
#pragma once

#include "solver/algebra/transform.h"
#include "solver/zerodim/point.h"

typedef enum { ISOLATED, NOT_ISOLATED, UNDECIDED } isolation;

/* The point's parametrization must be irreducible. */
isolation second_order_test(context *ctx, point *at, const poly_list *equations, const ring *r);
