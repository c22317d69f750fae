/* A discriminant is far longer than the two factors that matter, so it is split modulo each prime. */
#include "solver/roadmap/discriminant.h"

#include "solver/modular/lift.h"

/* The resultant up to its sign, by Euclid's algorithm, of polynomials with these degrees. It uses them up.
 * Pseudo-division spares an inversion a step: scaling a by c multiplies the resultant by c^deg(b). */
static lanes resultant(field *f, lanes *a, slong a_degree, lanes *b, slong b_degree) {
    lanes product = f->moduli.one;
    lanes scales = f->moduli.one;
    lanes excess = f->moduli.one;
    while (b_degree > 0) {
        slong before = a_degree;
        for (; a_degree >= b_degree; a_degree--) {
            lanes factor;
            lanes_negate(f, &factor, a + a_degree);
            lanes_scale(f, a, a, b + b_degree, a_degree);
            lanes_addmul(f, a + a_degree - b_degree, b, &factor, b_degree);
            lanes_scale(f, &scales, &scales, b + b_degree, 1);
        }
        while (a_degree >= 0 && lanes_is_zero(f, a + a_degree))
            a_degree--;
        if (a_degree < 0)
            return (lanes){{0}};
        for (slong k = a_degree; k < before; k++)
            lanes_scale(f, &product, &product, b + b_degree, 1);
        for (slong k = a_degree; k < b_degree; k++)
            lanes_scale(f, &excess, &excess, &scales, 1);
        lanes *remainder = a;
        slong degree = a_degree;
        a = b;
        a_degree = b_degree;
        b = remainder;
        b_degree = degree;
    }
    for (slong k = 0; k < a_degree; k++)
        lanes_scale(f, &product, &product, b, 1);
    lanes_invert(f, &excess, &excess);
    lanes_scale(f, &product, &product, &excess, 1);
    return product;
}

/* The discriminant in t up to a constant, by its values. The image is its coefficients, ascending. */
static void discriminant_image(field *f, image *out, const poly *q, const ring *plane) {
    slong d = fmpq_mpoly_degree_si(q, T, plane->flint);
    slong length = q->zpoly->length;
    slong count = d * (d - 1) + 1;
    lanes *terms = lanes_new(length);
    lanes *table = lanes_new((d + 1) * (d + 1));
    lanes *powers = lanes_new(d + 1);
    lanes *fibre = lanes_new(2 * d + 2);
    lanes *integers = lanes_new(d + 1);
    lanes_set_fmpz(f, terms, q->zpoly->coeffs, length);
    for (slong i = 0; i < length; i++)
        table[fmpq_mpoly_get_term_var_exp_si(q, i, T, plane->flint) * (d + 1) +
              fmpq_mpoly_get_term_var_exp_si(q, i, U, plane->flint)] = terms[i];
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

typedef struct {
    const poly *q;
    const ring *plane;
    const poly *other_q;             /* for the special values */
    const fmpz_poly_struct *special; /* for the nodes */
} splitting;

static void read_lane(nmod_poly_t out, const image *residues, int lane) {
    nmod_poly_zero(out);
    for (slong i = residues->length - 1; i >= 0; i--)
        nmod_poly_set_coeff_ui(out, i, residues->values[i].at[lane]);
}

/* Leaves the square-free part of the gcd in `a`. */
static void keep_common_roots(nmod_poly_t a, nmod_poly_t b) {
    nmod_poly_gcd(a, a, b);
    nmod_poly_derivative(b, a);
    nmod_poly_gcd(b, a, b);
    nmod_poly_div(a, a, b);
}

/* Takes the roots of `b` out of `a`, and leaves the square root of the rest, or zero if there is none. */
static void keep_double_roots(nmod_poly_t a, nmod_poly_t b) {
    for (nmod_poly_gcd(b, a, b); b->length > 1; nmod_poly_gcd(b, a, b))
        nmod_poly_div(a, a, b);
    nmod_poly_make_monic(b, a);
    if (!nmod_poly_sqrt(a, b))
        nmod_poly_zero(a);
}

/* A factor's image, as lift_polynomial takes it. Shape 1 says that there is no such factor. */
static void factor_image(const void *data, field *f, image *out) {
    const splitting *s = data;
    image first, second = {0};
    discriminant_image(f, &first, s->q, s->plane);
    lanes_to_residues(f, first.values, first.values, first.length);
    if (s->other_q) {
        discriminant_image(f, &second, s->other_q, s->plane);
        lanes_to_residues(f, second.values, second.values, second.length);
    }
    *out = (image){0};
    for (int lane = 0; lane < LANES; lane++) {
        nmod_poly_t a, b;
        nmod_poly_init(a, f->moduli.prime.at[lane]);
        nmod_poly_init(b, a->mod.n);
        read_lane(a, &first, lane);
        if (s->other_q)
            read_lane(b, &second, lane);
        else
            fmpz_poly_get_nmod_poly(b, s->special);
        if (a->length > 0 && lane_is_live(f, lane))
            (s->other_q ? keep_common_roots : keep_double_roots)(a, b);
        slong degree = FLINT_MAX(a->length - 1, 0);
        if (!out->values && lane_is_live(f, lane))
            *out = (image){degree, a->length == 0, lanes_new(degree)};
        if (degree != out->length || (a->length == 0) != out->shape)
            f->live &= ~(1U << lane);
        if (a->length > 0)
            nmod_poly_make_monic(a, a);
        for (slong i = 0; out->values && lane_is_live(f, lane) && i < degree; i++)
            out->values[i].at[lane] = a->coeffs[degree - 1 - i];
        nmod_poly_clear(a);
        nmod_poly_clear(b);
    }
    lanes_from_residues(f, out->values, out->values, out->length);
    lanes_free(first.values);
    lanes_free(second.values);
}

bool discriminant_split(context *ctx, fmpz_poly_t special, fmpz_poly_t nodes, const poly *q,
                        const poly *other_q, const ring *plane) {
    splitting common = {q, plane, other_q, NULL};
    splitting rest = {q, plane, NULL, special};
    return lift_polynomial(ctx, special, &(lift_source){.compute = factor_image, .data = &common}) == 0 &&
           lift_polynomial(ctx, nodes, &(lift_source){.compute = factor_image, .data = &rest}) == 0 &&
           context_ok(ctx);
}
