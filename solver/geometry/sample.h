/* Points of any set given by equations and inequalities. */
#pragma once

#include "solver/geometry/strata.h"

/* Appends a point of each connected component, and maybe more; some may repeat. On an open set they are
 * rational. */
void sample_points(context *ctx, point_list *out, const constraint_list *constraints, const ring *r);
void sample_strata(context *ctx, point_list *out, const stratification *s, bool first_only);

/* Moves each point at which no constraint vanishes to a rational one in the same component. */
void make_interior_rational(context *ctx, point_list *points, const constraint_list *constraints,
                            const ring *r);

/* Whether the set has a point. If so, one is appended to `out`, unless that is NULL. */
bool find_point(context *ctx, point_list *out, const constraint_list *constraints, const ring *r);
/* The same for the set with one more constraint. */
bool find_point_where(context *ctx, point_list *out, const constraint_list *constraints, const poly *p,
                      relation op, const ring *r);

/* Whether a degenerate locus has a point that satisfies the constraints. If none has, the strata meet
 * Whitney's conditions on that set, since but for finitely many points each has a smooth closure there. */
bool meets_degenerate_locus(context *ctx, const stratification *s, const constraint_list *constraints);

/* Whether the set has no points but these, which must lie in it and include all its isolated ones. */
bool set_is_exhausted_by(context *ctx, const constraint_list *constraints, point_list *points, const ring *r);

/* Sets `at` to a point with small integer coordinates, or returns false when the list is at its end. */
bool probe_point(fmpq *at, slong index, slong nvars);
