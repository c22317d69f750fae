/* Lifting known vectors from their images, some of them spoilt. */
#include "solver/modular/lift.h"
#include "tests/support/check.h"

enum { LENGTH = 40 };

typedef struct {
    fmpz *numerators;
    fmpz_t denominator;
    slong *primes_used;
    bool barren;
} secret;

static void secret_image(const void *data, field *f, image *out) {
    const secret *s = data;
    lanes inverse;
    *out = (image){LENGTH, 0, lanes_new(LENGTH)};
    lanes_set_fmpz(f, out->values, s->numerators, LENGTH);
    lanes_set_fmpz(f, &inverse, s->denominator, 1);
    lanes_invert(f, &inverse, &inverse);
    lanes_scale(f, out->values, out->values, &inverse, LENGTH);
    f->live &= s->barren ? 0 : ~2U;
    out->values[0].at[1] = 12345; /* a dead lane's values must not count */
    *s->primes_used += __builtin_popcount(f->live);
}

static void random_integer(fmpz_t out, random_stream *stream, slong words) {
    fmpz_set_si(out, random_nonzero(stream, 1000));
    for (slong i = 0; i < words; i++) {
        fmpz_mul_2exp(out, out, 64);
        fmpz_add_ui(out, out, random_next(stream));
    }
}

/* Returns the count of primes that it took, or -1 if it failed. */
static slong lift_secret(slong words, bool bad_first, bool barren) {
    context ctx;
    context_init(&ctx, (uint64_t)words, 1);
    slong primes = 0;
    secret s = {_fmpz_vec_init(LENGTH), {0}, &primes, barren};
    for (slong i = 0; i < LENGTH; i++)
        random_integer(s.numerators + i, &ctx.choices, i % 7 == 3 ? 0 : words);
    random_integer(s.denominator, &ctx.choices, words);
    fmpz_abs(s.denominator, s.denominator);
    fmpz_one(s.numerators + 9);
    field f;
    field_init_random(&f, &ctx);
    f.live = 1;
    image first = {LENGTH - 1, 0, bad_first ? lanes_new(LENGTH) : NULL};
    lifted got;
    lift(&ctx, &got, &(lift_source){secret_image, &s, .first = bad_first ? &first : NULL, .first_field = &f});
    CHECK(got.length == (context_ok(&ctx) ? LENGTH : 0));
    CHECK(!context_ok(&ctx) || (fmpz_equal(got.denominator, s.denominator) &&
                                _fmpz_vec_equal(got.numerators, s.numerators, LENGTH)));
    lifted_clear(&got);
    _fmpz_vec_clear(s.numerators, LENGTH);
    fmpz_clear(s.denominator);
    return context_ok(&ctx) ? primes : -1;
}

static void vectors_of_every_size_come_back(void) {
    for (slong words = 0; words < 60; words += 1 + words / 2)
        CHECK(lift_secret(words, false, false) > 0);
}

static void a_shared_denominator_saves_primes(void) {
    slong bits_of_one_part = 200L * 64;
    CHECK(lift_secret(200, false, false) * PRIME_BITS < bits_of_one_part * 3 / 2);
}

static void a_bad_first_prime_is_outvoted(void) {
    CHECK(lift_secret(5, true, false) > 0);
}

static void no_usable_prime_is_a_failure(void) {
    CHECK(lift_secret(5, false, true) == -1);
}

int main(void) {
    RUN(vectors_of_every_size_come_back);
    RUN(a_shared_denominator_saves_primes);
    RUN(a_bad_first_prime_is_outvoted);
    RUN(no_usable_prime_is_a_failure);
    return check_finish();
}
