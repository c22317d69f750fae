/* Gaussian elimination in place: downward on all columns, then upward on those without a pivot. A pivot's
 * column keeps its multipliers. The row operations of up to PANEL pivots are applied together, so that sums
 * are long and are reduced once, and without the multipliers that are zero, which are often half. */
#include "solver/groebner/reduction.h"

typedef struct {
    field *f;
    lanes *dense;
    slong rows, columns;
    slong rank;
    lanes **multipliers; /* for each pivot: its column */
    row_program program; /* the operations of some consecutive pivots */
    lanes *coefficients;
    slong term_count;
    index_list targets; /* the columns that the program is for */
} elimination;

static void begin_program(elimination *e, slong first, slong end) {
    e->program.first = first;
    e->program.count = end - first;
    e->program.length = e->term_count = 0;
}

/* Adds to a row the multiples of the pivots' rows from `first` to before `end`. */
static void add_instruction(elimination *e, slong row, slong first, slong end) {
    slong start = e->term_count;
    for (slong k = first; k < end; k++)
        if (!lanes_is_zero(e->f, e->multipliers[k] + row)) {
            e->coefficients[e->term_count] = e->multipliers[k][row];
            e->program.terms[e->term_count++] = (uint16_t)(k - e->program.first);
        }
    slong length = e->term_count - start;
    e->f->kernel->prepare(e->coefficients + start, e->coefficients + start, length);
    if (length > 0)
        e->program.instructions[e->program.length++] = (instruction){(uint32_t)row, (uint32_t)length};
}

static void plan_downward(elimination *e, slong first) {
    if (e->program.first == first && e->program.count == e->rank - first)
        return;
    begin_program(e, first, e->rank);
    for (slong row = first + 1; row < e->rows; row++)
        add_instruction(e, row, first, FLINT_MIN(row, e->rank));
}

/* It ends by dividing the pivots' rows by their pivots. */
static void plan_upward(elimination *e, slong first, slong end) {
    begin_program(e, first, end);
    for (slong row = end - 2; row >= 0; row--)
        add_instruction(e, row, FLINT_MAX(row + 1, first), end);
    for (slong row = first; row < end; row++)
        add_instruction(e, row, row, row + 1);
}

/* The spare columns fill the last block. */
static void update_block(void *data, slong block) {
    const elimination *e = data;
    lanes *columns[BLOCK];
    for (slong j = 0, k = block * BLOCK; j < BLOCK; j++, k++)
        columns[j] = e->dense + (k < e->targets.count ? e->targets.at[k] : e->columns + j) * e->rows;
    e->f->kernel->update(&e->f->moduli, columns, &e->program, e->coefficients);
}

/* Runs the program on the columns from `first` to before `end`, but for those to `skip`, which may be NULL.
 */
static void update_columns(elimination *e, slong first, slong end, const bool *skip) {
    e->targets.count = 0;
    for (slong c = first; e->program.length > 0 && c < end; c++)
        if (!skip || !skip[c])
            PUSH(e->targets, c);
    slong blocks = (e->targets.count + BLOCK - 1) / BLOCK;
    parallel_for(blocks > 1 ? threads_for(e->f->threads, 4 * e->targets.count * e->term_count) : 1, blocks,
                 update_block, e);
}

static void swap_lanes(lanes *a, lanes *b) {
    lanes swapped = *a;
    *a = *b;
    *b = swapped;
}

/* The columns before `end` get the operation at once. The pivots from `first` on are still to be applied to
 * the others. */
static void take_pivot(elimination *e, slong c, slong row, slong first, slong end) {
    field *f = e->f;
    slong rank = e->rank++;
    for (slong k = first; row != rank && k < rank; k++)
        swap_lanes(e->multipliers[k] + rank, e->multipliers[k] + row);
    for (slong later = c; row != rank && later < e->columns; later++)
        swap_lanes(e->dense + later * e->rows + rank, e->dense + later * e->rows + row);
    lanes *entries = e->multipliers[rank] = e->dense + c * e->rows;
    lanes factor;
    lanes_invert(f, &factor, entries + rank);
    lanes_negate(f, &factor, &factor);
    lanes_sub(f, entries + rank, entries + rank, &f->moduli.one); /* a row adds 1 / pivot - 1 times itself */
    lanes_scale(f, entries, entries, &factor, e->rows);
    for (lanes *later = entries + e->rows; later < e->dense + end * e->rows; later += e->rows)
        lanes_addmul(f, later + rank + 1, entries + rank + 1, later + rank, e->rows - rank - 1);
}

static void eliminate_downward(elimination *e, bool *is_pivot, bool learning) {
    field *f = e->f;
    slong first = 0; /* the pivots from here on are pending for the columns from `c` on */
    for (slong c = 0; c < e->columns && first < e->rows && !field_is_abandoned(f);) {
        plan_downward(e, first);
        if (e->rank - first + BLOCK > PANEL || e->rank == e->rows) {
            update_columns(e, c, e->columns, NULL);
            first = e->rank;
            continue;
        }
        slong end = FLINT_MIN(c + BLOCK, e->columns);
        for (update_columns(e, c, end, NULL); c < end; c++) {
            if (!learning && !is_pivot[c])
                continue;
            slong row = e->rank;
            while (row < e->rows && lanes_is_zero(f, e->dense + c * e->rows + row))
                row++;
            if (learning)
                is_pivot[c] = row < e->rows;
            if (row < e->rows)
                take_pivot(e, c, row, first, end);
            else if (is_pivot[c])
                f->live = 0;
        }
    }
}

/* A pivot's row is zero to the left of it. */
static void eliminate_upward(elimination *e, const bool *is_pivot) {
    for (slong end = e->rank; end > 0 && !field_is_abandoned(e->f); end -= PANEL) {
        slong first = FLINT_MAX(end - PANEL, 0);
        plan_upward(e, first, end);
        update_columns(e, (e->multipliers[first] - e->dense) / e->rows, e->columns, is_pivot);
    }
}

slong dense_echelon(field *f, lanes *dense, slong rows, slong columns, bool *is_pivot, bool learning) {
    slong most_terms = rows * FLINT_MIN(rows, PANEL);
    elimination e = {
        f,
        dense,
        rows,
        columns,
        .multipliers = NEW(lanes *, rows),
        .program = {.instructions = NEW(instruction, rows + PANEL), .terms = NEW(uint16_t, most_terms)},
        .coefficients = lanes_new_unset(most_terms)};
    eliminate_downward(&e, is_pivot, learning);
    eliminate_upward(&e, is_pivot);
    flint_free(e.multipliers);
    flint_free(e.program.instructions);
    flint_free(e.program.terms);
    flint_free(e.targets.at);
    lanes_free(e.coefficients);
    return e.rank;
}
