/* The arithmetic of one matrix, compiled so that it can be run again at other primes. */
#pragma once

#include "solver/groebner/schedule.h"

/* Columns are renumbered: the reducible ones that the rows can reach, as they are scheduled, then the free
 * ones, descending. */
typedef struct {
    slong reducible_count, free_count;
    monomial *free_monomials;
    slong row_count;
    sparse_row *rows;
    uint32_t *row_terms;
    uint32_t *reducers;    /* their numbers in the pool */
    row_program *programs; /* one for each group of them */
    slong group_count;
    slong term_count; /* of all reducers */
} reduction;

/* For the rows of `m` that are listed, or for all if `rows` is NULL. */
void reduction_init(reduction *r, const matrix *m, const index_list *rows, int threads);
void reduction_clear(reduction *r);

/* The reduced rows as a new dense matrix, by columns: row i of free column c is at c * row_count + i. */
lanes *reduction_run(const reduction *r, const field *f, const coefficient_pool *pool);

/* Brings such a matrix to reduced echelon form, and returns its rank. Row k then has its 1 in the k-th pivot
 * column; the pivot columns themselves are left undefined. When `learning` it sets `is_pivot`, which starts
 * false. Otherwise it follows it, and kills the lanes that cannot. */
slong dense_echelon(field *f, lanes *dense, slong rows, slong columns, bool *is_pivot, bool learning);
