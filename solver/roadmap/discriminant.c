/* A discriminant is far longer than the two factors that matter, so it is split modulo each prime. */
#include "solver/roadmap/discriminant.h"

#include "solver/modular/lift.h"
#include "solver/modular/quotient.h"
#include "solver/roadmap/progression.h"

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

/* The resultant in t of two coprime curves, or where `other` is NULL the discriminant, made monic. */
static void resultant_image(field *f, quotient *out, const poly *q, const poly *other, const ring *plane) {
    bivariate_table table, other_table = {0};
    bivariate_table_init(f, &table, q, plane);
    if (other)
        bivariate_table_init(f, &other_table, other, plane);
    slong d = table.degree;
    slong e = other ? other_table.degree : d - 1;
    progression at;
    progression_init(f, &at, d * e + 1);
    lanes *values = lanes_new(at.count);
    lanes *powers = lanes_new(FLINT_MAX(d, e) + 1);
    lanes *fibres = lanes_new(d + e + 2);
    lanes *integers = lanes_new(d + 1);
    for (slong k = 1; k <= d; k++)
        lanes_add(f, integers + k, integers + k - 1, &f->moduli.one);
    for (slong i = 0; i < at.count; i++) {
        lanes_powers(f, powers, at.nodes + i, FLINT_MAX(d, e) + 1);
        bivariate_table_fibre(f, fibres, d + 1, &table, powers);
        if (other)
            bivariate_table_fibre(f, fibres + d + 1, e + 1, &other_table, powers);
        for (slong k = 1; !other && k <= d; k++)
            lanes_scale(f, fibres + d + k, fibres + k, integers + k, 1);
        values[i] = resultant(f, fibres, d, fibres + d + 1, e);
    }
    progression_interpolate(f, &at, values);
    slong degree = at.count - 1;
    while (degree > 0 && lanes_is_zero(f, values + degree))
        degree--;
    quotient_init(f, out, values, degree);
    bivariate_table_clear(&table);
    bivariate_table_clear(&other_table);
    progression_clear(&at);
    lanes_free(values);
    lanes_free(powers);
    lanes_free(fibres);
    lanes_free(integers);
}

static void divide(const field *f, quotient *q, const quotient *factor) {
    quotient whole = *q;
    quotient_cofactor(f, q, &whole, factor);
    quotient_clear(&whole);
}

/* The denominator of a / q in lowest terms. */
static void reduced_denominator(field *f, quotient *out, const quotient *q, const lanes *a, slong length) {
    lanes *rest = lanes_new(q->degree);
    quotient_reduce(f, q, rest, a, length);
    quotient_denominator(f, out, q, rest);
    lanes_free(rest);
}

static void keep_gcd(field *f, quotient *q, const quotient *other) {
    quotient apart;
    reduced_denominator(f, &apart, q, other->modulus, other->degree + 1);
    divide(f, q, &apart);
    quotient_clear(&apart);
}

typedef struct {
    projected_curve a, b; /* b is empty for a discriminant */
    const ring *plane;
    const fmpz_poly_struct *special; /* for the nodes */
} splitting;

static void special_image(const void *data, field *f, image *out) {
    const splitting *s = data;
    quotient common, second, square_free;
    resultant_image(f, &common, s->a.first, s->b.first, s->plane);
    resultant_image(f, &second, s->a.second, s->b.second, s->plane);
    keep_gcd(f, &common, &second);
    lanes *derivative = quotient_derivative(f, &common);
    reduced_denominator(f, &square_free, &common, derivative, common.degree);
    image_set_monic(out, square_free.modulus, square_free.degree);
    lanes_free(derivative);
    quotient_clear(&common);
    quotient_clear(&second);
    quotient_clear(&square_free);
}

/* The monic square root from the top down, as a series that must end. Shape 1 says that it does not. */
static void square_root_image(field *f, image *out, const quotient *square) {
    slong degree = square->degree / 2;
    *out = (image){degree, (uint64_t)square->degree % 2, lanes_new(degree)};
    lanes half;
    lanes_set_si(f, &half, 2);
    lanes_invert(f, &half, &half);
    for (slong k = 0; k < 2 * degree && !out->shape; k++) {
        slong first = FLINT_MAX(k - degree, 0);
        lanes rest = {{0}};
        if (k > 0)
            lanes_dot(f, &rest, out->values + first, out->values + k - 1 - first, -1, k - 2 * first);
        lanes_sub(f, &rest, square->modulus + square->degree - 1 - k, &rest);
        if (k < degree)
            lanes_scale(f, out->values + k, &rest, &half, 1);
        else
            out->shape = !lanes_is_zero(f, &rest);
    }
    if (out->shape)
        out->length = 0;
}

static void nodes_image(const void *data, field *f, image *out) {
    const splitting *s = data;
    quotient rest, common;
    resultant_image(f, &rest, s->a.first, NULL, s->plane);
    lanes *special = lanes_new(s->special->length);
    lanes_set_fmpz(f, special, s->special->coeffs, s->special->length);
    quotient_init(f, &common, special, s->special->length - 1);
    for (; common.degree > 0 && common.degree <= rest.degree && f->live; keep_gcd(f, &common, &rest))
        divide(f, &rest, &common);
    square_root_image(f, out, &rest);
    lanes_free(special);
    quotient_clear(&rest);
    quotient_clear(&common);
}

void meeting_values(context *ctx, fmpz_poly_t out, projected_curve a, projected_curve b, const ring *plane) {
    lift_polynomial(ctx, out,
                    &(lift_source){.compute = special_image, .data = &(splitting){a, b, plane, NULL}});
}

bool discriminant_split(context *ctx, fmpz_poly_t special, fmpz_poly_t nodes, projected_curve c,
                        const ring *plane) {
    meeting_values(ctx, special, c, (projected_curve){0}, plane);
    splitting rest = {c, .plane = plane, .special = special};
    return lift_polynomial(ctx, nodes, &(lift_source){.compute = nodes_image, .data = &rest}) == 0 &&
           context_ok(ctx);
}
