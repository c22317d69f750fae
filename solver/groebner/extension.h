/* The order in which linear forms are extended through the rows of a matrix, at one prime. */
#pragma once

#include "solver/groebner/matrix.h"

/* The forms' values on this many columns fit the first level of the cache. */
enum { STRIP = 64 };

/* Part of a row, whose sum goes to `target`: a reducer's column, or a row's place after the columns. */
typedef struct {
    instruction step;
    const uint32_t *terms;
    const uint64_t *coefficients; /* prepared, with room to fetch a strip ahead */
} segment;

typedef ARRAY(segment) segment_list;

typedef struct {
    segment_list segments; /* a column's sum is complete before a segment reads it */
    lanes *storage;        /* the coefficients, copied out of the lanes to fit the caches */
} extension;

extension extension_plan(const matrix *m, const field *f, const coefficient_pool *pool, int lane);
void extension_clear(extension *e);

static inline slong lanes_for(slong scalars) {
    return (scalars + LANES - 1) / LANES;
}
