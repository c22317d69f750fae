/* Finds the useful rows of a matrix from random linear forms on the reduced rows.
 *
 * A form is chosen on the irreducible columns and extended through the reducers, from the smallest monomial
 * up; its value on a row is then one short sum. So the work grows with the rank, not with the count of rows,
 * most of which reduce to zero. Forms are drawn until one shows nothing new. */
#include "solver/groebner/matrix.h"

/* The forms' values on the rows so far, in echelon form. */
typedef struct {
    slong row_count;
    index_list pivots;
    ARRAY(lanes *) values; /* for each pivot: 1 there, and 0 at the earlier pivots */
} sketch;

static void evaluate_row(const matrix *m, const field *f, lanes *forms, const lanes *pool, uint32_t target,
                         sparse_row row) {
    lanes_zero(forms + (slong)target * BLOCK, BLOCK);
    for (slong done = 0; done < row.length; done += MAX_UNREDUCED) {
        instruction step = {target, (uint32_t)FLINT_MIN(row.length - done, MAX_UNREDUCED)};
        f->kernel->run(&f->moduli, forms, BLOCK, pool, &step, 1, m->terms.at + row.start + done);
    }
}

/* Takes `values`. False if they are a combination of the earlier ones. */
static bool sketch_add(sketch *s, field *f, lanes *values) {
    for (slong k = 0; k < s->pivots.count; k++) {
        slong pivot = s->pivots.at[k];
        lanes factor;
        lanes_negate(f, &factor, values + pivot);
        lanes_addmul(f, values + pivot, s->values.at[k] + pivot, &factor, s->row_count - pivot);
    }
    slong pivot = 0;
    while (pivot < s->row_count && lanes_is_zero(f, values + pivot))
        pivot++;
    if (pivot == s->row_count) {
        lanes_free(values);
        return false;
    }
    lanes inverse;
    lanes_invert(f, &inverse, values + pivot);
    lanes_scale(f, values, values, &inverse, s->row_count);
    PUSH(s->pivots, pivot);
    PUSH(s->values, values);
    return s->pivots.count < s->row_count;
}

static int ascending(const void *a, const void *b) {
    return *(const slong *)a < *(const slong *)b ? -1 : 1;
}

void matrix_keep_independent_rows(matrix *m, field *f, const lanes *pool) {
    if (m->rows.count <= BLOCK)
        return;
    slong columns = m->columns.count;
    lanes *forms = lanes_new((columns + m->rows.count) * BLOCK);
    sketch s = {.row_count = m->rows.count};
    for (bool growing = true; growing;) {
        for (slong i = columns - 1; i >= 0; i--) {
            uint32_t index = m->descending[i];
            if (m->columns.at[index].reducible)
                evaluate_row(m, f, forms, pool, index, m->columns.at[index].reducer);
            else
                lanes_random(f, forms + (slong)index * BLOCK, BLOCK);
        }
        for (slong i = 0; i < s.row_count; i++)
            evaluate_row(m, f, forms, pool, (uint32_t)(columns + i), m->rows.at[i]);
        for (int j = 0; j < BLOCK && growing; j++) {
            lanes *values = lanes_new(s.row_count);
            for (slong i = 0; i < s.row_count; i++)
                values[i] = forms[(columns + i) * BLOCK + j];
            growing = sketch_add(&s, f, values);
        }
    }
    m->rows.count = s.pivots.count;
    if (s.pivots.count > 1)
        qsort(s.pivots.at, (size_t)s.pivots.count, sizeof(slong), ascending);
    for (slong k = 0; k < s.pivots.count; k++) {
        m->rows.at[k] = m->rows.at[s.pivots.at[k]];
        lanes_free(s.values.at[k]);
    }
    flint_free(s.pivots.at);
    flint_free(s.values.at);
    lanes_free(forms);
}
