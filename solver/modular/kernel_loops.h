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

INLINE void add_sum(lanes *target, int part, sum s, ptrdiff_t count, const modulus *mod) {
    store(target->at + part, add(load(target->at + part), sum_reduce(s, count, mod), mod));
}

static void update(const lane_moduli *m, lanes *out, ptrdiff_t stride, const lanes *a, ptrdiff_t count,
                   const lanes *b, ptrdiff_t n) {
    for (ptrdiff_t i = 0; i < count; i++)
        EACH_PART(part) {
            modulus mod = modulus_load(m, part);
            sum s[BLOCK];
            for (int j = 0; j < BLOCK; j++)
                s[j] = sum_zero();
            for (ptrdiff_t k = 0; k < n; k++) {
                operand x = fetch(a + i * PANEL + k, part);
                for (ptrdiff_t j = 0; j < BLOCK; j++)
                    s[j] = sum_add(s[j], x, fetch(b + j * PANEL + k, part));
            }
            for (int j = 0; j < BLOCK; j++)
                add_sum(out + j * stride + i, part, s[j], n, &mod);
        }
}

/* The values of a row that are summed together. */
enum { SLICE = WIDTH == LANES ? 2 * BLOCK : BLOCK };

INLINE const lanes *row_at(const lanes *rows, size_t row, size_t width) {
    const lanes *start = rows + row * width;
    __asm__("" : "+r"(start)); /* one address for the row, instead of one for each of its values */
    return start;
}

/* An instruction is run in several sweeps, each on part of the lanes or of the width. */
typedef struct {
    const lanes *sources;
    const uint16_t *terms;
    uint32_t length;
    const lanes **streams;
    uint32_t fetched, pace; /* in units of 2^-16 terms */
} sweeps;

/* The streams are too many for the processor to follow, so the slices fetch ahead in them, at an even pace.
 */
INLINE void run_slice(const lane_moduli *m, lanes *target, size_t width, int first, const int count,
                      sweeps *job) {
    EACH_PART(part) {
        modulus mod = modulus_load(m, part);
        sum s[2 * BLOCK];
        for (int j = 0; j < count; j++)
            s[j] = sum_zero();
        bool is_last = first + count == (int)width && part + WIDTH == LANES;
        for (uint32_t i = 0; i < job->length; i++) {
            if (part == 0) {
                __builtin_prefetch(job->streams[job->terms[job->fetched >> 16]] + 2, 0, 2);
                job->fetched += job->pace;
            }
            size_t row = job->terms[i];
            const lanes *coefficient = job->streams[row];
            if (is_last)
                job->streams[row] = coefficient + 1;
            operand c = fetch(coefficient, part);
            const lanes *source = row_at(job->sources + first, row, width);
            for (int j = 0; j < count; j++)
                s[j] = sum_add(s[j], c, fetch(source + j, part));
        }
        for (int j = 0; j < count; j++)
            add_sum(target + first + j, part, s[j], job->length, &mod);
    }
}

static void run(const lane_moduli *m, lanes *rows, int width, const row_program *program,
                const lanes **streams) {
    sweeps job = {rows + program->first * width, program->terms, .streams = streams};
    job.pace = (1U << 16) / (uint32_t)((width + SLICE - 1) / SLICE);
    for (ptrdiff_t i = 0; i < program->length; i++, job.terms += job.length) {
        lanes *target = rows + (ptrdiff_t)program->instructions[i].target * width;
        job.length = program->instructions[i].length;
        job.fetched = 0;
        if (width == 1) {
            run_slice(m, target, 1, 0, 1, &job);
        } else if (width == 2) {
            run_slice(m, target, 2, 0, 2, &job);
        } else {
            for (int first = 0; first + SLICE <= width; first += SLICE)
                run_slice(m, target, (size_t)width, first, SLICE, &job);
            if (width % SLICE)
                run_slice(m, target, (size_t)width, width - BLOCK, BLOCK, &job);
        }
    }
}

static void gather(const lane_moduli *m, lanes *rows, instruction step, const uint32_t *sources,
                   const lanes *coefficients) {
    EACH_PART(part) {
        modulus mod = modulus_load(m, part);
        sum s = sum_zero();
        for (uint32_t i = 0; i < step.length; i++)
            s = sum_add(s, fetch(coefficients + i, part), fetch(rows + sources[i], part));
        add_sum(rows + step.target, part, s, step.length, &mod);
    }
}

INLINE void gather_slice(const lane_moduli *m, lanes *rows, size_t width, const int count, instruction step,
                         const uint32_t *sources, const uint64_t *coefficients) {
    EACH_PART(part) {
        modulus mod = modulus_load(m, part);
        sum s[2 * BLOCK];
        for (int j = 0; j < count; j++)
            s[j] = sum_zero();
        for (uint32_t i = 0; i < step.length; i++) {
            operand c = prepare(broadcast(coefficients[i]));
            const lanes *source = row_at(rows, sources[i], width);
            for (int j = 0; j < count; j++)
                s[j] = sum_add(s[j], c, fetch(source + j, part));
        }
        for (int j = 0; j < count; j++)
            add_sum(rows + step.target * width + j, part, s[j], step.length, &mod);
    }
}

static void gather_scalars(const lane_moduli *m, lanes *rows, int width, instruction step,
                           const uint32_t *sources, const uint64_t *coefficients) {
    int done = 0;
    for (; done + SLICE <= width; done += SLICE)
        gather_slice(m, rows + done, (size_t)width, SLICE, step, sources, coefficients);
    if (done < width)
        gather_slice(m, rows + done, (size_t)width, BLOCK, step, sources, coefficients);
}

const kernel KERNEL = {KERNEL_NAME, scale,       addmul, invert, dot,
                       update,      dot_scalars, run,    gather, gather_scalars};
