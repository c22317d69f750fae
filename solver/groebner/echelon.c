/* Gauss-Jordan elimination in place. The row operations of up to PANEL pivots are gathered, and then applied
 * to all later columns at once, so that sums are long and are reduced once. */
#include "solver/groebner/reduction.h"

/* The k-th pending operation adds to each row i the row `first + k` times panel[i * PANEL + k]. */
typedef struct {
    field *f;
    lanes *dense;
    slong rows, columns;
    slong first, pending;
    lanes *panel;
    slong next; /* the columns from here on have seen none of the pending operations */
} elimination;

static void update_block(const elimination *e, lanes *block) {
    if (e->pending == 0)
        return;
    const field *f = e->f;
    lanes pivots[BLOCK * PANEL]; /* the pivot rows' entries, each as its own operation finds it */
    for (slong k = 0; k < e->pending; k++) {
        for (slong j = 0; j < BLOCK; j++)
            pivots[j * PANEL + k] = block[j * e->rows + e->first + k];
        if (k > 0)
            f->kernel->update(&f->moduli, pivots + k, PANEL, e->panel + (e->first + k) * PANEL, 1, pivots, k);
    }
    f->kernel->update(&f->moduli, block, e->rows, e->panel, e->rows, pivots, e->pending);
}

static void update_later_block(void *data, slong index) {
    const elimination *e = data;
    update_block(e, e->dense + (e->next + index * BLOCK) * e->rows);
}

static void flush(elimination *e) {
    int threads = threads_for(e->f->threads, 4 * (e->columns - e->next) * e->rows * e->pending);
    parallel_for(threads, (e->columns - e->next + BLOCK - 1) / BLOCK, update_later_block, e);
    e->first += e->pending;
    e->pending = 0;
}

static void swap_lanes(lanes *a, lanes *b, slong count, slong step) {
    for (slong i = 0; a != b && i < count * step; i += step) {
        lanes swapped = a[i];
        a[i] = b[i];
        b[i] = swapped;
    }
}

/* Records the operation, and applies it to the rest of the current block. */
static void take_pivot(elimination *e, slong c, slong row) {
    field *f = e->f;
    slong rank = e->first + e->pending;
    lanes *entries = e->dense + c * e->rows;
    swap_lanes(entries + rank, entries + row, e->columns - c, e->rows);
    swap_lanes(e->panel + rank * PANEL, e->panel + row * PANEL, e->pending, 1);
    lanes factor;
    lanes_invert(f, &factor, entries + rank);
    lanes_negate(f, &factor, &factor);
    lanes_sub(f, entries + rank, entries + rank, &f->moduli.one);
    lanes_scale(f, entries, entries, &factor, e->rows);
    for (slong i = 0; i < e->rows; i++)
        e->panel[i * PANEL + e->pending] = entries[i];
    e->pending++;
    for (lanes *later = entries + e->rows; later < e->dense + e->next * e->rows; later += e->rows) {
        factor = later[rank];
        lanes_addmul(f, later, entries, &factor, e->rows);
    }
}

slong dense_echelon(field *f, lanes *dense, slong rows, slong columns, bool *is_pivot, bool learning) {
    elimination e = {f, dense, rows, columns, .panel = lanes_new(rows * PANEL)};
    while (e.next < columns && e.first + e.pending < rows && !field_is_abandoned(f)) {
        if (e.pending + BLOCK > PANEL)
            flush(&e);
        slong c = e.next;
        update_block(&e, dense + c * rows);
        for (e.next = FLINT_MIN(c + BLOCK, columns); c < e.next; c++) {
            if (!learning && !is_pivot[c])
                continue;
            slong row = e.first + e.pending;
            while (row < rows && lanes_is_zero(f, dense + c * rows + row))
                row++;
            if (learning)
                is_pivot[c] = row < rows;
            if (row < rows)
                take_pivot(&e, c, row);
            else if (is_pivot[c])
                f->live = 0;
        }
    }
    flush(&e);
    lanes_free(e.panel);
    return e.first;
}
