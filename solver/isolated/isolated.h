/* The isolated real points of a set, after Le, "Faster algorithms for computing real isolated points of an
 * algebraic hypersurface". */
#pragma once

#include "solver/algebra/transform.h"
#include "solver/zerodim/point.h"

void isolated_points(context *ctx, point_list *out, const constraint_list *constraints, const ring *r);
