/* Extends linear forms from the irreducible columns of a matrix to all its columns and rows, at one prime. */
#pragma once

#include "solver/groebner/matrix.h"

typedef ARRAY(struct segment) segment_list;

/* Rows are cut into segments, which are summed in stages. A stage begins with a run that completes a group of
 * columns. Then each band of rows has a run that reads the group, and that depends on no other band. A last
 * run holds the inputs, whose terms are in no order. */
typedef struct {
    segment_list segments;
    index_list run_starts; /* and the end of the last run */
    slong stage_count, band_count;
    slong term_count;
    lanes *storage; /* the coefficients, copied out of the lanes to fit the caches */
} extension;

extension extension_plan(const matrix *m, const field *f, const coefficient_pool *pool, int lane);
void extension_clear(extension *e);

/* `forms` has `width` prepared values for each column and then for each row, which are 0 where unknown. The
 * field has the lane's prime throughout; if it is abandoned, so is the work. */
void extension_run(const extension *e, const field *f, lanes *forms, int width);
