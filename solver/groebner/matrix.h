/* One Macaulay matrix, by its shape alone: some rows to reduce, and a reducer for each column that has one.
 */
#pragma once

#include "solver/groebner/basis.h"
#include "solver/modular/field.h"

/* A pass over a matrix serves up to PASS_WIDTH vectors, and takes its sources in groups whose values then
 * fill half of a second-level cache. */
enum { PASS_WIDTH = 16, GROUP = 512 };
_Static_assert((int)GROUP <= (int)MAX_UNREDUCED, "a group makes one instruction for each target");

static inline int pass_width(slong vectors) {
    return (int)(vectors <= 2 ? vectors : FLINT_MIN((vectors + BLOCK - 1) / BLOCK * BLOCK, PASS_WIDTH));
}

/* A row's terms name a column and a place in the pool. A reducer's descend. */
typedef struct {
    slong start, length;
} sparse_row;

typedef struct {
    monomial monomial;
    bool reducible;
    sparse_row reducer; /* the column equals this sum of smaller ones */
} column;

typedef struct {
    basis *basis;
    ARRAY(term) terms;
    ARRAY(sparse_row) rows;
    ARRAY(column) columns;     /* in the order of discovery */
    ARRAY(uint32_t) column_of; /* by monomial: its column plus one, or 0 */
    uint32_t *descending;      /* the columns, from the largest monomial down */
} matrix;

void matrix_init(matrix *m, basis *b);
void matrix_clear(matrix *m);

/* Adds the row multiplier * (tail - lead), or without `with_lead` the tail alone. */
void matrix_add_row(matrix *m, const rule *r, monomial multiplier, bool with_lead);
void matrix_add_monomial_row(matrix *m, monomial only);
/* Adds the multiple of `r` with this lead: as the reducer of that column if it has none, or else as a row. */
void matrix_add_multiple(matrix *m, const rule *r, monomial lead);
/* Symbolic preprocessing: finds a reducer for each further column that has one, and sorts the columns. */
void matrix_close(matrix *m);
