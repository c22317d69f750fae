/* Rational functions of one variable modulo a prime, from their values. */
#pragma once

#include "solver/base/flint.h"

/* Sets the denominator of a fraction in lowest terms with these values at these distinct points. Returns
 * false unless the fraction is determined with two points to spare. */
bool interpolate_denominator(nmod_poly_t denominator, const mp_limb_t *points, const mp_limb_t *values,
                             slong count);

/* Weights w such that the sum of w[k] * r(points[k]) is (denominator * r)(0), whenever that product is a
 * polynomial of degree below `count`. No point may be 0. */
void interpolate_weights_at_zero(mp_limb_t *weights, const nmod_poly_t denominator, const mp_limb_t *points,
                                 slong count);
