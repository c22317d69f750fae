/* The kind `solve`: all real solutions, where the equations have finitely many complex ones. */
#pragma once

#include "solver/problem.h"
#include "solver/zerodim/point.h"

typedef struct {
    slong dimension;          /* complex, of the equations */
    parametrization *complex; /* all their solutions; NULL unless the dimension is 0 */
    point_list points;        /* the real ones that satisfy every constraint */
} solutions;

void solve(context *ctx, solutions *out, const problem *p);
void solutions_clear(solutions *s);
