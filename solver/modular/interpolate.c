#include "solver/modular/interpolate.h"

#include "solver/base/memory.h"

/* Cauchy's interpolation. The spare points show as a long quotient in Euclid's algorithm. */
bool interpolate_denominator(nmod_poly_t denominator, const mp_limb_t *points, const mp_limb_t *values,
                             slong count) {
    nmod_poly_t larger, smaller, earlier, quotient;
    mp_limb_t p = denominator->mod.n;
    nmod_poly_init(larger, p);
    nmod_poly_init(smaller, p);
    nmod_poly_init(earlier, p);
    nmod_poly_init(quotient, p);
    nmod_poly_product_roots_nmod_vec(larger, points, count);
    nmod_poly_interpolate_nmod_vec(smaller, points, values, count);
    nmod_poly_one(denominator);
    while (!nmod_poly_is_zero(smaller) && larger->length - smaller->length < 3) {
        nmod_poly_divrem(quotient, larger, larger, smaller);
        nmod_poly_swap(larger, smaller);
        nmod_poly_mul(quotient, quotient, denominator);
        nmod_poly_sub(earlier, earlier, quotient);
        nmod_poly_swap(earlier, denominator);
    }
    bool found = larger->length - smaller->length >= 3 && (smaller->length > 0 || denominator->length == 1);
    nmod_poly_clear(larger);
    nmod_poly_clear(smaller);
    nmod_poly_clear(earlier);
    nmod_poly_clear(quotient);
    return found;
}

void interpolate_weights_at_zero(mp_limb_t *weights, const nmod_poly_t denominator, const mp_limb_t *points,
                                 slong count) {
    nmod_t mod = denominator->mod;
    nmod_poly_t product;
    nmod_poly_init(product, mod.n);
    nmod_poly_product_roots_nmod_vec(product, points, count);
    mp_limb_t at_zero = nmod_neg(nmod_poly_get_coeff_ui(product, 0), mod);
    mp_limb_t *slopes = NEW(mp_limb_t, count);
    nmod_poly_derivative(product, product);
    nmod_poly_evaluate_nmod_vec(slopes, product, points, count);
    nmod_poly_evaluate_nmod_vec(weights, denominator, points, count);
    for (slong k = 0; k < count; k++)
        weights[k] = nmod_div(nmod_mul(weights[k], at_zero, mod), nmod_mul(slopes[k], points[k], mod), mod);
    flint_free(slopes);
    nmod_poly_clear(product);
}
