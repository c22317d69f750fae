/* The loops of kernel.h. A kernel's source file includes this once, after it has defined:
 *
 *   KERNEL, KERNEL_NAME  the table to define, and its name
 *   WIDTH                the lanes that are worked on together
 *   SUMS                 the sums that fit in the registers: 2, 4 or 8
 *   CONVERTS             whether `prepare` changes any bits
 *   vector               WIDTH residues:   load (at any alignment), store, broadcast, add
 *   operand              a vector made ready to multiply, of the same type:   prepare, restore
 *   sum                  unreduced products:   sum_zero, sum_add (one product), sum_merge, sum_reduce
 *   modulus              the constants of WIDTH lanes:   modulus_load
 */

// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name to declare
#define EACH_PART(part) for (int part = 0; (part) < LANES; (part) += WIDTH)

INLINE operand fetch(const lanes *a, int part) {
    return prepare(load(a->at + part));
}

/* The same from memory that holds operands. */
INLINE operand fetch_prepared(const lanes *a, int part) {
    return CONVERTS ? load(a->at + part) : fetch(a, part);
}

static void prepare_all(lanes *out, const lanes *a, ptrdiff_t n) {
    for (ptrdiff_t i = 0; (CONVERTS || out != a) && i < n; i++)
        EACH_PART(part) {
            store(out[i].at + part, fetch(a + i, part));
        }
}

INLINE void restore_all(lanes *a, ptrdiff_t n) {
    for (ptrdiff_t i = 0; i < n; i++)
        EACH_PART(part) {
            store(a[i].at + part, restore(load(a[i].at + part)));
        }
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

enum { CHAINS = SUMS < BLOCK ? SUMS : BLOCK };

/* Independent sums hide the multiplier's latency. */
#define DOT_PRODUCT(first, second)                                                                           \
    lanes result;                                                                                            \
    EACH_PART(part) {                                                                                        \
        modulus mod = modulus_load(m, part);                                                                 \
        vector total = broadcast(0);                                                                         \
        for (ptrdiff_t i = 0; i < n;) {                                                                      \
            ptrdiff_t end = chunk_end(i, n);                                                                 \
            ptrdiff_t count = end - i;                                                                       \
            sum s[CHAINS];                                                                                   \
            for (int j = 0; j < CHAINS; j++)                                                                 \
                s[j] = sum_zero();                                                                           \
            for (; i + CHAINS <= end; i += CHAINS)                                                           \
                for (int j = 0; j < CHAINS; j++)                                                             \
                    s[j] = sum_add(s[j], first(a + i + j, part), second(i + j));                             \
            for (; i < end; i++)                                                                             \
                s[0] = sum_add(s[0], first(a + i, part), second(i));                                         \
            for (int j = 1; j < CHAINS; j++)                                                                 \
                s[0] = sum_merge(s[0], s[j]);                                                                \
            total = add(total, sum_reduce(s[0], count, &mod), &mod);                                         \
        }                                                                                                    \
        store(result.at + part, total);                                                                      \
    }                                                                                                        \
    *out = result

static void dot(const lane_moduli *m, lanes *out, const lanes *a, const lanes *b, ptrdiff_t step,
                ptrdiff_t n) {
#define STRIDED(i) fetch(b + (i)*step, part)
    DOT_PRODUCT(fetch, STRIDED);
}

static void dot_prepared(const lane_moduli *m, lanes *out, const lanes *a, const lanes *b, ptrdiff_t step,
                         ptrdiff_t n) {
#define STRIDED_PREPARED(i) fetch_prepared(b + (i)*step, part)
    DOT_PRODUCT(fetch_prepared, STRIDED_PREPARED);
}

static void dot_scalars(const lane_moduli *m, lanes *out, const lanes *a, const uint64_t *scalars,
                        ptrdiff_t n) {
#define SCALAR(i) (CONVERTS ? broadcast(scalars[i]) : prepare(broadcast(scalars[i])))
    DOT_PRODUCT(fetch_prepared, SCALAR);
}

static void combine(const lane_moduli *m, lanes *out, const uint64_t *const *sources, const uint64_t *factors,
                    int count, ptrdiff_t n) {
    operand prepared[PANEL];
    for (int k = 0; k < count; k++)
        prepared[k] = prepare(broadcast(factors[k]));
    EACH_PART(part) {
        modulus mod = modulus_load(m, part);
        for (ptrdiff_t i = 0; i < n; i++) {
            sum s = sum_zero();
            for (int k = 0; k < count; k++)
                s = sum_add(s, prepared[k], load(sources[k] + i * LANES + part));
            store(out[i].at + part, prepare(sum_reduce(s, count, &mod)));
        }
    }
}

INLINE void add_sum(lanes *target, int part, sum s, ptrdiff_t count, const modulus *mod) {
    store(target->at + part, add(load(target->at + part), sum_reduce(s, count, mod), mod));
}

static void update(const lane_moduli *m, lanes *out, ptrdiff_t stride, const lanes *a, ptrdiff_t count,
                   const lanes *b, ptrdiff_t n) {
    lanes prepared[BLOCK * PANEL];
    for (ptrdiff_t j = 0; CONVERTS && j < BLOCK; j++)
        prepare_all(prepared + j * PANEL, b + j * PANEL, n);
    b = CONVERTS ? prepared : b;
    for (ptrdiff_t i = 0; i < count; i++)
        for (ptrdiff_t first = 0; first < BLOCK; first += CHAINS)
            EACH_PART(part) {
                modulus mod = modulus_load(m, part);
                sum s[CHAINS];
                for (int j = 0; j < CHAINS; j++)
                    s[j] = sum_zero();
                for (ptrdiff_t k = 0; k < n; k++) {
                    operand x = fetch(a + i * PANEL + k, part);
                    for (ptrdiff_t j = 0; j < CHAINS; j++)
                        s[j] = sum_add(s[j], x, fetch_prepared(b + (first + j) * PANEL + k, part));
                }
                for (int j = 0; j < CHAINS; j++)
                    add_sum(out + (first + j) * stride + i, part, s[j], n, &mod);
            }
}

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
        sum s[SUMS];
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
                s[j] = sum_add(s[j], c, fetch_prepared(source + j, part));
        }
        for (int j = 0; j < count; j++)
            add_sum(target + first + j, part, s[j], job->length, &mod);
    }
}

/* Where slices are narrow, the terms of an instruction are looked up and prepared once for all of them. */
static void run_staged(const lane_moduli *m, lanes *target, size_t width, const sweeps *job) {
    lanes coefficients[MAX_UNREDUCED];
    const lanes *sources[MAX_UNREDUCED];
    size_t length = job->length;
    for (size_t i = 0; i < length; i++) {
        const lanes *coefficient = job->streams[job->terms[i]]++;
        __builtin_prefetch(coefficient + 2, 0, 2);
        prepare_all(coefficients + i, coefficient, 1);
        sources[i] = job->sources + job->terms[i] * width;
    }
    for (size_t first = 0; first < width; first += CHAINS)
        EACH_PART(part) {
            modulus mod = modulus_load(m, part);
            sum s[CHAINS];
            for (int j = 0; j < CHAINS; j++)
                s[j] = sum_zero();
            for (size_t i = 0; i < length; i++) {
                operand c = fetch_prepared(coefficients + i, part);
                const lanes *source = row_at(sources[i], first, 1);
                for (int j = 0; j < CHAINS; j++)
                    s[j] = sum_add(s[j], c, fetch_prepared(source + j, part));
            }
            for (int j = 0; j < CHAINS; j++)
                add_sum(target + first + j, part, s[j], (ptrdiff_t)length, &mod);
        }
}

static void run(const lane_moduli *m, lanes *rows, int width, const row_program *program,
                const lanes **streams) {
    lanes *sources = rows + program->first * width;
    sweeps job = {sources, program->terms, .streams = streams};
    job.pace = (1U << 16) / (uint32_t)((width + SUMS - 1) / SUMS);
    prepare_all(sources, sources, program->count * width);
    for (ptrdiff_t i = 0; i < program->length; i++, job.terms += job.length) {
        lanes *target = rows + (ptrdiff_t)program->instructions[i].target * width;
        bool is_source = CONVERTS && target >= sources && target < sources + program->count * width;
        if (is_source)
            restore_all(target, width);
        job.length = program->instructions[i].length;
        job.fetched = 0;
        if (width == 1) {
            run_slice(m, target, 1, 0, 1, &job);
        } else if (width == 2) {
            run_slice(m, target, 2, 0, 2, &job);
        } else if (SUMS <= BLOCK) {
            run_staged(m, target, (size_t)width, &job);
        } else {
            for (int first = 0; first + SUMS <= width; first += SUMS)
                run_slice(m, target, (size_t)width, first, SUMS, &job);
            if (width % SUMS)
                run_slice(m, target, (size_t)width, width - BLOCK, BLOCK, &job);
        }
        if (is_source)
            prepare_all(target, target, width);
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
        sum s[SUMS];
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
    for (; done + SUMS <= width; done += SUMS)
        gather_slice(m, rows + done, (size_t)width, SUMS, step, sources, coefficients);
    for (; SUMS > BLOCK && done + BLOCK <= width; done += BLOCK)
        gather_slice(m, rows + done, (size_t)width, BLOCK, step, sources, coefficients);
    if (SUMS > 2 && done < width)
        gather_slice(m, rows + done, (size_t)width, 2, step, sources, coefficients);
}

const kernel KERNEL = {KERNEL_NAME, scale,   addmul,       invert,      dot, update, prepare_all,
                       restore_all, combine, dot_prepared, dot_scalars, run, gather, gather_scalars};
