/* Euclid's algorithm. Pseudo-division spares an inversion a step: scaling a by c multiplies the resultant by
 * c^deg(b). */
#include "solver/modular/resultant.h"

/* It is prepared for the kernel, and has as many zeros before it as it can be shifted by. */
typedef struct {
    lanes *coefficients;
    slong degree;
} padded;

static lanes coefficient(const field *f, padded p, slong index) {
    lanes value = p.coefficients[index];
    f->kernel->restore(&value, 1);
    return value;
}

/* Cancels the top term of `a`, or if the degrees allow it the top two, in a sum that is reduced once. It
 * scales `a`, and `scales` by as much. */
static void cancel_top(const field *f, padded *a, padded b, lanes *scales) {
    slong shift = a->degree - b.degree;
    lanes lead = coefficient(f, b, b.degree);
    lanes factors[3] = {lead, coefficient(f, *a, a->degree--)};
    lanes_negate(f, factors + 1, factors + 1);
    if (shift > 0) {
        lanes next[] = {coefficient(f, *a, a->degree--), coefficient(f, b, b.degree - 1)};
        lanes_dot(f, factors + 2, factors, next, 1, 2);
        lanes_negate(f, factors + 2, factors + 2);
        lanes_scale(f, factors, factors, &lead, 2);
    }
    const uint64_t *sources[] = {(const uint64_t *)a->coefficients,
                                 (const uint64_t *)(b.coefficients - shift),
                                 (const uint64_t *)(b.coefficients - shift + 1)};
    f->kernel->combine(&f->moduli, a->coefficients, sources, factors, shift > 0 ? 3 : 2, a->degree + 1);
    lanes_scale(f, scales, scales, factors, 1);
}

static void multiply_by_power(const field *f, lanes *a, const lanes *base, slong exponent) {
    for (slong k = 0; k < exponent; k++)
        lanes_scale(f, a, a, base, 1);
}

static lanes euclid(field *f, padded a, padded b) {
    lanes product = f->moduli.one;
    lanes scales = f->moduli.one;
    lanes excess = f->moduli.one;
    lanes lead = coefficient(f, b, b.degree);
    while (b.degree > 0) {
        slong before = a.degree;
        while (a.degree >= b.degree)
            cancel_top(f, &a, b, &scales);
        while (a.degree >= 0 && lanes_is_zero(f, a.coefficients + a.degree))
            a.degree--;
        if (a.degree < 0)
            return (lanes){{0}};
        multiply_by_power(f, &product, &lead, before - a.degree);
        multiply_by_power(f, &excess, &scales, b.degree - a.degree);
        padded remainder = a;
        a = b;
        b = remainder;
        lead = coefficient(f, b, b.degree);
    }
    multiply_by_power(f, &product, &lead, a.degree);
    lanes_invert(f, &excess, &excess);
    lanes_scale(f, &product, &product, &excess, 1);
    return product;
}

lanes lanes_resultant(field *f, const lanes *a, slong a_degree, const lanes *b, slong b_degree) {
    slong room = FLINT_MAX(a_degree, b_degree) + 1;
    lanes *storage = lanes_new(4 * room);
    f->kernel->prepare(storage + room, a, a_degree + 1);
    f->kernel->prepare(storage + 3 * room, b, b_degree + 1);
    lanes resultant = euclid(f, (padded){storage + room, a_degree}, (padded){storage + 3 * room, b_degree});
    lanes_free(storage);
    return resultant;
}
