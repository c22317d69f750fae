/* One Macaulay matrix, by its shape alone: some rows to reduce, and a reducer for each column that has one.
 */
#pragma once

#include "solver/groebner/basis.h"
#include "solver/groebner/pool.h"

#define NO_COLUMN UINT32_MAX

/* The columns of the terms are listed from `start`, and their coefficients are the pool's vector `number`. */
typedef struct {
    slong start;
    uint32_t length, number;
    monomial multiplier;
    uint32_t lead; /* a column to subtract, or NO_COLUMN */
    bool is_input; /* then the terms may be in any order, and repeat a column; otherwise they descend */
} sparse_row;

typedef struct {
    monomial monomial;
    bool reducible;
    sparse_row reducer; /* the column equals this sum of smaller ones */
} column;

typedef struct {
    basis *basis;
    ARRAY(uint32_t) terms;
    struct listed_tail *listed;     /* a cache, so that like multiples of a family share their terms */
    struct known_product *products; /* a cache of the columns of terms */
    uint32_t listed_mask, product_mask;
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
