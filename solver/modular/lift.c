/* Gathers batches of images until every entry has been reconstructed. */
#include "solver/modular/lift.h"

#include "solver/base/memory.h"
#include "solver/modular/reconstruct.h"

enum { MAX_BARREN_BATCHES = 12 };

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
} tally;

static void compute_batch(void *data, slong index) {
    const batch_round *r = data;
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

/* Threads are not worth starting for the first batches: most lifts end there. */
static void run_round(context *ctx, tally *t, const lift_source *source) {
    bool is_long = t->state.primes.count >= (source->width ? 1 : 2 * LANES);
    slong count = is_long ? ctx->threads : 1;
    batch *batches = (batch *)lanes_new(count * (slong)(sizeof(batch) / sizeof(lanes)));
    for (slong i = 0; i < count; i++) {
        field_init_random(&batches[i].field, ctx);
        batches[i].field.threads = count > 1 ? 1 : ctx->threads;
        if (source->width)
            batches[i].field.live = (1U << FLINT_MIN(source->width + t->state.primes.count / 4, LANES)) - 1;
    }
    parallel_for(ctx->threads, count, compute_batch, &(batch_round){source, batches});
    for (slong i = 0; i < count; i++)
        count_vote(t, &batches[i].field, &batches[i].image);
    lanes_free((lanes *)batches);
}

void lift(context *ctx, lifted *out, const lift_source *source) {
    tally t = {0};
    reconstruction_init(&t.state, 0);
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
