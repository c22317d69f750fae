#include "solver/zerodim/point_matrix.h"

#include <stdatomic.h>

static bool is_zero_element(const field *f, const quotient *q, const lanes *a) {
    for (slong i = 0; i < q->degree; i++)
        if (!lanes_is_zero(f, a + i))
            return false;
    return true;
}

typedef struct {
    field field;
    modular_points points;
    slong rows, columns;
    lanes **entries;
} modular_matrix;

typedef struct {
    modular_matrix *m;
    const poly *polynomials;
    const ring *ring;
    atomic_uint live; /* the primes that divide no denominator */
} evaluation;

static void evaluate_entry(void *data, slong index) {
    evaluation *job = data;
    field f = job->m->field;
    job->m->entries[index] =
        modular_points_evaluate(&f, &job->m->points, job->polynomials + index, job->ring);
    job->live &= f.live;
}

static void evaluate(modular_matrix *m, const poly *polynomials, const ring *r) {
    evaluation job = {m, polynomials, r, m->field.live};
    parallel_for(modular_points_threads(&m->field, &m->points), m->rows * m->columns, evaluate_entry, &job);
    m->field.live = job.live;
}

typedef struct {
    const modular_matrix *m;
    slong row, column;
    const lanes *inverse;
} pivot;

static void eliminate_in_column(void *data, slong index) {
    const pivot *p = data;
    const modular_matrix *m = p->m;
    const quotient *q = &m->points.q;
    slong j = p->column + 1 + index;
    lanes *scaled = m->entries[p->row * m->columns + j];
    lanes *product = lanes_new(q->degree);
    quotient_mul(&m->field, q, scaled, scaled, p->inverse);
    for (slong i = 0; i < m->rows; i++) {
        if (i == p->row)
            continue;
        lanes *entry = m->entries[i * m->columns + j];
        quotient_mul(&m->field, q, product, m->entries[i * m->columns + p->column], scaled);
        for (slong k = 0; k < q->degree; k++)
            lanes_sub(&m->field, entry + k, entry + k, product + k);
    }
    lanes_free(product);
}

static bool eliminate(modular_matrix *m, slong row, slong column) {
    lanes *inverse = quotient_inverse(&m->field, &m->points.q, m->entries[row * m->columns + column]);
    if (!inverse)
        return false;
    parallel_for(modular_points_threads(&m->field, &m->points), m->columns - column - 1, eliminate_in_column,
                 &(pivot){m, row, column, inverse});
    lanes_free(inverse);
    return true;
}

/* Gauss-Jordan in the point's number field, modulo eight primes. */
void point_matrix_echelon(context *ctx, echelon_pattern *out, const point *p, const poly *matrix, slong rows,
                          slong columns) {
    modular_matrix m = {.rows = rows, .columns = columns, .entries = NEW(lanes *, rows * columns)};
    field_init_random(&m.field, ctx);
    parametrization_reduce(p->source, &m.field, &m.points);
    evaluate(&m, matrix, &p->source->ring);
    *out = (echelon_pattern){.last_is_zero = NEW(bool, rows)};
    bool *used = NEW(bool, rows);
    for (slong column = 0; column < columns; column++) {
        slong row = 0;
        while (row < rows &&
               (used[row] || is_zero_element(&m.field, &m.points.q, m.entries[row * columns + column])))
            row++;
        if (row == rows)
            continue;
        if (!eliminate(&m, row, column))
            m.field.live = 0;
        used[row] = true;
        PUSH(out->rows, row);
        PUSH(out->columns, column);
    }
    for (slong k = 0; k < out->rows.count; k++)
        out->last_is_zero[k] =
            is_zero_element(&m.field, &m.points.q, m.entries[(out->rows.at[k] + 1) * columns - 1]);
    if (!m.field.live)
        failure_set(&ctx->error, FAILURE_INTERNAL, "a rank could not be decided");
    for (slong i = 0; i < rows * columns; i++)
        lanes_free(m.entries[i]);
    flint_free(m.entries);
    flint_free(used);
    modular_points_clear(&m.points);
}

void echelon_pattern_clear(echelon_pattern *pattern) {
    flint_free(pattern->rows.at);
    flint_free(pattern->columns.at);
    flint_free(pattern->last_is_zero);
}

void point_matrix_solve(arb_ptr solution, point *p, const poly *matrix, slong columns,
                        const echelon_pattern *pattern, slong bits) {
    slong rank = pattern->rows.count;
    arb_mat_t a, b, x;
    arb_mat_init(a, rank, rank);
    arb_mat_init(b, rank, 1);
    arb_mat_init(x, rank, 1);
    bool accurate = rank == 0;
    for (slong accuracy = bits + 32; !accurate; accuracy *= 2) {
        for (slong i = 0; i < rank; i++) {
            const poly *row = matrix + pattern->rows.at[i] * columns;
            for (slong j = 0; j < rank; j++)
                point_evaluate(arb_mat_entry(a, i, j), p, row + pattern->columns.at[j], accuracy);
            point_evaluate(arb_mat_entry(b, i, 0), p, row + columns - 1, accuracy);
        }
        accurate = arb_mat_solve(x, a, b, accuracy);
        for (slong i = 0; accurate && i < rank; i++) {
            arb_set(solution + i, arb_mat_entry(x, i, 0));
            if (pattern->last_is_zero[i])
                arb_zero(solution + i);
            accurate = arb_rel_accuracy_bits(solution + i) >= bits;
        }
    }
    arb_mat_clear(a);
    arb_mat_clear(b);
    arb_mat_clear(x);
}
