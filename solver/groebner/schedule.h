/* The order in which a matrix's reducers are applied, and the groups that are applied together. */
#pragma once

#include "solver/groebner/matrix.h"

/* A pass over the reducers serves up to PASS_WIDTH rows. The multipliers of a group then fit the first level
 * of the cache if it has DENSE_GROUP members, and the second if it has GROUP. */
enum { PASS_WIDTH = MAX_WIDTH, DENSE_GROUP = 32, GROUP = MAX_SOURCES };

/* Only the columns that some rows can reach are listed. */
typedef struct {
    index_list reducible; /* each comes after those whose reducer has a term in it */
    index_list group_ends;
    index_list free; /* descending */
} schedule;

void schedule_init(schedule *s, const matrix *m, const sparse_row *rows, slong count);
void schedule_clear(schedule *s);
