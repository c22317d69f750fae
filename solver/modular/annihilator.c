/* A miss is linear in the polynomial, so one dot product gives a step's misses on all the sequences, and its
 * corrections are summed before they are reduced. Polynomials are reversed, and prepared for the kernel. */
#include "solver/modular/annihilator.h"

/* The polynomial as it was when one sequence last made the degree grow. */
typedef struct {
    lanes misses;
    uint64_t miss_inverse; /* for that sequence */
    uint64_t *connection;
    slong degree, step;
} growth;

/* The polynomial is the sum of factors[i] * sources[i], where sources[0] is `current` and factors[0] is 1. */
typedef struct {
    lanes factors[LANES + 1];
    const field *f;
    slong degree;
    uint64_t *current, *spare;
    uint64_t *retired; /* needed only until the sum is taken */
    int count;
    const uint64_t *sources[LANES + 1];
} pending_sum;

static uint64_t invert(const field *f, uint64_t a) {
    uint64_t r_squared = f->r_squared.at[0];
    return uniform_product(f, uniform_product(f, n_invmod(a, f->moduli.prime.at[0]), r_squared), r_squared);
}

static void take_sum(pending_sum *s) {
    if (s->count == 1)
        return;
    s->f->kernel->combine(&s->f->moduli, (lanes *)s->spare, s->sources, s->factors, s->count,
                          s->degree / LANES + 1);
    s->sources[0] = s->current = s->spare;
    s->spare = s->retired;
    s->retired = s->current;
    s->count = 1;
}

/* Cancels the miss on one sequence at this step. */
static void correct(pending_sum *s, lanes *misses, growth *last, int sequence, slong step) {
    const field *f = s->f;
    growth g = *last;
    slong reach = step - g.step + g.degree;
    if (reach > s->degree) {
        take_sum(s);
        *last = (growth){*misses, invert(f, misses->at[sequence]), s->current, s->degree, step};
        s->retired = g.connection;
        s->degree = reach;
    }
    uint64_t factor = uniform_product(f, f->moduli.prime.at[0] - misses->at[sequence], g.miss_inverse);
    s->sources[s->count] = g.connection - (step - g.step);
    s->factors[s->count] = lanes_broadcast(factor);
    lanes_addmul(f, misses, &g.misses, &s->factors[s->count++], 1);
}

slong annihilator_find(const field *f, uint64_t *out, const lanes *terms, slong length) {
    /* Each polynomial has as many zeros before it as it can be shifted by. */
    slong room = length / LANES + 1;
    lanes *storage = lanes_new(2 * room * (LANES + 2));
    uint64_t *polynomials[LANES + 2];
    for (int i = 0; i < LANES + 2; i++)
        polynomials[i] = (uint64_t *)(storage + (2 * i + 1) * room);
    growth last[LANES];
    for (int j = 0; j < LANES; j++)
        last[j] = (growth){.connection = polynomials[j + 2], .step = -1};
    pending_sum s = {{f->moduli.one}, f, 0, polynomials[0], polynomials[1], polynomials[0], 1,
                     {polynomials[0]}};
    s.current[0] = f->moduli.one.at[0];
    f->kernel->prepare((lanes *)s.current, (lanes *)s.current, 1);
    lanes *backward = lanes_new_unset(length);
    for (slong k = 0; k < length; k++)
        f->kernel->prepare(backward + length - 1 - k, terms + k, 1);
    for (slong k = 0; k < length; k++) {
        lanes misses;
        f->kernel->dot_scalars(&f->moduli, &misses, backward + length - 1 - k, s.current, s.degree + 1);
        for (int j = 0; j < LANES && s.degree <= k; j++)
            if (misses.at[j] != 0)
                correct(&s, &misses, last + j, j, k);
        take_sum(&s);
    }
    f->kernel->restore((lanes *)s.current, s.degree / LANES + 1);
    for (slong i = 0; i <= s.degree; i++)
        out[i] = s.current[s.degree - i];
    lanes_free(backward);
    lanes_free(storage);
    return s.degree;
}
