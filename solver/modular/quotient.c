#include "solver/modular/quotient.h"

#include "solver/modular/recurrence.h"

void quotient_init(field *f, quotient *q, const lanes *modulus, slong degree) {
    lanes inverse;
    lanes_invert(f, &inverse, modulus + degree);
    *q = (quotient){degree, lanes_new(degree + 1)};
    lanes_scale(f, q->modulus, modulus, &inverse, degree + 1);
}

void quotient_clear(quotient *q) {
    lanes_free(q->modulus);
    *q = (quotient){0};
}

void quotient_from_sequence(field *f, quotient *q, lanes **inverse, const lanes *sequence, slong length) {
    recurrence found;
    recurrence_find(f, &found, sequence, length);
    quotient_init(f, q, found.minimal, found.degree);
    if (inverse) {
        /* Consecutive convergents of a continued fraction have a constant determinant: the last miss. */
        *inverse = lanes_new(found.degree + 1);
        lanes_invert(f, &found.miss, &found.miss);
        lanes_scale(f, *inverse, found.earlier, &found.miss, found.degree);
    }
    recurrence_clear(&found);
}

/* The first coefficients of a product. */
typedef struct {
    const field *f;
    lanes *out;
    const lanes *a, *b;
    slong a_length, b_length;
} convolution;

static void convolve_at(void *data, slong k) {
    const convolution *c = data;
    slong low = FLINT_MAX(0, k - c->b_length + 1);
    lanes_dot(c->f, c->out + k, c->a + low, c->b + k - low, -1, FLINT_MIN(k, c->a_length - 1) - low + 1);
}

static void convolve(convolution c, slong count) {
    parallel_for(threads_for(c.f->threads, 4 * count * FLINT_MIN(c.a_length, c.b_length)), count, convolve_at,
                 &c);
}

/* The series x[0], x[step], x[2 * step], ... on its way to being divided by the reversed modulus. */
typedef struct {
    const field *f;
    const quotient *q;
    lanes *x;
    slong step;
    slong block; /* the terms before this one are final */
} series;

/* Subtracts from term k what the terms from `first` to before `end` contribute. */
static void subtract_earlier(const series *s, slong k, slong first, slong end) {
    first = FLINT_MAX(first, k - s->q->degree);
    if (first >= end)
        return;
    lanes sum;
    lanes_dot(s->f, &sum, s->q->modulus + s->q->degree - (k - first), s->x + first * s->step, s->step,
              end - first);
    lanes_sub(s->f, s->x + k * s->step, s->x + k * s->step, &sum);
}

static void subtract_final(void *data, slong index) {
    const series *s = data;
    subtract_earlier(s, s->block + index, 0, s->block);
}

/* Each term needs all before it, so threads share only what earlier blocks contribute to a block. */
static void divide_series(series s, slong length) {
    enum { SHARED_BLOCK = 64 };
    int threads = threads_at_hand(threads_for(s.f->threads, 2 * length * FLINT_MIN(length, s.q->degree)));
    for (slong size; s.block < length; s.block += size) {
        size = FLINT_MIN(threads > 1 ? SHARED_BLOCK : length, length - s.block);
        if (s.block > 0)
            parallel_for(threads, size, subtract_final, &s);
        for (slong k = s.block; k < s.block + size; k++)
            subtract_earlier(&s, k, s.block, k);
    }
}

/* Overwrites the top of `a` with the quotient. */
static void reduce_in_place(const field *f, const quotient *q, lanes *out, lanes *a, slong length) {
    slong d = q->degree;
    lanes_zero(out, d);
    if (length > d) {
        divide_series((series){f, q, a + length - 1, .step = -1}, length - d);
        convolve((convolution){f, out, a + d, q->modulus, length - d, d}, d);
    }
    for (slong k = 0; k < FLINT_MIN(d, length); k++)
        lanes_sub(f, out + k, a + k, out + k);
}

void quotient_reduce(const field *f, const quotient *q, lanes *out, const lanes *a, slong length) {
    lanes *copy = lanes_duplicate(a, length);
    reduce_in_place(f, q, out, copy, length);
    lanes_free(copy);
}

void quotient_cofactor(const field *f, quotient *out, const quotient *q, const quotient *factor) {
    lanes *copy = lanes_duplicate(q->modulus, q->degree + 1);
    lanes *remainder = lanes_new(factor->degree);
    reduce_in_place(f, factor, remainder, copy, q->degree + 1);
    out->degree = q->degree - factor->degree;
    out->modulus = lanes_duplicate(copy + factor->degree, out->degree + 1);
    lanes_free(copy);
    lanes_free(remainder);
}

typedef struct {
    const field *f;
    slong degree;
    lanes *modulus;       /* as residues; each lane is replaced by its divisor */
    const lanes *element; /* as residues */
    slong degrees[LANES];
} division;

static void divisor_in_lane(void *data, slong lane) {
    division *job = data;
    if (!lane_is_live(job->f, (int)lane))
        return;
    nmod_poly_t a, b;
    nmod_poly_init(a, job->f->moduli.prime.at[lane]);
    nmod_poly_init_mod(b, a->mod);
    for (slong i = job->degree; i >= 0; i--) {
        nmod_poly_set_coeff_ui(a, i, job->modulus[i].at[lane]);
        nmod_poly_set_coeff_ui(b, i, i < job->degree ? job->element[i].at[lane] : 0);
    }
    nmod_poly_gcd(a, a, b);
    job->degrees[lane] = nmod_poly_degree(a);
    for (slong i = 0; i < a->length; i++)
        job->modulus[i].at[lane] = a->coeffs[i];
    nmod_poly_clear(a);
    nmod_poly_clear(b);
}

/* FLINT's, prime by prime, is as quick as Berlekamp-Massey on all lanes, and threads can share it. */
void quotient_gcd(field *f, quotient *out, const quotient *q, const lanes *a) {
    slong d = q->degree;
    lanes *element = lanes_new_unset(d);
    division job = {f, d, lanes_new_unset(d + 1), .element = element};
    lanes_to_residues(f, job.modulus, q->modulus, d + 1);
    lanes_to_residues(f, element, a, d);
    parallel_for(threads_for(f->threads, 12 * d * d), LANES, divisor_in_lane, &job);
    *out = (quotient){d, job.modulus};
    for (int lane = 0; lane < LANES; lane++)
        if (lane_is_live(f, lane))
            out->degree = FLINT_MIN(out->degree, job.degrees[lane]);
    for (int lane = 0; lane < LANES; lane++)
        if (job.degrees[lane] > out->degree)
            f->live &= ~(1U << lane);
    lanes_from_residues(f, out->modulus, out->modulus, out->degree + 1);
    lanes_free(element);
}

void quotient_denominator(field *f, quotient *out, const quotient *q, const lanes *a) {
    quotient common;
    quotient_gcd(f, &common, q, a);
    quotient_cofactor(f, out, q, &common);
    quotient_clear(&common);
}

static slong used_length(const field *f, const lanes *a, slong length) {
    while (length > 0 && lanes_is_zero(f, a + length - 1))
        length--;
    return length;
}

void quotient_mul(const field *f, const quotient *q, lanes *out, const lanes *a, const lanes *b) {
    slong a_length = used_length(f, a, q->degree);
    slong b_length = used_length(f, b, q->degree);
    slong length = a_length && b_length ? a_length + b_length - 1 : 0;
    lanes *product = lanes_new(length);
    convolve((convolution){f, product, a, b, a_length, b_length}, length);
    reduce_in_place(f, q, out, product, length);
    lanes_free(product);
}

lanes *quotient_derivative(const field *f, const quotient *q) {
    lanes *derivative = lanes_new(q->degree);
    lanes exponent = {{0}};
    for (slong i = 0; i < q->degree; i++) {
        lanes_add(f, &exponent, &exponent, &f->moduli.one);
        lanes_scale(f, derivative + i, q->modulus + i + 1, &exponent, 1);
    }
    return derivative;
}

lanes *quotient_inverse(field *f, const quotient *q, const lanes *a) {
    lanes *sequence = lanes_new(2 * q->degree);
    lanes *inverse;
    quotient reduced;
    quotient_expand(f, q, sequence, 2 * q->degree, a);
    quotient_from_sequence(f, &reduced, &inverse, sequence, 2 * q->degree);
    if (reduced.degree < q->degree) {
        lanes_free(inverse);
        inverse = NULL;
    }
    quotient_clear(&reduced);
    lanes_free(sequence);
    return inverse;
}

void quotient_expand(const field *f, const quotient *q, lanes *sequence, slong length,
                     const lanes *numerator) {
    lanes_zero(sequence, length);
    for (slong k = 0; k < FLINT_MIN(q->degree, length); k++)
        sequence[k] = numerator[q->degree - 1 - k];
    divide_series((series){f, q, sequence, .step = 1}, length);
}

void quotient_numerator(const field *f, const quotient *q, lanes *numerator, const lanes *sequence) {
    for (slong i = 0; i < q->degree; i++)
        lanes_dot(f, numerator + i, q->modulus + i + 1, sequence, 1, q->degree - i);
}

lanes *quotient_power_sums(const field *f, const quotient *q, slong length) {
    lanes *derivative = quotient_derivative(f, q);
    lanes *sums = lanes_new(length);
    quotient_expand(f, q, sums, length, derivative);
    lanes_free(derivative);
    return sums;
}
