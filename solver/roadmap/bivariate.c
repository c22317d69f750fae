#include "solver/roadmap/bivariate.h"

enum { STRIDE = 64 };

/* Adds to each of up to STRIDE values a multiple of the one `shift` away. A kernel's operands may not
 * overlap. */
static void add_shifted(const field *f, lanes *values, slong shift, const lanes *factor, slong count) {
    lanes copy[STRIDE];
    lanes_copy(copy, values + shift, count);
    lanes_addmul(f, values, copy, factor, count);
}

/* Newton's forward differences, then Horner's rule from the top. */
void interpolate_steps(field *f, lanes *values, slong count, const lanes *start) {
    lanes step = {{0}};
    lanes inverse = f->moduli.one;
    lanes minus_one;
    lanes_negate(f, &minus_one, &f->moduli.one);
    for (slong k = 1; k < count; k++) {
        for (slong end = count; end > k; end -= STRIDE) {
            slong i = FLINT_MAX(k, end - STRIDE);
            add_shifted(f, values + i, -1, &minus_one, end - i);
        }
        lanes_add(f, &step, &step, &f->moduli.one);
        lanes_scale(f, &inverse, &inverse, &step, 1);
    }
    lanes_invert(f, &inverse, &inverse);
    for (slong k = count - 1; k >= 0; k--) {
        lanes node;
        lanes_scale(f, values + k, values + k, &inverse, 1);
        lanes_add(f, &node, start, &step);
        lanes_negate(f, &node, &node);
        for (slong i = k; i < count - 1; i += STRIDE)
            add_shifted(f, values + i, 1, &node, FLINT_MIN(STRIDE, count - 1 - i));
        lanes_scale(f, &inverse, &inverse, &step, 1);
        lanes_sub(f, &step, &step, &f->moduli.one);
    }
}

/* Works at a prime where `minimal` has a root; at least one prime in its degree does. */
slong bivariate_multiplicity(context *ctx, const poly *q, const fmpz_poly_t minimal, const ring *plane) {
    for (;;) {
        nmod_poly_t a, b;
        nmod_poly_factor_t roots;
        nmod_poly_init(a, random_prime(&ctx->primes));
        nmod_poly_init(b, a->mod.n);
        nmod_poly_factor_init(roots);
        fmpz_poly_get_nmod_poly(a, minimal);
        nmod_poly_roots(roots, a, 0);
        slong multiplicity = -1;
        if (roots->num > 0) {
            mp_limb_t u = nmod_neg(nmod_poly_get_coeff_ui(roots->p, 0), a->mod);
            nmod_poly_zero(a);
            for (slong i = 0; i < q->zpoly->length; i++) {
                slong power = fmpq_mpoly_get_term_var_exp_si(q, i, T, plane->flint);
                mp_limb_t value =
                    nmod_pow_ui(u, fmpq_mpoly_get_term_var_exp_ui(q, i, U, plane->flint), a->mod);
                value = nmod_mul(value, fmpz_fdiv_ui(q->zpoly->coeffs + i, a->mod.n), a->mod);
                nmod_poly_set_coeff_ui(a, power, nmod_add(nmod_poly_get_coeff_ui(a, power), value, a->mod));
            }
            nmod_poly_derivative(b, a);
            nmod_poly_gcd(a, a, b);
            multiplicity = a->length;
            nmod_poly_derivative(b, a);
            nmod_poly_gcd(b, a, b);
            multiplicity *= multiplicity == 1 || b->length == a->length - 1;
        }
        nmod_poly_factor_clear(roots);
        nmod_poly_clear(a);
        nmod_poly_clear(b);
        if (multiplicity >= 0)
            return multiplicity;
    }
}

void bivariate_fibre(fmpq_poly_t out, const poly *q, const fmpq_t u, const ring *plane) {
    POLY(fibre, plane);
    fmpz_poly_t integral;
    fmpz_poly_init(integral);
    poly_specialize(fibre, q, U, u, plane);
    poly_to_univariate(integral, fibre, T, plane);
    fmpq_abs(fibre->content, fibre->content);
    fmpq_poly_set_fmpz_poly(out, integral);
    fmpq_poly_scalar_mul_fmpq(out, out, fibre->content);
    fmpz_poly_clear(integral);
    poly_clear(fibre, plane);
}

void bivariate_fibre_ball(arb_poly_t out, const poly *q, const arb_t u, const ring *plane, slong precision) {
    slong d = fmpq_mpoly_degree_si(q, T, plane->flint);
    arb_ptr powers = _arb_vec_init(d + 1);
    _arb_vec_set_powers(powers, u, d + 1, precision);
    arb_poly_zero(out);
    arb_poly_fit_length(out, d + 1);
    _arb_vec_zero(out->coeffs, d + 1);
    for (slong i = 0; i < q->zpoly->length; i++)
        arb_addmul_fmpz(out->coeffs + fmpq_mpoly_get_term_var_exp_si(q, i, T, plane->flint),
                        powers + fmpq_mpoly_get_term_var_exp_si(q, i, U, plane->flint), q->zpoly->coeffs + i,
                        precision);
    _arb_poly_set_length(out, d + 1);
    _arb_vec_clear(powers, d + 1);
}
