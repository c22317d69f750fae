/* Covers a set by smooth complex manifolds, so that Lagrange's condition holds with no assumption.
 *
 * Near any point x of the set, the zero set of the factors that vanish at x lies in the set. So a local
 * minimum on the set is one on that zero set, a face, and on the stratum of the face that holds it. */
#pragma once

#include "solver/algebra/transform.h"
#include "solver/zerodim/point.h"

/* The points where the equations vanish, `nonzero` does not, and the gradients have rank nvars - dimension.
 */
typedef struct {
    poly_list equations;
    poly nonzero;
    slong dimension;   /* positive */
    poly_list normals; /* nvars - dimension combinations of the equations, independent almost everywhere */
} stratum;

typedef struct {
    const ring *ring;
    const constraint_list *constraints;
    poly_list open; /* the irreducible factors of the strict constraints, which vanish nowhere on the set */
    ARRAY(stratum) strata;
    point_list points; /* those of the set in strata of dimension 0; they may repeat */
    /* The equations of the loci where a face has infinitely many singular points, or mixes dimensions. */
    ARRAY(poly_list) degenerate;
} stratification;

/* The result refers to `constraints` and `r`. */
void stratify(context *ctx, stratification *out, const constraint_list *constraints, const ring *r);
/* The same, with further strata where the factors of an equation meet. Extrema do not need those, but
 * connectivity does. */
void stratify_with_junctions(context *ctx, stratification *out, const constraint_list *constraints,
                             const ring *r);
/* The same, for the part where `nonzero` is so. NULL stands for 1. */
void stratify_away_from(context *ctx, stratification *out, const constraint_list *constraints,
                        const poly *nonzero, const ring *r);
void stratum_clear(stratum *s, const ring *r);
void stratification_clear(stratification *s);
