/* Elimination looks left: a column gathers what the reducers before it contribute, so sums stay in registers
 * and are reduced once. Reducers are taken in groups whose multipliers stay in the cache. */
#include "solver/groebner/reduction.h"

#define UNREACHED UINT32_MAX

static void mark(const matrix *m, uint32_t *numbers, sparse_row row) {
    for (slong i = 0; i < row.length; i++)
        numbers[m->terms.at[row.start + i].row] = 0;
}

/* Returns each old column's new number, and lists the reducers in their new order. */
static uint32_t *renumber(reduction *r, const matrix *m, sparse_row *reducers) {
    uint32_t *numbers = NEW(uint32_t, m->columns.count);
    memset(numbers, 0xFF, (size_t)m->columns.count * sizeof *numbers);
    for (slong i = 0; i < m->rows.count; i++)
        mark(m, numbers, m->rows.at[i]);
    for (slong i = 0; i < m->columns.count; i++) {
        const column *c = &m->columns.at[m->descending[i]];
        if (numbers[m->descending[i]] == UNREACHED || !c->reducible)
            continue;
        mark(m, numbers, c->reducer);
        numbers[m->descending[i]] = (uint32_t)r->reducible_count;
        reducers[r->reducible_count++] = c->reducer;
    }
    r->free_monomials = NEW(monomial, m->columns.count - r->reducible_count);
    for (slong i = 0; i < m->columns.count; i++) {
        const column *c = &m->columns.at[m->descending[i]];
        if (numbers[m->descending[i]] == UNREACHED || c->reducible)
            continue;
        numbers[m->descending[i]] = (uint32_t)(r->reducible_count + r->free_count);
        r->free_monomials[r->free_count++] = c->monomial;
    }
    return numbers;
}

static void copy_rows(reduction *r, const matrix *m, const uint32_t *numbers) {
    r->row_starts = NEW(slong, r->row_count + 1);
    for (slong i = 0; i < r->row_count; i++)
        r->row_starts[i + 1] = r->row_starts[i] + m->rows.at[i].length;
    r->row_terms = NEW(term, r->row_starts[r->row_count]);
    for (slong i = 0; i < r->row_count; i++)
        for (slong k = 0; k < m->rows.at[i].length; k++) {
            term t = m->terms.at[m->rows.at[i].start + k];
            r->row_terms[r->row_starts[i] + k] = (term){numbers[t.row], t.coefficient};
        }
}

/* Transposes each group of reducers by a counting sort. */
static void compile(reduction *r, const matrix *m, const uint32_t *numbers, const sparse_row *reducers) {
    slong columns = r->reducible_count + r->free_count;
    slong total = 0;
    for (slong i = 0; i < r->reducible_count; i++)
        total += reducers[i].length;
    r->term_count = total;
    r->terms = NEW(term, total + TERM_LOOKAHEAD);
    slong *places = NEW(slong, columns);
    slong written = 0;
    for (slong first = 0; first < r->reducible_count; first += GROUP) {
        slong end = FLINT_MIN(first + GROUP, r->reducible_count);
        memset(places + first, 0, (size_t)(columns - first) * sizeof *places);
        for (slong i = first; i < end; i++)
            for (slong k = 0; k < reducers[i].length; k++)
                places[numbers[m->terms.at[reducers[i].start + k].row]]++;
        for (slong c = first; c < columns; c++) {
            slong length = places[c];
            if (length > 0)
                PUSH(r->program, ((instruction){(uint32_t)c, (uint32_t)length}));
            places[c] = written;
            written += length;
        }
        for (slong i = first; i < end; i++)
            for (slong k = 0; k < reducers[i].length; k++) {
                term t = m->terms.at[reducers[i].start + k];
                r->terms[places[numbers[t.row]]++] = (term){(uint32_t)i, t.coefficient};
            }
    }
    flint_free(places);
}

void reduction_init(reduction *r, const matrix *whole, const index_list *rows) {
    matrix chosen = *whole;
    const matrix *m = &chosen;
    chosen.rows.count = rows ? rows->count : whole->rows.count;
    chosen.rows.at = NEW(sparse_row, chosen.rows.count);
    for (slong i = 0; i < chosen.rows.count; i++)
        chosen.rows.at[i] = whole->rows.at[rows ? rows->at[i] : i];
    *r = (reduction){.row_count = m->rows.count};
    sparse_row *reducers = NEW(sparse_row, m->columns.count);
    uint32_t *numbers = renumber(r, m, reducers);
    copy_rows(r, m, numbers);
    compile(r, m, numbers, reducers);
    flint_free(chosen.rows.at);
    flint_free(reducers);
    flint_free(numbers);
}

void reduction_clear(reduction *r) {
    flint_free(r->free_monomials);
    flint_free(r->row_starts);
    flint_free(r->row_terms);
    flint_free(r->program.at);
    flint_free(r->terms);
}

static void load_row(const reduction *r, const field *f, lanes *work, int width, slong row,
                     const lanes *pool) {
    for (slong k = r->row_starts[row]; k < r->row_starts[row + 1]; k++) {
        /* An input may name a monomial twice, once for each power of its parameter. */
        lanes *entry = work + (slong)r->row_terms[k].row * width;
        lanes_add(f, entry, entry, pool + r->row_terms[k].coefficient);
    }
}

typedef struct {
    const reduction *r;
    const field *f;
    const lanes *pool;
    lanes *dense;
    slong parts;
} reduction_job;

static void reduce_part(void *data, slong part) {
    const reduction_job *job = data;
    const reduction *r = job->r;
    slong columns = r->reducible_count + r->free_count;
    slong end = r->row_count * (part + 1) / job->parts;
    lanes *work = lanes_new(columns * pass_width(r->row_count));
    for (slong first = r->row_count * part / job->parts; first < end; first += PASS_WIDTH) {
        slong count = FLINT_MIN(PASS_WIDTH, end - first);
        int width = pass_width(count);
        for (slong j = 0; j < count; j++)
            load_row(r, job->f, work + j, width, first + j, job->pool);
        if (r->program.count > 0)
            job->f->kernel->run(&job->f->moduli, work, width, job->pool, r->program.at, r->program.count,
                                r->terms);
        for (slong c = 0; c < r->free_count; c++)
            lanes_copy(job->dense + c * r->row_count + first, work + (r->reducible_count + c) * width, count);
        if (first + count < end)
            lanes_zero(work, columns * width);
    }
    lanes_free(work);
}

lanes *reduction_run(const reduction *r, const field *f, const lanes *pool) {
    /* BLOCK spare columns let dense_echelon read whole blocks. */
    reduction_job job = {r, f, pool, lanes_new((r->free_count + BLOCK) * r->row_count),
                         r->row_count >= 2 * BLOCK ? field_threads(f, r->term_count * r->row_count) : 1};
    parallel_for((int)job.parts, job.parts, reduce_part, &job);
    return job.dense;
}
