/* What one run of the solver carries along: its randomness, its threads, its listener and its failure.
 *
 * Failure is sticky. A routine that fails records it here and returns something harmless, loops that could
 * run on stop once `context_ok` is false, and `solver_run` discards the result. */
#pragma once

#include "solver/base/failure.h"
#include "solver/base/flint.h"

/* `fraction` is in [0, 1], or negative where it is not known. Called on the thread of `solver_run` only. */
typedef void progress_listener(void *data, const char *stage, double fraction);

typedef struct {
    uint64_t state;
} random_stream;

typedef struct {
    random_stream choices; /* choices over Q, which show in the result */
    random_stream primes;  /* choices modulo primes, whose number depends on the thread count */
    int threads;
    progress_listener *listener;
    void *listener_data;
    failure error;
} context;

void context_init(context *ctx, uint64_t seed, int threads);
void context_report(const context *ctx, const char *stage, double fraction);

static inline bool context_ok(const context *ctx) {
    return ctx->error.code == FAILURE_NONE;
}

uint64_t random_next(random_stream *stream);
/* Uniform in [-bound, bound]. */
slong random_signed(random_stream *stream, slong bound);
slong random_nonzero(random_stream *stream, slong bound);

/* Runs task(data, i) for each i below `count`, on up to `threads` threads. */
void parallel_for(int threads, slong count, void (*task)(void *data, slong index), void *data);
