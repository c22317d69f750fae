/* A space curve over Q as the image of a plane one: x = numerator(u, t) / denominator(u, t) where q(u, t) =
 * 0. Here u and t are linear forms in x, and q has the curve's degree in t alone, so no point escapes. */
#pragma once

#include "solver/roadmap/bivariate.h"
#include "solver/zerodim/eliminator.h"
#include "solver/zerodim/point.h"

typedef struct {
    poly q, denominator;
    poly_list numerators;
} curve;

/* Several curves under one projection, without repeats. */
typedef struct {
    const ring *space;
    ring plane;
    const slong *u, *t;
    const slong *other; /* a generic form that stands in for t in a second projection */
    ARRAY(curve) curves;
    poly q, other_q;       /* the plane curves of both projections, square-free */
    fmpz_poly_t crossings; /* the values of u where a curve crosses a wall */
} curve_union;

void curve_union_init(curve_union *c, const ring *space, const slong *u, const slong *t, const slong *other);
void curve_union_clear(curve_union *c);
void curve_clear(curve *c, const ring *plane);

/* Adds the closure of a system's solutions, whose kept variables are those of c->space. False if they are not
 * a curve, or if the forms are not generic enough for it. */
bool curve_union_add(context *ctx, curve_union *c, const polynomial_system *system, const poly_list *walls);

bool curve_union_contains(context *ctx, const curve_union *c, point *p);
/* The real points at a value of u where they have distinct values of t, by ascending t. */
void curve_union_fibre(point_list *out, const curve_union *c, const fmpq_t u);
