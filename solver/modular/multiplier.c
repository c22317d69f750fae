/* Shoup's product by a fixed factor. The series of factor / modulus gives the quotient of a * factor at once,
 * and the remainder needs only the low halves of two products. So no coefficient waits for another. */
#include "solver/modular/multiplier.h"

void multiplier_init(multiplier *m, const field *f, const quotient *q, const lanes *factor) {
    slong d = q->degree;
    lanes *room = lanes_new_unset(3 * d);
    *m = (multiplier){f, d, room, room + d, room + 2 * d};
    lanes_copy(m->factor, factor, d);
    lanes_copy(m->modulus, q->modulus, d);
    quotient_expand(f, q, m->series, d, factor);
    f->kernel->prepare(room, room, 3 * d);
}

void multiplier_clear(multiplier *m) {
    lanes_free(m->factor);
}

typedef struct {
    const multiplier *m;
    lanes *in, *middle, *out;
} product;

static void dot(const product *p, lanes *out, const lanes *a, const lanes *b, slong step, slong count) {
    p->m->f->kernel->dot_prepared(&p->m->f->moduli, out, a, b, step, count);
}

typedef void product_pass(void *data, slong index);

/* The first pass sets `middle`, and the second `out`. */
static void run_passes(const multiplier *m, lanes *out, const lanes *in, product_pass *first,
                       product_pass *second) {
    slong d = m->degree;
    lanes *room = lanes_new_unset(2 * d);
    product p = {m, room, room + d, out};
    int threads = threads_for(m->f->threads, 12 * d * d);
    m->f->kernel->prepare(p.in, in, d);
    parallel_for(threads, d, first, &p);
    m->f->kernel->prepare(p.middle, p.middle, d);
    parallel_for(threads, d, second, &p);
    lanes_free(room);
}

static void quotient_at(void *data, slong k) {
    const product *p = data;
    dot(p, p->middle + k, p->in + k + 1, p->m->series, 1, p->m->degree - k - 1);
}

static void remainder_at(void *data, slong k) {
    const product *p = data;
    lanes whole, multiple;
    dot(p, &whole, p->in, p->m->factor + k, -1, k + 1);
    dot(p, &multiple, p->middle, p->m->modulus + k, -1, k + 1);
    lanes_sub(p->m->f, p->out + k, &whole, &multiple);
}

void multiplier_apply(const multiplier *m, lanes *out, const lanes *a) {
    run_passes(m, out, a, quotient_at, remainder_at);
}

/* The transposed passes take the values of a form u on the powers of t to those of u(factor * .). */
static void transposed_multiple_at(void *data, slong k) {
    const product *p = data;
    dot(p, p->middle + k, p->in + k, p->m->modulus, 1, p->m->degree - k);
}

static void transposed_value_at(void *data, slong k) {
    const product *p = data;
    lanes whole, multiple;
    dot(p, &whole, p->in + k, p->m->factor, 1, p->m->degree - k);
    dot(p, &multiple, p->middle, p->m->series + FLINT_MAX(k - 1, 0), -1, k);
    lanes_sub(p->m->f, p->out + k, &whole, &multiple);
}

/* Shoup's baby steps and giant steps: the powers below `steps` are stored, and each form advances by
 * transposed multiplications with the next power. */
lanes *quotient_project_powers(const field *f, const quotient *q, const lanes *g, const lanes *numerators,
                               slong count, slong length) {
    slong d = q->degree;
    lanes *values = lanes_new(count * length);
    if (d == 0)
        return values;
    slong steps = (slong)n_sqrt((ulong)(count * length)) + 1;
    lanes *powers = lanes_new((steps + 1) * d);
    lanes *form = lanes_new(d);
    multiplier baby, giant;
    multiplier_init(&baby, f, q, g);
    powers[0] = f->moduli.one;
    lanes_copy(powers + d, g, d);
    for (slong i = 2; i <= steps; i++)
        multiplier_apply(&baby, powers + i * d, powers + (i - 1) * d);
    multiplier_init(&giant, f, q, powers + steps * d);
    for (slong j = 0; j < count; j++) {
        quotient_expand(f, q, form, d, numerators + j * d);
        for (slong k = 0; k < length; k++) {
            if (k > 0 && k % steps == 0)
                run_passes(&giant, form, form, transposed_multiple_at, transposed_value_at);
            lanes_dot(f, values + j * length + k, powers + k % steps * d, form, 1, d);
        }
    }
    multiplier_clear(&baby);
    multiplier_clear(&giant);
    lanes_free(powers);
    lanes_free(form);
    return values;
}

/* Newton's identities, on the traces of g's powers. */
void quotient_characteristic(field *f, const quotient *q, lanes *out, const lanes *g) {
    slong d = q->degree;
    lanes *trace = quotient_derivative(f, q);
    lanes *sums = quotient_project_powers(f, q, g, trace, 1, d + 1);
    lanes *factorials = lanes_new(d + 1);
    lanes *inverses = lanes_new(d + 1); /* of -k, all from one inversion */
    lanes inverse;
    factorials[0] = f->moduli.one;
    for (slong k = 1; k <= d; k++) {
        lanes_sub(f, inverses + k, inverses + k - 1, &f->moduli.one);
        lanes_scale(f, factorials + k, factorials + k - 1, inverses + k, 1);
    }
    lanes_invert(f, &inverse, factorials + d);
    for (slong k = d; k >= 1; k--) {
        lanes minus_k = inverses[k];
        lanes_scale(f, inverses + k, factorials + k - 1, &inverse, 1);
        lanes_scale(f, &inverse, &inverse, &minus_k, 1);
    }
    for (slong k = 1; k <= d; k++) {
        lanes sum;
        lanes_dot(f, &sum, sums + 1, out + d - k + 1, 1, k - 1);
        lanes_add(f, &sum, &sum, sums + k);
        lanes_scale(f, out + d - k, &sum, inverses + k, 1);
    }
    lanes_free(trace);
    lanes_free(sums);
    lanes_free(factorials);
    lanes_free(inverses);
}
