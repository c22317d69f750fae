/* What derivatives say about a closed set near one of its points. */
#pragma once

#include "solver/algebra/transform.h"
#include "solver/zerodim/point.h"

/* By the gradients of the factors that vanish at the point. */
typedef enum {
    SHAPE_REGULAR,  /* they are independent */
    SHAPE_CORNER,   /* they are a basis */
    SHAPE_ISOLATED, /* the equations have no other zero nearby */
    SHAPE_SINGULAR, /* the set may fall apart there when the point is removed */
} local_shape;

/* The point's parametrization must be irreducible. */
local_shape shape_at(context *ctx, point *p, const constraint_list *constraints, const ring *r);

/* False only where the linear form is proved to have no local minimum at the point. */
bool may_be_local_minimum(context *ctx, point *p, const constraint_list *constraints, const slong *form,
                          const ring *r);
