/* Each kernel against FLINT's arithmetic, on random and on extreme residues. */
#include "solver/base/memory.h"
#include "solver/modular/field.h"
#include "tests/support/check.h"

enum { LENGTH = 2 * MAX_UNREDUCED + 7 };

/* Sum of a[i] * b[i * step] / R in one lane. */
static uint64_t expected_dot(const field *f, int lane, const lanes *a, const lanes *b, slong step, slong n) {
    nmod_t mod;
    nmod_init(&mod, f->moduli.prime.at[lane]);
    uint64_t sum = 0;
    for (slong i = 0; i < n; i++)
        sum = nmod_add(sum, nmod_mul(a[i].at[lane], b[i * step].at[lane], mod), mod);
    return nmod_div(sum, f->moduli.one.at[lane], mod);
}

static bool is_dot(const field *f, const lanes *got, const lanes *a, const lanes *b, slong step, slong n) {
    bool right = true;
    for (int lane = 0; lane < LANES; lane++)
        right = right && got->at[lane] == expected_dot(f, lane, a, b, step, n);
    return right;
}

static void check_dots(const field *f, const lanes *a, const lanes *b, slong n) {
    lanes got[BLOCK];
    lanes_dot(f, got, a, b + n - 1, -1, n);
    CHECK(is_dot(f, got, a, b + n - 1, -1, n));
    f->kernel->dot_block(&f->moduli, got, a, b, LENGTH, n);
    for (slong j = 0; j < BLOCK; j++)
        CHECK(is_dot(f, got + j, a, b + j * LENGTH, 1, n));
    uint64_t *scalars = NEW(uint64_t, n);
    lanes *spread = lanes_new(n);
    for (slong i = 0; i < n * LANES; i++)
        spread[i / LANES].at[i % LANES] = scalars[i / LANES] = b[i / LANES].at[0] >> 1;
    f->kernel->dot_scalars(&f->moduli, got, a, scalars, n);
    CHECK(is_dot(f, got, a, spread, 1, n));
    flint_free(scalars);
    lanes_free(spread);
}

static void check_program(const field *f, const lanes *a, const lanes *b, int width, bool scalar) {
    const uint32_t n = MAX_UNREDUCED / 4;
    term *terms = NEW(term, n + TERM_LOOKAHEAD);
    for (uint32_t i = 0; i < n; i++)
        terms[i] = (term){i, i};
    lanes *rows = lanes_new((n + 1L) * width);
    lanes *coefficients = lanes_duplicate(a, n);
    lanes_copy(rows, b, (slong)n * width);
    for (slong i = 0; scalar && i < (slong)n * LANES; i++)
        coefficients[i / LANES].at[i % LANES] = a[i / LANES].at[0] >> 1;
    if (scalar)
        f->kernel->run_scalars(&f->moduli, rows, width, coefficients->at + 3, &(instruction){n, n}, 1, terms);
    else
        f->kernel->run(&f->moduli, rows, width, coefficients, &(instruction){n, n}, 1, terms);
    for (int j = 0; j < width; j++)
        CHECK(is_dot(f, rows + (slong)n * width + j, coefficients, b + j, width, n));
    flint_free(terms);
    lanes_free(rows);
    lanes_free(coefficients);
}

static void check_products(field *f, const lanes *a, const lanes *b) {
    for (slong i = 0; i < 200; i++) {
        lanes product, sum, inverse;
        lanes_scale(f, &product, a + i, b + i, 1);
        CHECK(is_dot(f, &product, a + i, b + i, 1, 1));
        lanes_negate(f, &sum, &product);
        lanes_addmul(f, &sum, a + i, b + i, 1);
        CHECK(lanes_is_zero(f, &sum));
        lanes_invert(f, &inverse, a + i);
        CHECK(is_dot(f, &f->moduli.one, a + i, &inverse, 1, 1));
    }
}

static void check_kernel(const char *name) {
    if (!kernel_find(name)) {
        check_skip("this processor lacks the kernel");
        return;
    }
    context ctx;
    context_init(&ctx, 1, 1);
    lanes *a = lanes_new(LENGTH);
    lanes *b = lanes_new((slong)BLOCK * LENGTH);
    for (int extreme = 0; extreme < 2; extreme++) {
        field f;
        field_init_random(&f, &ctx);
        f.kernel = kernel_find(name);
        for (slong i = 0; i < (slong)BLOCK * LENGTH * LANES; i++) {
            uint64_t p = f.moduli.prime.at[i % LANES];
            a[i / LANES % LENGTH].at[i % LANES] = extreme ? p - 1 : random_next(&f.random) % p;
            b[i / LANES].at[i % LANES] = extreme ? p - 1 - (uint64_t)i % 3 : random_next(&f.random) % p;
        }
        const slong lengths[] = {1, 3, 4, 77, MAX_UNREDUCED, LENGTH};
        for (int k = 0; k < 6; k++)
            check_dots(&f, a, b, lengths[k]);
        const int widths[] = {1, 2, BLOCK, 3 * BLOCK};
        for (int k = 0; k < 4; k++)
            check_program(&f, a, b, widths[k], false);
        check_program(&f, a, b, 3 * BLOCK, true);
        check_products(&f, a, b);
    }
    lanes_free(a);
    lanes_free(b);
}

static void portable(void) {
    check_kernel("portable");
}

static void avx2(void) {
    check_kernel("avx2");
}

static void ifma(void) {
    check_kernel("ifma");
}

int main(void) {
    RUN(portable);
    RUN(avx2);
    RUN(ifma);
    return check_finish();
}
