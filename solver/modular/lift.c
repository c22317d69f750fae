/* Gathers batches of images until every entry has been reconstructed. */
#include "solver/modular/lift.h"

#include "solver/base/clock.h"
#include "solver/base/memory.h"
#include "solver/modular/reconstruct.h"

enum { MAX_BARREN_BATCHES = 12, SHARED_BATCHES = 16, LONG_CLIMB = 256 };

typedef struct {
    field field;
    image image;
} batch;

typedef struct {
    const lift_source *source;
    batch *batches;
} batch_round;

/* The images of the shape that leads the vote. */
typedef struct {
    reconstruction state;
    uint64_t shape;
    slong lead; /* Boyer and Moore's majority count */
    slong barren;
    bool is_slow; /* the last round of batches was */
    uint64_t key; /* in the journal */
} tally;

static void compute_batch(void *data, slong index) {
    batch_round *r = data;
    r->source->compute(r->source->data, &r->batches[index].field, &r->batches[index].image);
}

static void count_vote(tally *t, const field *f, image *im) {
    slong votes = __builtin_popcount(f->live);
    bool agrees = im->length == t->state.length && im->shape == t->shape;
    if (votes > 0 && !agrees && votes > t->lead) {
        reconstruction_clear(&t->state);
        reconstruction_init(&t->state, im->length);
        t->shape = im->shape;
        t->lead = 0;
        agrees = true;
    }
    t->lead += agrees ? votes : -votes;
    t->barren = votes > 0 && agrees ? 0 : t->barren + 1;
    if (votes > 0 && agrees)
        reconstruction_add(&t->state, f, im->values);
    else
        lanes_free(im->values);
    im->values = NULL;
}

/* A batch that took this long is worth keeping, and worth dividing among threads. */
static const double SLOW_SECONDS = 0.1;

typedef struct {
    uint64_t primes[LANES];
    uint64_t live, shape, length;
} record_header;

static void save_batch(const context *ctx, uint64_t key, const batch *b) {
    record_header header = {
        .live = b->field.live, .shape = b->image.shape, .length = (uint64_t)b->image.length};
    memcpy(header.primes, b->field.moduli.prime.at, sizeof header.primes);
    size_t size = sizeof header + header.length * sizeof(lanes);
    char *record = flint_malloc(size);
    memcpy(record, &header, sizeof header);
    memcpy(record + sizeof header, b->image.values, size - sizeof header);
    ctx->journal->save(ctx->journal->data, key, record, size);
    flint_free(record);
}

static void load_batches(context *ctx, tally *t) {
    size_t size;
    char *record;
    for (slong i = 0; (record = ctx->journal->load(ctx->journal->data, t->key, i, &size)); i++) {
        record_header header = {0};
        memcpy(&header, record, FLINT_MIN(size, sizeof header));
        if (header.live && size == sizeof header + header.length * sizeof(lanes)) {
            field f;
            field_init(&f, header.primes, 0);
            f.live = (unsigned)header.live;
            image im = {(slong)header.length, header.shape, lanes_new((slong)header.length)};
            memcpy(im.values, record + sizeof header, size - sizeof header);
            count_vote(t, &f, &im);
            ctx->primes.state =
                random_next(&ctx->primes) ^ header.primes[0]; /* so as not to draw them again */
        }
        flint_free(record);
    }
}

/* Most lifts end within two batches, so those go one by one, unless the climb is long. Batches side by side
 * leave no thread idle, but the last round may hold more than are needed. So where one more slow batch may be
 * enough, two threads share it. */
static slong batches_in_round(const context *ctx, const tally *t, const lift_source *source) {
    if (t->state.primes.count < (source->width || source->climb >= LONG_CLIMB ? 1 : 2 * LANES))
        return 1;
    slong pace = t->state.done / t->state.batches.count;
    bool near_end = source->climb > 0 && t->state.done + 2 * pace >= source->climb;
    bool shared = near_end && t->is_slow && t->state.batches.count < SHARED_BATCHES;
    return shared && ctx->threads % 2 == 0 ? ctx->threads / 2 : ctx->threads;
}

static void run_round(context *ctx, tally *t, const lift_source *source) {
    slong count = batches_in_round(ctx, t, source);
    batch *batches = (batch *)lanes_new(count * (slong)(sizeof(batch) / sizeof(lanes)));
    for (slong i = 0; i < count; i++) {
        field_init_random(&batches[i].field, ctx);
        if (source->width)
            batches[i].field.live = (1U << FLINT_MIN(source->width + t->state.primes.count / 4, LANES)) - 1;
    }
    double start = monotonic_seconds();
    parallel_for(ctx->threads, count, compute_batch, &(batch_round){source, batches});
    t->is_slow = monotonic_seconds() - start > SLOW_SECONDS;
    for (slong i = 0; i < count; i++) {
        if (ctx->journal && t->is_slow)
            save_batch(ctx, t->key, &batches[i]);
        count_vote(t, &batches[i].field, &batches[i].image);
    }
    lanes_free((lanes *)batches);
}

void lift(context *ctx, lifted *out, const lift_source *source) {
    /* What is lifted depends on the choices alone, not on the primes or the threads. */
    tally t = {.key = random_next(&(random_stream){ctx->choices.state}) + ctx->liftings++};
    reconstruction_init(&t.state, 0);
    if (ctx->journal)
        load_batches(ctx, &t);
    if (source->first)
        count_vote(&t, source->first_field, source->first);
    while (context_ok(ctx) && !reconstruction_advance(&t.state, ctx->threads)) {
        if (source->stage)
            context_report(ctx, source->stage, reconstruction_fraction(&t.state));
        run_round(ctx, &t, source);
        if (t.barren > MAX_BARREN_BATCHES)
            failure_set(&ctx->error, FAILURE_INTERNAL, "the images modulo primes do not agree");
    }
    *out = (lifted){0};
    fmpz_init_set_ui(out->denominator, 1);
    if (context_ok(ctx)) {
        out->shape = t.shape;
        out->length = t.state.length;
        out->numerators = reconstruction_finish(&t.state, out->denominator);
    }
    reconstruction_clear(&t.state);
}

void lifted_clear(lifted *vector) {
    if (vector->numerators)
        _fmpz_vec_clear(vector->numerators, vector->length);
    fmpz_clear(vector->denominator);
}

void lifted_get_polynomial(fmpz_poly_t out, const lifted *vector, slong degree) {
    fmpz_poly_zero(out);
    fmpz_poly_set_coeff_fmpz(out, degree, vector->denominator);
    for (slong i = 0; i < degree; i++)
        fmpz_set(out->coeffs + degree - 1 - i, vector->numerators + i);
    fmpz_poly_primitive_part(out, out);
}

uint64_t lift_polynomial(context *ctx, fmpz_poly_t out, const lift_source *source) {
    lifted vector;
    lift(ctx, &vector, source);
    lifted_get_polynomial(out, &vector, vector.length);
    lifted_clear(&vector);
    return vector.shape;
}

void image_set_monic(image *out, const lanes *coefficients, slong degree) {
    *out = (image){degree, 0, lanes_new(degree)};
    for (slong i = 0; i < degree; i++)
        out->values[i] = coefficients[degree - 1 - i];
}
