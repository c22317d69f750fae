/* Solving a polynomial system that has finitely many complex solutions. */
#pragma once

#include "solver/zerodim/eliminator.h"
#include "solver/zerodim/point.h"

/* Returns the complex dimension, -1 for no solution. Where it is 0, `*out` is a new parametrization of the
 * kept coordinates, with each point once; otherwise NULL. */
slong finite_solve(context *ctx, parametrization **out, const polynomial_system *system);
/* The same, but appends the real points instead. */
slong finite_real_points(context *ctx, point_list *points, const polynomial_system *system);
