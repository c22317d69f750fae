/* The loops of kernel.h. A kernel's source file includes this once, after it has defined:
 *
 *   KERNEL, KERNEL_NAME  the table to define, and its name
 *   WIDTH                the lanes in one machine vector
 *   vector               WIDTH residues:   load, store, broadcast, add
 *   operand              a vector made ready to multiply:   prepare
 *   sum                  unreduced products:   sum_zero, sum_add (one product), sum_merge, sum_reduce
 *   modulus              the constants of WIDTH lanes:   modulus_load
 */

// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name to declare
#define EACH_PART(part) for (int part = 0; (part) < LANES; (part) += WIDTH)
#define INLINE static inline __attribute__((always_inline))

INLINE operand fetch(const lanes *a, int part) {
    return prepare(load(a->at + part));
}

INLINE vector multiply(operand a, operand b, const modulus *mod) {
    return sum_reduce(sum_add(sum_zero(), a, b), 1, mod);
}

INLINE ptrdiff_t chunk_end(ptrdiff_t start, ptrdiff_t n) {
    return n - start > MAX_UNREDUCED ? start + MAX_UNREDUCED : n;
}

static void scale(const lane_moduli *m, lanes *out, const lanes *a, const lanes *factor, ptrdiff_t n) {
    EACH_PART(part) {
        modulus mod = modulus_load(m, part);
        operand f = fetch(factor, part);
        for (ptrdiff_t i = 0; i < n; i++)
            store(out[i].at + part, multiply(fetch(a + i, part), f, &mod));
    }
}

static void addmul(const lane_moduli *m, lanes *out, const lanes *a, const lanes *factor, ptrdiff_t n) {
    EACH_PART(part) {
        modulus mod = modulus_load(m, part);
        operand f = fetch(factor, part);
        for (ptrdiff_t i = 0; i < n; i++)
            store(out[i].at + part, add(load(out[i].at + part), multiply(fetch(a + i, part), f, &mod), &mod));
    }
}

/* Fermat: a^(p-2). Each lane has its own exponent, so a zero bit multiplies by one. */
static void invert(const lane_moduli *m, lanes *out, const lanes *a) {
    lanes power = *a;
    lanes result = m->one;
    for (int bit = 0; bit < PRIME_BITS; bit++) {
        lanes factor;
        for (int lane = 0; lane < LANES; lane++)
            factor.at[lane] = (m->prime.at[lane] - 2) >> bit & 1 ? power.at[lane] : m->one.at[lane];
        EACH_PART(part) {
            modulus mod = modulus_load(m, part);
            store(result.at + part, multiply(fetch(&result, part), fetch(&factor, part), &mod));
            store(power.at + part, multiply(fetch(&power, part), fetch(&power, part), &mod));
        }
    }
    *out = result;
}

/* Four independent sums hide the multiplier's latency. */
#define DOT_PRODUCT(second)                                                                                  \
    lanes result;                                                                                            \
    EACH_PART(part) {                                                                                        \
        modulus mod = modulus_load(m, part);                                                                 \
        vector total = broadcast(0);                                                                         \
        for (ptrdiff_t i = 0; i < n;) {                                                                      \
            ptrdiff_t end = chunk_end(i, n);                                                                 \
            ptrdiff_t count = end - i;                                                                       \
            sum s[4] = {sum_zero(), sum_zero(), sum_zero(), sum_zero()};                                     \
            for (; i + 4 <= end; i += 4)                                                                     \
                for (int j = 0; j < 4; j++)                                                                  \
                    s[j] = sum_add(s[j], fetch(a + i + j, part), second(i + j));                             \
            for (; i < end; i++)                                                                             \
                s[0] = sum_add(s[0], fetch(a + i, part), second(i));                                         \
            sum all = sum_merge(sum_merge(s[0], s[1]), sum_merge(s[2], s[3]));                               \
            total = add(total, sum_reduce(all, count, &mod), &mod);                                          \
        }                                                                                                    \
        store(result.at + part, total);                                                                      \
    }                                                                                                        \
    *out = result

static void dot(const lane_moduli *m, lanes *out, const lanes *a, const lanes *b, ptrdiff_t step,
                ptrdiff_t n) {
#define STRIDED(i) fetch(b + (i)*step, part)
    DOT_PRODUCT(STRIDED);
}

static void dot_scalars(const lane_moduli *m, lanes *out, const lanes *a, const uint64_t *scalars,
                        ptrdiff_t n) {
#define SCALAR(i) prepare(broadcast(scalars[i]))
    DOT_PRODUCT(SCALAR);
}

static void dot_block(const lane_moduli *m, lanes *out, const lanes *a, const lanes *b, ptrdiff_t stride,
                      ptrdiff_t n) {
    EACH_PART(part) {
        modulus mod = modulus_load(m, part);
        for (int j = 0; j < BLOCK; j++)
            store(out[j].at + part, broadcast(0));
        for (ptrdiff_t i = 0; i < n;) {
            ptrdiff_t end = chunk_end(i, n);
            ptrdiff_t count = end - i;
            sum s[BLOCK];
            for (int j = 0; j < BLOCK; j++)
                s[j] = sum_zero();
            for (; i < end; i++) {
                operand x = fetch(a + i, part);
                for (int j = 0; j < BLOCK; j++)
                    s[j] = sum_add(s[j], x, fetch(b + j * stride + i, part));
            }
            for (int j = 0; j < BLOCK; j++)
                store(out[j].at + part, add(load(out[j].at + part), sum_reduce(s[j], count, &mod), &mod));
        }
    }
}

INLINE void run_slice(const lane_moduli *m, lanes *rows, size_t width, const int count,
                      const uint64_t *coefficients, const bool scalar, instruction step, const term *terms) {
    lanes *target = rows + step.target * width;
    EACH_PART(part) {
        modulus mod = modulus_load(m, part);
        sum s[2 * BLOCK];
        for (int j = 0; j < count; j++)
            s[j] = sum_zero();
        for (const term *t = terms; t < terms + step.length; t++) {
            __builtin_prefetch(coefficients + (size_t)t[TERM_LOOKAHEAD].coefficient * LANES);
            const uint64_t *coefficient = coefficients + (size_t)t->coefficient * LANES;
            operand c = prepare(scalar ? broadcast(*coefficient) : load(coefficient + part));
            const lanes *source = rows + t->row * width;
            for (int j = 0; j < count; j++)
                s[j] = sum_add(s[j], c, fetch(source + j, part));
        }
        for (int j = 0; j < count; j++)
            store(target[j].at + part,
                  add(load(target[j].at + part), sum_reduce(s[j], step.length, &mod), &mod));
    }
}

/* An instruction's first slice brings its coefficients into the cache for the others. */
INLINE void run_program(const lane_moduli *m, lanes *rows, int width, const uint64_t *coefficients,
                        const bool scalar, const instruction *program, ptrdiff_t length, const term *terms) {
    for (const instruction *step = program; step < program + length; terms += step++->length) {
        int done = 0;
        if (!scalar && width == 1)
            run_slice(m, rows, 1, done = 1, coefficients, scalar, *step, terms);
        if (!scalar && width == 2)
            run_slice(m, rows, 2, done = 2, coefficients, scalar, *step, terms);
        for (; WIDTH == LANES && done + 2 * BLOCK <= width; done += 2 * BLOCK)
            run_slice(m, rows + done, (size_t)width, 2 * BLOCK, coefficients, scalar, *step, terms);
        for (; done < width; done += BLOCK)
            run_slice(m, rows + done, (size_t)width, BLOCK, coefficients, scalar, *step, terms);
    }
}

static void run(const lane_moduli *m, lanes *rows, int width, const lanes *coefficients,
                const instruction *program, ptrdiff_t length, const term *terms) {
    run_program(m, rows, width, (const uint64_t *)coefficients, false, program, length, terms);
}

static void run_scalars(const lane_moduli *m, lanes *rows, int width, const uint64_t *coefficients,
                        const instruction *program, ptrdiff_t length, const term *terms) {
    run_program(m, rows, width, coefficients, true, program, length, terms);
}

const kernel KERNEL = {KERNEL_NAME, scale, addmul, invert, dot, dot_block, dot_scalars, run, run_scalars};
