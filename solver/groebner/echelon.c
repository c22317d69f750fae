/* Gauss-Jordan elimination that goes through the columns once. The row operations so far are kept as a square
 * matrix, so each column costs a product with it and its sums are reduced once. */
#include "solver/groebner/reduction.h"

/* Rows are permuted so that the pivot rows come first. Row i of the transformation has entries in the first
 * `rank` columns, and for i >= rank also a 1 on the diagonal, which is not stored. */
typedef struct {
    slong rows, rank;
    lanes *transformation;
    slong *order;
    lanes *permuted; /* BLOCK columns */
} elimination;

static void permute(const elimination *e, lanes *out, const lanes *entries) {
    for (slong i = 0; i < e->rows; i++)
        out[i] = entries[e->order[i]];
}

static void transform_column(const elimination *e, const field *f, lanes *entries, slong rows) {
    permute(e, e->permuted, entries);
    for (slong i = 0; i < rows; i += BLOCK) {
        lanes sums[BLOCK];
        f->kernel->dot_block(&f->moduli, sums, e->permuted, e->transformation + i * e->rows, e->rows,
                             e->rank);
        lanes_copy(entries + i, sums, FLINT_MIN(BLOCK, rows - i));
    }
    for (slong i = e->rank; i < rows; i++)
        lanes_add(f, entries + i, entries + i, e->permuted + i);
    lanes_zero(entries + rows, e->rows - rows);
}

/* For columns that are known to hold no pivot. */
static void transform_block(const elimination *e, const field *f, lanes *entries, slong columns) {
    for (int j = 0; j < BLOCK; j++)
        permute(e, e->permuted + j * e->rows, entries + j * e->rows);
    lanes_zero(entries, columns * e->rows);
    for (slong i = 0; i < e->rank; i++) {
        lanes sums[BLOCK];
        f->kernel->dot_block(&f->moduli, sums, e->transformation + i * e->rows, e->permuted, e->rows,
                             e->rank);
        for (slong j = 0; j < columns; j++)
            entries[j * e->rows + i] = sums[j];
    }
}

static void swap_lanes(lanes *a, lanes *b, slong count) {
    for (slong i = 0; i < count; i++) {
        lanes swapped = a[i];
        a[i] = b[i];
        b[i] = swapped;
    }
}

static void take_pivot(elimination *e, field *f, lanes *entries, slong row) {
    slong k = e->rank++;
    lanes *pivot_row = e->transformation + k * e->rows;
    swap_lanes(pivot_row, e->transformation + row * e->rows, k);
    swap_lanes(entries + k, entries + row, 1);
    slong original = e->order[row];
    e->order[row] = e->order[k];
    e->order[k] = original;
    lanes_invert(f, pivot_row + k, entries + k);
    lanes_scale(f, pivot_row, pivot_row, pivot_row + k, k);
    for (slong i = 0; i < e->rows; i++) {
        if (i == k || lanes_is_zero(f, entries + i))
            continue;
        lanes factor;
        lanes_negate(f, &factor, entries + i);
        lanes_addmul(f, e->transformation + i * e->rows, pivot_row, &factor, k + 1);
    }
}

slong dense_echelon(field *f, lanes *dense, slong rows, slong columns, bool *is_pivot, bool learning) {
    elimination e = {rows, 0, lanes_new((rows + BLOCK) * rows), NEW(slong, rows), lanes_new(BLOCK * rows)};
    for (slong i = 0; i < rows; i++)
        e.order[i] = i;
    for (slong c = 0; c < columns;) {
        lanes *entries = dense + c * rows;
        slong plain = 0;
        while (plain < BLOCK && c + plain < columns && (learning ? e.rank == rows : !is_pivot[c + plain]))
            plain++;
        if (plain > 1) {
            transform_block(&e, f, entries, plain);
            c += plain;
            continue;
        }
        transform_column(&e, f, entries, plain ? e.rank : rows);
        slong row = e.rank;
        while (row < rows && lanes_is_zero(f, entries + row))
            row++;
        if (learning)
            is_pivot[c] = row < rows;
        if (row < rows)
            take_pivot(&e, f, entries, row);
        else if (is_pivot[c])
            f->live = 0;
        c++;
    }
    lanes_free(e.transformation);
    flint_free(e.order);
    lanes_free(e.permuted);
    return e.rank;
}
