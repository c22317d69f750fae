#include "solver/roadmap/bivariate.h"

#include "solver/modular/lift.h"

/* Newton's forward differences, then Horner's rule from the top. */
void interpolate_steps(field *f, lanes *values, slong count, const lanes *start) {
    lanes step = {{0}};
    lanes inverse = f->moduli.one;
    for (slong k = 1; k < count; k++) {
        for (slong i = count - 1; i >= k; i--)
            lanes_sub(f, values + i, values + i, values + i - 1);
        lanes_add(f, &step, &step, &f->moduli.one);
        lanes_scale(f, &inverse, &inverse, &step, 1);
    }
    lanes_invert(f, &inverse, &inverse);
    for (slong k = count - 1; k >= 0; k--) {
        lanes node;
        lanes_scale(f, values + k, values + k, &inverse, 1);
        lanes_add(f, &node, start, &step);
        lanes_negate(f, &node, &node);
        for (slong i = k; i < count - 1; i += 64) {
            lanes higher[64];
            slong length = FLINT_MIN(64, count - 1 - i);
            lanes_copy(higher, values + i + 1, length);
            lanes_addmul(f, values + i, higher, &node, length);
        }
        lanes_scale(f, &inverse, &inverse, &step, 1);
        lanes_sub(f, &step, &step, &f->moduli.one);
    }
}

/* The resultant up to its sign, by Euclid's algorithm, of polynomials with these degrees. It uses them up. */
static lanes resultant(field *f, lanes *a, slong a_degree, lanes *b, slong b_degree) {
    lanes product = f->moduli.one;
    while (b_degree >= 0) {
        slong before = a_degree;
        lanes inverse, factor;
        if (b_degree > 0)
            lanes_invert(f, &inverse, b + b_degree);
        for (; b_degree > 0 && a_degree >= 0 && (a_degree >= b_degree || lanes_is_zero(f, a + a_degree));
             a_degree--) {
            lanes_scale(f, &factor, a + a_degree, &inverse, 1);
            lanes_negate(f, &factor, &factor);
            if (a_degree >= b_degree)
                lanes_addmul(f, a + a_degree - b_degree, b, &factor, b_degree);
        }
        for (slong k = b_degree > 0 ? a_degree : 0; k < before; k++)
            lanes_scale(f, &product, &product, b + b_degree, 1);
        if (b_degree == 0)
            return product;
        lanes *remainder = a;
        slong degree = a_degree;
        a = b;
        a_degree = b_degree;
        b = remainder;
        b_degree = degree;
    }
    return (lanes){{0}};
}

typedef struct {
    const poly *q;
    const ring *plane;
} plane_curve;

static void discriminant_image(const void *data, field *f, image *out) {
    const plane_curve *c = data;
    slong d = fmpq_mpoly_degree_si(c->q, T, c->plane->flint);
    slong length = c->q->zpoly->length;
    slong count = d * (d - 1) + 1;
    lanes *terms = lanes_new(length);
    lanes *table = lanes_new((d + 1) * (d + 1));
    lanes *powers = lanes_new(d + 1);
    lanes *fibre = lanes_new(2 * d + 2);
    lanes *integers = lanes_new(d + 1);
    lanes_set_fmpz(f, terms, c->q->zpoly->coeffs, length);
    for (slong i = 0; i < length; i++)
        table[fmpq_mpoly_get_term_var_exp_si(c->q, i, T, c->plane->flint) * (d + 1) +
              fmpq_mpoly_get_term_var_exp_si(c->q, i, U, c->plane->flint)] = terms[i];
    for (slong k = 1; k <= d; k++)
        lanes_add(f, integers + k, integers + k - 1, &f->moduli.one);
    lanes start;
    lanes_random(f, &start, 1);
    lanes u = start;
    *out = (image){count, 0, lanes_new(count)};
    powers[0] = f->moduli.one;
    for (slong i = 0; i < count; i++, lanes_add(f, &u, &u, &f->moduli.one)) {
        for (slong k = 1; k <= d; k++)
            lanes_scale(f, powers + k, powers + k - 1, &u, 1);
        for (slong k = 0; k <= d; k++)
            lanes_dot(f, fibre + k, table + k * (d + 1), powers, 1, d + 1 - k);
        for (slong k = 1; k <= d; k++)
            lanes_scale(f, fibre + d + k, fibre + k, integers + k, 1);
        out->values[i] = resultant(f, fibre, d, fibre + d + 1, d - 1);
    }
    interpolate_steps(f, out->values, count, &start);
    lanes_free(terms);
    lanes_free(table);
    lanes_free(powers);
    lanes_free(fibre);
    lanes_free(integers);
}

void bivariate_discriminant(context *ctx, fmpz_poly_t out, const poly *q, const ring *plane) {
    lifted vector;
    lift(ctx, &vector, &(lift_source){.compute = discriminant_image, .data = &(plane_curve){q, plane}});
    fmpz_poly_zero(out);
    for (slong i = vector.length - 1; i >= 0; i--)
        fmpz_poly_set_coeff_fmpz(out, i, vector.numerators + i);
    fmpz_poly_primitive_part(out, out);
    lifted_clear(&vector);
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
