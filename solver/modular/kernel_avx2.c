/* Four lanes at a time, multiplied as doubles. Adding 2^102 to a product rounds it to a multiple of 2^50, and
 * a second fused multiply-add gives the exact remainder. Both are summed as bit patterns, whose constant
 * parts come off at the end. Every step is exact. */
#include "solver/modular/kernel.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNEL kernel_avx2
#define KERNEL_NAME "avx2"
#define WIDTH 4

#define HIGH_BIAS 0x1p102
#define LOW_BIAS 0x1.8p52
#define HIGH_BIAS_BITS UINT64_C(0x4650000000000000)
#define LOW_BIAS_BITS UINT64_C(0x4338000000000000)

typedef __m256i vector;
typedef __m256d operand;
typedef struct {
    __m256i low, high; /* high * 2^50 + low, with low signed */
} sum;
typedef struct {
    __m256i prime, negated_inverse;
} modulus;

static inline vector load(const uint64_t *from) {
    return _mm256_load_si256((const __m256i *)from);
}

static inline modulus modulus_load(const lane_moduli *m, int part) {
    return (modulus){load(m->prime.at + part), load(m->negated_inverse.at + part)};
}

static inline void store(uint64_t *to, vector a) {
    _mm256_store_si256((__m256i *)to, a);
}

static inline vector broadcast(uint64_t a) {
    return _mm256_set1_epi64x((long long)a);
}

static inline vector below_prime(vector a, const modulus *mod) {
    return _mm256_sub_epi64(a, _mm256_andnot_si256(_mm256_cmpgt_epi64(mod->prime, a), mod->prime));
}

static inline vector add(vector a, vector b, const modulus *mod) {
    return below_prime(_mm256_add_epi64(a, b), mod);
}

static inline operand prepare(vector a) {
    operand bias = _mm256_set1_pd(0x1p52);
    return _mm256_sub_pd(_mm256_or_pd(_mm256_castsi256_pd(a), bias), bias);
}

static inline sum sum_zero(void) {
    return (sum){_mm256_setzero_si256(), _mm256_setzero_si256()};
}

static inline sum sum_add(sum s, operand a, operand b) {
    operand high = _mm256_fmadd_pd(a, b, _mm256_set1_pd(HIGH_BIAS));
    operand low = _mm256_fmadd_pd(a, b, _mm256_sub_pd(_mm256_set1_pd(HIGH_BIAS + LOW_BIAS), high));
    return (sum){_mm256_add_epi64(s.low, _mm256_castpd_si256(low)),
                 _mm256_add_epi64(s.high, _mm256_castpd_si256(high))};
}

static inline sum sum_merge(sum s, sum t) {
    return (sum){_mm256_add_epi64(s.low, t.low), _mm256_add_epi64(s.high, t.high)};
}

/* The low 64 bits of each product. */
static inline vector multiply_low(vector a, vector b) {
    vector cross = _mm256_add_epi64(_mm256_mul_epu32(_mm256_srli_epi64(a, 32), b),
                                    _mm256_mul_epu32(a, _mm256_srli_epi64(b, 32)));
    return _mm256_add_epi64(_mm256_mul_epu32(a, b), _mm256_slli_epi64(cross, 32));
}

static inline vector sum_reduce(sum s, ptrdiff_t count, const modulus *mod) {
    vector low = _mm256_sub_epi64(s.low, broadcast((uint64_t)count * LOW_BIAS_BITS));
    vector high = _mm256_sub_epi64(s.high, broadcast((uint64_t)count * HIGH_BIAS_BITS));
    vector bottom = _mm256_add_epi64(low, _mm256_slli_epi64(high, PRIME_BITS));
    vector multiple = _mm256_and_si256(multiply_low(bottom, mod->negated_inverse),
                                       broadcast((UINT64_C(1) << MONTGOMERY_BITS) - 1));
    sum added = sum_add(sum_zero(), prepare(multiple), prepare(mod->prime));
    /* Now `low` is a multiple of 2^50. The offset of 2^62 makes it positive, for the shift. */
    low = _mm256_add_epi64(_mm256_add_epi64(low, added.low), broadcast((UINT64_C(1) << 62) - LOW_BIAS_BITS));
    high = _mm256_sub_epi64(_mm256_add_epi64(high, added.high),
                            broadcast(HIGH_BIAS_BITS + (UINT64_C(1) << (62 - PRIME_BITS))));
    vector t = _mm256_add_epi64(high, _mm256_srli_epi64(low, PRIME_BITS));
    t = _mm256_srli_epi64(t, MONTGOMERY_BITS - PRIME_BITS);
    if (!__builtin_constant_p(count) || count > 1)
        t = _mm256_sub_epi64(t, multiply_low(_mm256_srli_epi64(t, PRIME_BITS), mod->prime));
    return below_prime(t, mod);
}

#include "solver/modular/kernel_loops.h"
#endif
