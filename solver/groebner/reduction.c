/* Elimination looks left: a column gathers what the reducers before it contribute, so sums stay in registers
 * and are reduced once. Reducers are taken in groups whose multipliers stay in the cache. */
#include "solver/groebner/reduction.h"

enum { GROUP = 1024 };
_Static_assert((int)GROUP <= (int)MAX_UNREDUCED, "a group makes one instruction for each column");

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

void reduction_init(reduction *r, const matrix *m) {
    *r = (reduction){.row_count = m->rows.count};
    sparse_row *reducers = NEW(sparse_row, m->columns.count);
    uint32_t *numbers = renumber(r, m, reducers);
    copy_rows(r, m, numbers);
    compile(r, m, numbers, reducers);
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

lanes *reduction_run(const reduction *r, const field *f, const lanes *pool) {
    slong columns = r->reducible_count + r->free_count;
    /* BLOCK spare columns let dense_echelon read whole blocks. */
    lanes *dense = lanes_new((r->free_count + BLOCK) * r->row_count);
    lanes *work = lanes_new(columns * BLOCK);
    for (slong first = 0; first < r->row_count; first += BLOCK) {
        int width = (int)FLINT_MIN(BLOCK, r->row_count - first);
        if (first > 0)
            lanes_zero(work, columns * BLOCK);
        for (int j = 0; j < width; j++)
            for (slong k = r->row_starts[first + j]; k < r->row_starts[first + j + 1]; k++) {
                /* An input may name a monomial twice, once for each power of its parameter. */
                lanes *entry = work + (slong)r->row_terms[k].row * BLOCK + j;
                lanes_add(f, entry, entry, pool + r->row_terms[k].coefficient);
            }
        if (r->program.count > 0)
            f->kernel->run(&f->moduli, work, width, pool, r->program.at, r->program.count, r->terms);
        for (slong c = 0; c < r->free_count; c++)
            for (int j = 0; j < width; j++)
                dense[c * r->row_count + first + j] = work[(r->reducible_count + c) * BLOCK + j];
    }
    lanes_free(work);
    return dense;
}
