/* Each prime is a task of its own, with consecutive coefficients in the lanes. Nothing is inverted: the
 * polynomial is scaled by an earlier miss instead. Polynomials are reversed, and prepared for the kernel. */
#include "solver/modular/recurrence.h"

typedef struct {
    uint64_t *coefficients;
    slong degree;
} connection;

typedef struct {
    field field;
    const uint64_t *first_term; /* the later terms lie before it, and zeros after it */
    connection current, earlier;
    uint64_t *spare;
    slong refuted_at;   /* the term that `earlier` missed */
    uint64_t misses[2]; /* its misses there and at the next term */
} search;

static uint64_t miss_at(const search *s, slong k) {
    const field *f = &s->field;
    lanes parts;
    f->kernel->dot_unaligned(&f->moduli, &parts, (const lanes *)s->current.coefficients, s->first_term - k,
                             s->current.degree / LANES + 1);
    uint64_t sum = 0;
    for (int lane = 0; lane < LANES; lane++)
        sum += parts.at[lane];
    return sum % f->moduli.prime.at[0];
}

static uint64_t negated(const field *f, uint64_t a) {
    return a ? f->moduli.prime.at[0] - a : 0;
}

/* Cancels the miss at term k, where the degree stays. */
static void correct(search *s, slong k, uint64_t miss) {
    const field *f = &s->field;
    uint64_t *current = s->current.coefficients;
    const uint64_t *sources[] = {current, s->earlier.coefficients - (k - s->refuted_at)};
    lanes factors[] = {lanes_broadcast(s->misses[0]), lanes_broadcast(negated(f, miss))};
    f->kernel->combine(&f->moduli, (lanes *)current, sources, factors, 2, s->current.degree / LANES + 1);
}

/* Raises the degree to cancel the miss at term k. It cannot rise at the next term, so one sum, reduced once,
 * cancels that one's miss too. */
static void grow(search *s, slong k, uint64_t miss, slong degree, bool is_last) {
    const field *f = &s->field;
    uint64_t next_miss = is_last ? 0 : miss_at(s, k + 1);
    uint64_t left =
        uniform_product(f, miss, s->misses[1]) + negated(f, uniform_product(f, s->misses[0], next_miss));
    uint64_t *current = s->current.coefficients;
    const uint64_t *sources[] = {current, s->earlier.coefficients - (k - s->refuted_at), current - 1};
    lanes factors[] = {lanes_broadcast(uniform_product(f, miss, s->misses[0])),
                       lanes_broadcast(negated(f, uniform_product(f, miss, miss))),
                       lanes_broadcast(is_last ? 0 : left % f->moduli.prime.at[0])};
    f->kernel->combine(&f->moduli, (lanes *)s->spare, sources, factors, 3, degree / LANES + 1);
    connection grown = {s->spare, degree};
    s->spare = s->earlier.coefficients;
    s->earlier = s->current;
    s->current = grown;
    s->refuted_at = k;
    s->misses[0] = miss;
    s->misses[1] = next_miss;
}

static void export_lane(const field *f, lanes *out, slong lane, connection c) {
    f->kernel->restore((lanes *)c.coefficients, c.degree / LANES + 1);
    for (slong i = 0; i <= c.degree; i++)
        out[i].at[lane] = c.coefficients[c.degree - i];
}

typedef struct {
    const field *f;
    recurrence *out;
    const lanes *sequence;
    slong length;
    slong degrees[LANES];
} searches;

static void search_lane(void *data, slong lane) {
    searches *all = data;
    const field *f = all->f;
    if (!lane_is_live(f, (int)lane))
        return;
    /* Each polynomial has as many zeros before it as it can be shifted by. */
    slong room = all->length / LANES + 2;
    lanes *storage = lanes_new(7 * room);
    uint64_t *backward = (uint64_t *)storage;
    for (slong k = 0; k < all->length; k++)
        backward[all->length - 1 - k] = all->sequence[k].at[lane];
    search s = {.first_term = backward + all->length - 1,
                .current = {(uint64_t *)(storage + 2 * room)},
                .earlier = {(uint64_t *)(storage + 4 * room)},
                .spare = (uint64_t *)(storage + 6 * room),
                .refuted_at = -1,
                .misses = {f->moduli.one.at[lane]}};
    field_init_uniform(&s.field, f, (int)lane, 0);
    s.current.coefficients[0] = f->moduli.one.at[lane];
    f->kernel->prepare(storage, storage, 2 * room + 1);
    for (slong k = 0; k < all->length && !field_is_abandoned(f); k++) {
        uint64_t miss = miss_at(&s, k);
        slong reach = k + 1 - s.current.degree;
        if (miss != 0 && reach > s.current.degree) {
            grow(&s, k, miss, reach, k + 1 == all->length);
            k++;
        } else if (miss != 0) {
            correct(&s, k, miss);
        }
    }
    all->degrees[lane] = s.current.degree;
    all->out->miss.at[lane] = s.misses[0];
    export_lane(f, all->out->minimal, lane, s.current);
    export_lane(f, all->out->earlier, lane, s.earlier);
    lanes_free(storage);
}

void recurrence_find(const field *f, recurrence *out, const lanes *sequence, slong length) {
    *out = (recurrence){.earlier = lanes_new(length + 1), .minimal = lanes_new(length + 1)};
    searches all = {f, out, sequence, .length = length};
    parallel_for(threads_for(f->threads, 2 * length * length), LANES, search_lane, &all);
    for (int lane = 0; lane < LANES; lane++)
        out->degree = FLINT_MAX(out->degree, all.degrees[lane]);
}

void recurrence_clear(recurrence *r) {
    lanes_free(r->earlier);
    lanes_free(r->minimal);
}
