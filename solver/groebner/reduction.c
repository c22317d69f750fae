/* Elimination looks left: a column gathers what the reducers before it contribute, so sums stay in registers
 * and are reduced once. Reducers are taken in groups whose multipliers stay in the cache. */
#include "solver/groebner/reduction.h"

#include <stdatomic.h>

/* Returns each old column's new number. */
static uint32_t *renumber(reduction *r, const matrix *m, const schedule *s) {
    uint32_t *numbers = NEW(uint32_t, m->columns.count);
    r->reducible_count = s->reducible.count;
    r->free_count = s->free.count;
    r->reducers = NEW(uint32_t, r->reducible_count);
    r->free_monomials = NEW(monomial, r->free_count);
    for (slong i = 0; i < r->reducible_count; i++) {
        numbers[s->reducible.at[i]] = (uint32_t)i;
        r->reducers[i] = m->columns.at[s->reducible.at[i]].reducer.number;
        r->term_count += m->columns.at[s->reducible.at[i]].reducer.length;
    }
    for (slong i = 0; i < r->free_count; i++) {
        numbers[s->free.at[i]] = (uint32_t)(r->reducible_count + i);
        r->free_monomials[i] = m->columns.at[s->free.at[i]].monomial;
    }
    return numbers;
}

static void copy_rows(reduction *r, const matrix *m, const uint32_t *numbers) {
    slong total = 0;
    for (slong i = 0; i < r->row_count; i++)
        total += r->rows[i].length;
    r->row_terms = NEW(uint32_t, total);
    total = 0;
    for (sparse_row *row = r->rows; row < r->rows + r->row_count; total += row++->length) {
        for (slong k = 0; k < row->length; k++)
            r->row_terms[total + k] = numbers[m->terms.at[row->start + k]];
        row->start = total;
        row->lead = row->lead == NO_COLUMN ? NO_COLUMN : numbers[row->lead];
    }
}

typedef struct {
    reduction *r;
    const matrix *m;
    const uint32_t *numbers;
    const schedule *s;
} compilation;

/* Transposes a group of reducers by a counting sort. The targets descend, so each reducer's coefficients are
 * used in their order. */
static void compile_group(void *data, slong group) {
    const compilation *job = data;
    const matrix *m = job->m;
    row_program *program = &job->r->programs[group];
    program->first = group ? job->s->group_ends.at[group - 1] : 0;
    program->count = job->s->group_ends.at[group] - program->first;
    slong count = program->count;
    sparse_row reducers[GROUP];
    slong *places = NEW(slong, m->columns.count);
    for (slong i = 0; i < count; i++) {
        reducers[i] = m->columns.at[job->s->reducible.at[program->first + i]].reducer;
        for (slong k = 0, length = reducers[i].length, start = reducers[i].start; k < length; k++)
            places[m->terms.at[start + k]]++;
    }
    slong targets = 0;
    for (slong c = 0; c < m->columns.count; c++)
        targets += places[c] > 0;
    program->instructions = NEW(instruction, targets);
    slong written = 0;
    for (const uint32_t *c = m->descending; program->length < targets; c++) {
        slong length = places[*c];
        if (length > 0)
            program->instructions[program->length++] = (instruction){job->numbers[*c], (uint32_t)length};
        places[*c] = written;
        written += length;
    }
    program->terms = NEW(uint16_t, written);
    for (slong i = 0; i < count; i++)
        for (slong k = 0, length = reducers[i].length, start = reducers[i].start; k < length; k++)
            program->terms[places[m->terms.at[start + k]]++] = (uint16_t)i;
    flint_free(places);
}

void reduction_init(reduction *r, const matrix *m, const index_list *rows, int threads) {
    *r = (reduction){.row_count = rows ? rows->count : m->rows.count};
    r->rows = NEW(sparse_row, r->row_count);
    for (slong i = 0; i < r->row_count; i++)
        r->rows[i] = m->rows.at[rows ? rows->at[i] : i];
    schedule s;
    schedule_init(&s, m, r->rows, r->row_count);
    uint32_t *numbers = renumber(r, m, &s);
    copy_rows(r, m, numbers);
    r->group_count = s.group_ends.count;
    r->programs = NEW(row_program, r->group_count);
    parallel_for(threads_for(threads, 8 * r->term_count), r->group_count, compile_group,
                 &(compilation){r, m, numbers, &s});
    schedule_clear(&s);
    flint_free(numbers);
}

void reduction_clear(reduction *r) {
    for (slong group = 0; group < r->group_count; group++) {
        flint_free(r->programs[group].instructions);
        flint_free(r->programs[group].terms);
    }
    flint_free(r->free_monomials);
    flint_free(r->rows);
    flint_free(r->row_terms);
    flint_free(r->reducers);
    flint_free(r->programs);
}

typedef struct {
    const reduction *r;
    const field *f;
    const coefficient_pool *pool;
    lanes *dense;
    atomic_long next_row;
} reduction_job;

static void load_row(const reduction_job *job, lanes *work, slong width, sparse_row row) {
    const lanes *coefficients = job->pool->at[row.number];
    for (slong k = 0; k < row.length; k++) {
        lanes *entry = work + job->r->row_terms[row.start + k] * width;
        if (row.is_input)
            lanes_add(job->f, entry, entry, coefficients + k);
        else
            *entry = coefficients[k];
    }
    if (row.lead != NO_COLUMN)
        lanes_negate(job->f, work + row.lead * width, &job->f->moduli.one);
}

/* Some rows on their way through the reducers together. */
typedef struct {
    const reduction_job *job;
    slong first, count;
    lanes *work; /* by columns, `count` values in each */
    slong group; /* the next to apply */
} pass;

static void finish_pass(pass p);

static void finish_half(void *data, slong half) {
    const pass *whole = data;
    const reduction *r = whole->job->r;
    slong left = (whole->count + 1) / 2;
    pass p = *whole;
    p.first += half * left;
    p.count = half ? whole->count - left : left;
    p.work = lanes_new_unset((r->reducible_count + r->free_count) * p.count);
    for (slong c = r->programs[p.group].first; c < r->reducible_count + r->free_count; c++)
        lanes_copy(p.work + c * p.count, whole->work + c * whole->count + half * left, p.count);
    finish_pass(p);
    lanes_free(p.work);
}

/* Narrow passes are slower, so one splits only if a thread is idle and enough is left to pay for a copy. */
static bool should_split(const pass *p) {
    const reduction *r = p->job->r;
    slong terms_left = r->term_count / r->group_count * (r->group_count - p->group);
    return p->count > 2 && p->job->next_row >= r->row_count &&
           terms_left > 16 * (r->reducible_count + r->free_count) &&
           threads_at_hand(threads_for(p->job->f->threads, terms_left * p->count)) > 1;
}

static void finish_pass(pass p) {
    const reduction *r = p.job->r;
    const field *f = p.job->f;
    const lanes *streams[GROUP];
    for (; p.group < r->group_count && !field_is_abandoned(f); p.group++) {
        if (should_split(&p)) {
            parallel_for(f->threads, 2, finish_half, &p);
            return;
        }
        const row_program *program = r->programs + p.group;
        for (slong i = 0; i < program->count; i++)
            streams[i] = p.job->pool->at[r->reducers[program->first + i]];
        f->kernel->run(&f->moduli, p.work, (int)p.count, program, streams);
    }
    for (slong c = 0; c < r->free_count; c++)
        lanes_copy(p.job->dense + c * r->row_count + p.first, p.work + (r->reducible_count + c) * p.count,
                   p.count);
}

/* Passes go to whoever is free. A thread keeps its work space from one to the next. */
static void reduce_passes(void *data, slong thread) {
    (void)thread;
    reduction_job *job = data;
    const reduction *r = job->r;
    slong columns = r->reducible_count + r->free_count;
    lanes *work = NULL;
    for (slong first; (first = atomic_fetch_add(&job->next_row, PASS_WIDTH)) < r->row_count;) {
        slong count = FLINT_MIN(PASS_WIDTH, r->row_count - first);
        if (work)
            lanes_zero(work, columns * count);
        else
            work = lanes_new(columns * count); /* no later pass is wider */
        for (slong j = 0; j < count; j++)
            load_row(job, work + j, count, r->rows[first + j]);
        finish_pass((pass){job, first, count, work, 0});
    }
    lanes_free(work);
}

lanes *reduction_run(const reduction *r, const field *f, const coefficient_pool *pool) {
    int threads = threads_for(f->threads, (r->term_count + 16 * r->free_count) * r->row_count);
    /* BLOCK spare columns let dense_echelon work on whole blocks. */
    reduction_job job = {r, f, pool, lanes_new_unset((r->free_count + BLOCK) * r->row_count), 0};
    lanes_zero(job.dense + r->free_count * r->row_count, BLOCK * r->row_count);
    parallel_for(threads, FLINT_MIN(threads, (r->row_count - 1) / PASS_WIDTH + 1), reduce_passes, &job);
    return job.dense;
}
