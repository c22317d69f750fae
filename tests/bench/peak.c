/* Prints, as a Markdown table, the rate of each kernel's inner loops on data in the cache, beside the rate at
 * which the processor can multiply. Rates are in products of two residues. */
#include "solver/base/clock.h"
#include "solver/groebner/schedule.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

/* Enough independent chains to hide the multiplier's latency. */
enum { CHAINS = 12, ROUNDS = 10000, TARGETS = 64, DOT_LENGTH = 512, SIZE = 4096 };
_Static_assert((int)DENSE_GROUP <= (int)PANEL, "one program serves both reduction and elimination");

typedef struct {
    field field;
    lanes *a, *b, *prepared, *rows;
    row_program program;
    uint32_t places[DOT_LENGTH];
} workload;

/* Each returns the products that it has done. */
typedef double exercise(const workload *w);

#define EACH_CHAIN(j)                                                                                        \
    _Pragma("GCC unroll 12") for (int j = 0; j < CHAINS; j++) // NOLINT(bugprone-macro-parentheses)

static double multiply_words(const workload *w) {
    uint64_t x = w->a->at[0];
    for (int i = 0; i < ROUNDS; i++)
        EACH_CHAIN(j) {
            __asm__ volatile("" : "+r"(x));
            unsigned __int128 product = (unsigned __int128)x * x;
            __asm__ volatile("" : : "r"((uint64_t)product), "r"((uint64_t)(product >> 64)));
        }
    return (double)ROUNDS * CHAINS;
}

#ifdef __x86_64__
/* In both vector kernels a product takes two multiplications, one for each half. */
__attribute__((target("avx512f,avx512ifma"))) static double multiply_ifma(const workload *w) {
    __m512i x = _mm512_load_si512(w->a);
    __m512i sums[CHAINS] = {0};
    for (int i = 0; i < ROUNDS; i++)
        EACH_CHAIN(j) {
            sums[j] = _mm512_madd52lo_epu64(sums[j], x, x);
            __asm__ volatile("" : "+v"(sums[j]));
        }
    return ROUNDS * CHAINS * 8.0 / 2;
}

__attribute__((target("avx2,fma"))) static double multiply_doubles(const workload *w) {
    __m256d x = _mm256_set1_pd((double)w->a->at[0]);
    __m256d sums[CHAINS] = {0};
    for (int i = 0; i < ROUNDS; i++)
        EACH_CHAIN(j) {
            sums[j] = _mm256_fmadd_pd(x, x, sums[j]);
            __asm__ volatile("" : "+x"(sums[j]));
        }
    return ROUNDS * CHAINS * 4.0 / 2;
}
#endif

static double reduce_rows(const workload *w) {
    const lanes *streams[DENSE_GROUP];
    for (slong i = 0; i < DENSE_GROUP; i++)
        streams[i] = w->a + i * (TARGETS + 1);
    w->field.kernel->run(&w->field.moduli, w->rows, PASS_WIDTH, &w->program, streams);
    return (double)TARGETS * DENSE_GROUP * PASS_WIDTH * LANES;
}

static double eliminate(const workload *w) {
    lanes *columns[BLOCK];
    for (slong j = 0; j < BLOCK; j++)
        columns[j] = w->b + j * (DENSE_GROUP + TARGETS);
    w->field.kernel->update(&w->field.moduli, columns, &w->program, w->prepared);
    return (double)TARGETS * DENSE_GROUP * BLOCK * LANES;
}

static double krylov_step(const workload *w) {
    for (slong i = 0; i < BLOCK; i++)
        w->field.kernel->dot_sparse(&w->field.moduli, w->b + DOT_LENGTH, w->prepared + i * DOT_LENGTH,
                                    (const uint64_t *)w->prepared, w->places, DOT_LENGTH);
    return (double)BLOCK * DOT_LENGTH * LANES;
}

/* The best of many short trials, since other work can only slow one down. */
static double best_rate(exercise *run, const workload *w) {
    double best = 0;
    for (int trial = 0; trial < 50; trial++) {
        double start = monotonic_seconds();
        double products = 0;
        while (monotonic_seconds() - start < 0.002)
            for (int i = 0; i < 8; i++)
                products += run(w);
        double rate = products / (monotonic_seconds() - start);
        best = FLINT_MAX(best, rate);
    }
    return best;
}

static void print_kernel(workload *w, const char *name, exercise *multiply) {
    if (!(w->field.kernel = kernel_find(name)))
        return;
    w->field.kernel->prepare(w->prepared, w->a, SIZE);
    double peak = best_rate(multiply, w);
    printf("| %s | %.1f |", name, peak / 1e9);
    exercise *const loops[] = {reduce_rows, eliminate, krylov_step};
    for (int i = 0; i < 3; i++) {
        double rate = best_rate(loops[i], w);
        printf(" %.1f (%.0f%%) |", rate / 1e9, 100 * rate / peak);
    }
    putchar('\n');
}

int main(void) {
    context ctx;
    context_init(&ctx, 1, 1);
    instruction steps[TARGETS];
    uint16_t terms[TARGETS * DENSE_GROUP];
    for (uint32_t i = 0; i < TARGETS * DENSE_GROUP; i++) {
        steps[i / DENSE_GROUP] = (instruction){DENSE_GROUP + i / DENSE_GROUP, DENSE_GROUP};
        terms[i] = i % DENSE_GROUP;
    }
    workload w = {.a = lanes_new(SIZE),
                  .b = lanes_new(SIZE),
                  .prepared = lanes_new(SIZE),
                  .rows = lanes_new(SIZE),
                  .program = {0, DENSE_GROUP, TARGETS, steps, terms}};
    field_init_random(&w.field, &ctx);
    lanes_random(&w.field, w.a, SIZE);
    lanes_random(&w.field, w.b, SIZE);
    lanes_random(&w.field, w.rows, SIZE);
    for (uint32_t i = 0; i < DOT_LENGTH; i++)
        w.places[i] = i;
    puts("| kernel, 10^9 products/s | peak | F4 reduction | elimination | Krylov "
         "|\n|---|---:|---:|---:|---:|");
#ifdef __x86_64__
    print_kernel(&w, "ifma", multiply_ifma);
    print_kernel(&w, "avx2", multiply_doubles);
#endif
    print_kernel(&w, "portable", multiply_words);
    lanes_free(w.a);
    lanes_free(w.b);
    lanes_free(w.prepared);
    lanes_free(w.rows);
    return 0;
}
