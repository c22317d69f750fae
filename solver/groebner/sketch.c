#include "solver/groebner/sketch.h"

/* Part of a row, whose sum goes to `target`: a reducer's column, or a row's place after the columns. */
typedef struct {
    instruction step;
    slong start;
} segment;

typedef ARRAY(segment) segment_list;

/* Cuts the rows so that each group of columns is read by all of them while it is in the cache. */
static segment_list plan_segments(const matrix *m, slong group) {
    slong columns = m->columns.count;
    uint32_t *heights = NEW(uint32_t, columns);
    ARRAY(segment) left = {0};
    for (slong i = 0; i < columns; i++) {
        uint32_t index = m->descending[columns - 1 - i];
        sparse_row reducer = m->columns.at[index].reducer;
        heights[index] = (uint32_t)i;
        if (m->columns.at[index].reducible)
            PUSH(left, ((segment){{index, (uint32_t)reducer.length}, reducer.start}));
    }
    for (slong i = 0; i < m->rows.count; i++)
        PUSH(left,
             ((segment){{(uint32_t)(columns + i), (uint32_t)m->rows.at[i].length}, m->rows.at[i].start}));
    segment_list plan = {0};
    for (slong limit = group; limit < columns + group; limit += group)
        for (segment *row = left.at; row < left.at + left.count; row++) {
            uint32_t end = row->step.length;
            while (row->step.length > 0 &&
                   heights[m->terms.at[row->start + row->step.length - 1].row] < limit)
                row->step.length--;
            for (uint32_t first = row->step.length; first < end; first += MAX_UNREDUCED)
                PUSH(plan, ((segment){{row->step.target, FLINT_MIN(end - first, MAX_UNREDUCED)},
                                      row->start + first}));
        }
    flint_free(heights);
    flint_free(left.at);
    return plan;
}

/* The forms' values on the rows so far, in echelon form. Here the lanes hold eight rows at one prime. */
typedef struct {
    field field;
    slong rows, length;
    index_list *pivots;
    ARRAY(lanes *) values; /* for each pivot: -1 there, and 0 at the earlier pivots */
} sketch;

static lanes entry_everywhere(const lanes *values, slong row) {
    lanes entry;
    for (int lane = 0; lane < LANES; lane++)
        entry.at[lane] = values[row / LANES].at[row % LANES];
    return entry;
}

/* Takes `values`. False if there is no need for more. */
static bool sketch_add(sketch *s, lanes *values) {
    for (slong k = 0; k < s->pivots->count; k++) {
        slong first = s->pivots->at[k] / LANES;
        lanes factor = entry_everywhere(values, s->pivots->at[k]);
        lanes_addmul(&s->field, values + first, s->values.at[k] + first, &factor, s->length - first);
    }
    slong pivot = 0;
    while (pivot < s->rows && values[pivot / LANES].at[pivot % LANES] == 0)
        pivot++;
    if (pivot == s->rows) {
        lanes_free(values);
        return false;
    }
    lanes factor = entry_everywhere(values, pivot);
    lanes_invert(&s->field, &factor, &factor);
    lanes_negate(&s->field, &factor, &factor);
    lanes_scale(&s->field, values, values, &factor, s->length);
    PUSH(*s->pivots, pivot);
    PUSH(s->values, values);
    return s->pivots->count < s->rows;
}

static int ascending(const void *a, const void *b) {
    return *(const slong *)a < *(const slong *)b ? -1 : 1;
}

/* Each lane carries another form. They are drawn until one shows nothing new. */
void sketch_select_rows(index_list *rows, const matrix *m, field *f, int lane, const lanes *pool) {
    slong columns = m->columns.count;
    sketch s = {.rows = m->rows.count, .length = (m->rows.count + LANES - 1) / LANES, .pivots = rows};
    field_init_uniform(&s.field, f->moduli.prime.at[lane], random_next(&f->random));
    segment_list plan = plan_segments(m, 2 * GROUP);
    rows->count = 0;
    for (bool growing = true; growing;) {
        int width = rows->count < LANES * PASS_WIDTH ? BLOCK : 2 * BLOCK;
        lanes *forms = lanes_new((columns + s.rows) * width);
        for (slong c = 0; c < columns; c++)
            if (!m->columns.at[c].reducible)
                lanes_random(&s.field, forms + c * width, width);
        for (const segment *part = plan.at; part < plan.at + plan.count; part++)
            f->kernel->run_scalars(&s.field.moduli, forms, width, pool->at + lane, &part->step, 1,
                                   m->terms.at + part->start);
        for (int j = 0; j < width * LANES && growing; j++) {
            lanes *values = lanes_new(s.length);
            for (slong i = 0; i < s.rows; i++)
                values[i / LANES].at[i % LANES] = forms[(columns + i) * width + j / LANES].at[j % LANES];
            growing = sketch_add(&s, values);
        }
        lanes_free(forms);
    }
    if (rows->count > 1)
        qsort(rows->at, (size_t)rows->count, sizeof(slong), ascending);
    for (slong k = 0; k < s.values.count; k++)
        lanes_free(s.values.at[k]);
    flint_free(s.values.at);
    flint_free(plan.at);
}

/* A random form that vanishes on the echelon form must vanish on every row. */
bool sketch_confirms(const matrix *m, field *f, const lanes *pool, const reduction *r, const lanes *echelon,
                     const bool *is_pivot) {
    slong columns = m->columns.count;
    lanes *form = lanes_new(columns + m->rows.count);
    lanes *sums = lanes_new(r->row_count);
    for (slong c = 0; c < columns; c++)
        if (!m->columns.at[c].reducible)
            lanes_random(f, form + c, 1);
    for (slong c = 0; c < r->free_count; c++)
        if (!is_pivot[c])
            lanes_addmul(f, sums, echelon + c * r->row_count,
                         form + m->column_of.at[r->free_monomials[c]] - 1, r->row_count);
    for (slong c = 0, row = 0; c < r->free_count; c++)
        if (is_pivot[c])
            lanes_negate(f, form + m->column_of.at[r->free_monomials[c]] - 1, sums + row++);
    segment_list plan = plan_segments(m, columns + 1);
    for (const segment *part = plan.at; part < plan.at + plan.count; part++)
        f->kernel->run(&f->moduli, form, 1, pool, &part->step, 1, m->terms.at + part->start);
    bool confirmed = true;
    for (slong i = 0; i < m->rows.count; i++)
        confirmed = confirmed && lanes_is_zero(f, form + columns + i);
    flint_free(plan.at);
    lanes_free(form);
    lanes_free(sums);
    return confirmed;
}
