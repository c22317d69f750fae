#include "solver/base/context.h"

void context_init(context *ctx, uint64_t seed, int threads) {
    random_stream root = {seed};
    *ctx = (context){.threads = FLINT_MAX(threads, 1)};
    ctx->choices.state = random_next(&root);
    ctx->primes.state = random_next(&root);
}

void context_report(const context *ctx, const char *stage, double fraction) {
    if (ctx->listener)
        ctx->listener(ctx->listener_data, stage, fraction);
}

/* SplitMix64. FLINT's generator differs between its versions, and results must not. */
uint64_t random_next(random_stream *stream) {
    uint64_t z = stream->state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

slong random_signed(random_stream *stream, slong bound) {
    return (slong)(random_next(stream) % (uint64_t)(2 * bound + 1)) - bound;
}

slong random_nonzero(random_stream *stream, slong bound) {
    slong value = (slong)(random_next(stream) % (uint64_t)(2 * bound)) - bound;
    return value < 0 ? value : value + 1;
}
