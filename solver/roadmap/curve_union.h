/* Several curves under one projection, without repeats. */
#pragma once

#include "solver/roadmap/curve.h"

typedef struct {
    curve_forms by;
    curve_list curves;
    poly q, other_q;       /* the plane curves of both projections, square-free */
    fmpz_poly_t crossings; /* the values of u where a curve crosses a wall */
} curve_union;

void curve_union_init(curve_union *c, curve_forms by);
void curve_union_clear(curve_union *c);

/* Adds the curve of a system. False if that is no curve, or if the forms are not generic enough. */
bool curve_union_add(context *ctx, curve_union *c, const polynomial_system *system, const poly_list *walls);

typedef enum { OFF_THE_CURVES, ON_ONE_BRANCH, AT_A_SINGULAR_POINT } curve_position;

curve_position curve_union_position(context *ctx, const curve_union *c, point *p);
/* The real points at a value of u where they have distinct values of t, by ascending t. */
void curve_union_fibre(point_list *out, const curve_union *c, const fmpq_t u);
