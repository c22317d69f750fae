#include "solver/groebner/extension.h"

/* Part of a row, whose sum goes to `target`: a reducer's column, or a row's place after the columns. */
typedef struct segment {
    instruction step;
    const uint32_t *terms;
    const uint64_t *coefficients;
} segment;

/* The forms' values on this many columns fit the second level of the cache, and the first. */
enum { COLUMN_GROUP = 1024, STRIP = 64 };
/* The rows that go through a strip together, each a stream for the processor to follow. */
enum { MOST_ALIKE = 16 };
/* The rows that are planned together, so that their terms stay in the cache from one group to the next. */
enum { BAND = 512 };

typedef struct {
    const coefficient_pool *pool;
    const kernel *kernel;
    int lane;
    uint32_t *lengths; /* of the pool's vectors that the matrix uses */
    uint64_t **scalars;
} extraction;

static void extract_vector(void *data, slong number) {
    const extraction *job = data;
    for (slong i = 0; i < job->lengths[number]; i++)
        job->scalars[number][i] = job->pool->at[number][i].at[job->lane];
    lanes *whole = (lanes *)job->scalars[number];
    job->kernel->prepare(whole, whole, lanes_for(job->lengths[number]));
}

/* Returns the vectors as in the pool. */
static uint64_t **extract_lane(extension *e, const matrix *m, const field *f, const coefficient_pool *pool,
                               int lane) {
    extraction job = {pool, f->kernel, lane, NEW(uint32_t, pool->count), NEW(uint64_t *, pool->count)};
    for (slong i = 0; i < m->columns.count; i++)
        if (m->columns.at[i].reducible)
            job.lengths[m->columns.at[i].reducer.number] = m->columns.at[i].reducer.length;
    for (slong i = 0; i < m->rows.count; i++)
        job.lengths[m->rows.at[i].number] = m->rows.at[i].length;
    slong total = 0;
    for (slong i = 0; i < pool->count; i++)
        total += lanes_for(job.lengths[i]);
    e->storage = lanes_new(total + lanes_for(STRIP)); /* with room to fetch ahead */
    for (slong i = 0, start = 0; i < pool->count; start += lanes_for(job.lengths[i++]))
        job.scalars[i] = (uint64_t *)(e->storage + start);
    parallel_for(threads_for(f->threads, 8 * total * LANES), pool->count, extract_vector, &job);
    flint_free(job.lengths);
    return job.scalars;
}

static segment whole_row(uint64_t *const *scalars, const matrix *m, slong target, sparse_row row) {
    return (segment){{(uint32_t)target, row.length}, m->terms.at + row.start, scalars[row.number]};
}

/* Moves the terms from `kept` on into the plan. */
static void cut_off(segment_list *plan, segment *row, uint32_t kept) {
    for (uint32_t first = kept; first < row->step.length; first += MAX_UNREDUCED)
        PUSH(*plan, ((segment){{row->step.target, FLINT_MIN(row->step.length - first, MAX_UNREDUCED)},
                               row->terms + first,
                               row->coefficients + first}));
    row->step.length = kept;
}

static uint32_t count_above(const segment *row, const uint32_t *heights, slong limit) {
    uint32_t low = 0;
    for (uint32_t high = row->step.length; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (heights[row->terms[middle]] >= limit)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static int by_terms(const void *left, const void *right) {
    const segment *a = left;
    const segment *b = right;
    const uint32_t *a_end = a->terms + a->step.length;
    const uint32_t *b_end = b->terms + b->step.length;
    return (a_end > b_end) - (a_end < b_end);
}

/* Plans the terms below `limit` of rows that do not depend on each other. Rows that share their list of terms
 * go through it together, strip by strip. */
static void cut_independent(segment_list *plan, segment *rows, slong count, const uint32_t *heights,
                            slong limit) {
    for (slong first = 0, end = 0; first < count; first = end) {
        while (end < count && end - first < MOST_ALIKE && by_terms(rows + first, rows + end) == 0)
            end++;
        uint32_t kept[MOST_ALIKE];
        for (slong i = first; i < end; i++)
            kept[i - first] = count_above(rows + i, heights, limit);
        uint32_t strip = end - first > 2 ? STRIP : COLUMN_GROUP;
        for (slong planned = -1; planned < plan->count;) {
            planned = plan->count;
            for (slong i = first; i < end; i++)
                cut_off(plan, rows + i, FLINT_MAX(rows[i].step.length, kept[i - first] + strip) - strip);
        }
    }
}

typedef struct {
    uint32_t *heights; /* of the columns in the order of monomials, and above them all the rows */
    slong group_count, row_count;
    segment *rows;       /* reducers too, by their terms */
    segment *rests;      /* by height: a reducer's terms in its own group */
    segment_list *plans; /* of each band */
    slong *starts;       /* of each group in each band's plan, and then its end */
} planning;

static void plan_band(void *data, slong band) {
    const planning *job = data;
    segment *waiting = job->rows + band * BAND;
    slong count = FLINT_MIN(BAND, job->row_count - band * BAND);
    segment_list plan = {0};
    for (slong group = 0; group < job->group_count; group++) {
        slong limit = (group + 1) * COLUMN_GROUP;
        slong kept = 0;
        for (slong i = 0; i < count; i++)
            if (job->heights[waiting[i].step.target] < limit)
                job->rests[job->heights[waiting[i].step.target]] = waiting[i];
            else
                waiting[kept++] = waiting[i];
        cut_independent(&plan, waiting, count = kept, job->heights, limit);
        job->starts[band * (job->group_count + 1) + group + 1] = plan.count;
    }
    job->plans[band] = plan;
}

/* Cuts the rows so that each group of columns is read by all of them while it is in the cache. */
static void plan_by_groups(extension *e, planning *job, int threads) {
    slong bands = e->band_count = (job->row_count + BAND - 1) / BAND;
    job->rests = NEW(segment, job->group_count * COLUMN_GROUP);
    job->plans = NEW(segment_list, bands);
    job->starts = NEW(slong, bands * (job->group_count + 1));
    parallel_for(threads_for(threads, 16 * job->row_count * job->group_count), bands, plan_band, job);
    for (slong group = 0; group < job->group_count; group++) {
        PUSH(e->run_starts, e->segments.count);
        for (slong i = 0; i < COLUMN_GROUP; i++)
            cut_off(&e->segments, job->rests + group * COLUMN_GROUP + i, 0);
        for (slong band = 0; band < bands; band++) {
            const slong *start = job->starts + band * (job->group_count + 1) + group;
            PUSH(e->run_starts, e->segments.count);
            for (slong i = start[0]; i < start[1]; i++)
                PUSH(e->segments, job->plans[band].at[i]);
        }
    }
    for (slong band = 0; band < bands; band++)
        flint_free(job->plans[band].at);
    flint_free(job->rests);
    flint_free(job->plans);
    flint_free(job->starts);
}

extension extension_plan(const matrix *m, const field *f, const coefficient_pool *pool, int lane) {
    slong columns = m->columns.count;
    extension e = {0};
    uint64_t **scalars = extract_lane(&e, m, f, pool, lane);
    planning job = {NEW(uint32_t, columns + m->rows.count), (columns + COLUMN_GROUP - 1) / COLUMN_GROUP,
                    .rows = NEW(segment, columns + m->rows.count)};
    for (slong i = 0; i < columns; i++) {
        job.heights[m->descending[i]] = (uint32_t)(columns - 1 - i);
        if (m->columns.at[i].reducible)
            job.rows[job.row_count++] = whole_row(scalars, m, i, m->columns.at[i].reducer);
    }
    for (slong i = 0; i < m->rows.count; i++) {
        job.heights[columns + i] = UINT32_MAX;
        if (!m->rows.at[i].is_input)
            job.rows[job.row_count++] = whole_row(scalars, m, columns + i, m->rows.at[i]);
    }
    qsort(job.rows, (size_t)job.row_count, sizeof *job.rows, by_terms);
    plan_by_groups(&e, &job, f->threads);
    e.stage_count = job.group_count;
    PUSH(e.run_starts, e.segments.count);
    for (slong i = 0; i < m->rows.count; i++)
        if (m->rows.at[i].is_input) {
            segment input = whole_row(scalars, m, columns + i, m->rows.at[i]);
            cut_off(&e.segments, &input, 0);
        }
    PUSH(e.run_starts, e.segments.count);
    for (slong i = 0; i < e.segments.count; i++)
        e.term_count += e.segments.at[i].step.length;
    flint_free(job.heights);
    flint_free(job.rows);
    flint_free(scalars);
    return e;
}

void extension_clear(extension *e) {
    lanes_free(e->storage);
    flint_free(e->segments.at);
    flint_free(e->run_starts.at);
}

typedef struct {
    const extension *e;
    const field *f;
    lanes *forms;
    int width;
    slong first_run, parts;
} stage;

static void sum_run(const stage *s, slong run) {
    const extension *e = s->e;
    for (slong i = e->run_starts.at[run]; i < e->run_starts.at[run + 1]; i++) {
        const segment *part = &e->segments.at[i];
        for (slong k = 0; i + 2 < e->segments.count && k <= STRIP; k += LANES)
            __builtin_prefetch(part[2].coefficients + k);
        s->f->kernel->gather_scalars(&s->f->moduli, s->forms, s->width, part->step, part->terms,
                                     part->coefficients);
    }
}

/* A band goes to the same part in each stage, so that its sums stay with one core. */
static void sum_bands(void *data, slong part) {
    const stage *s = data;
    for (slong band = part; band < s->e->band_count && !field_is_abandoned(s->f); band += s->parts)
        sum_run(s, s->first_run + 1 + band);
}

void extension_run(const extension *e, const field *f, lanes *forms, int width) {
    stage s = {e, f, forms, width, .parts = FLINT_MIN(f->threads, e->band_count)};
    for (slong i = 0; i < e->stage_count && !field_is_abandoned(f); i++, s.first_run += 1 + e->band_count) {
        sum_run(&s, s.first_run);
        parallel_for(f->threads, s.parts, sum_bands, &s);
    }
    sum_run(&s, e->stage_count * (1 + e->band_count));
}
