/* A matrix at one prime, for many products with vectors. The lanes hold eight of its rows, a panel, which
 * keeps only the columns where one of them is nonzero. One prime's matrix is small enough for the cache. */
#pragma once

#include "solver/base/memory.h"
#include "solver/modular/field.h"

typedef struct {
    slong rows[LANES]; /* -1 for none */
    slong start, end;  /* of its entries */
} panel;

/* Where the entries are. It serves for all primes. */
typedef struct {
    slong row_count, column_count;
    ARRAY(panel) panels;
    ARRAY(uint32_t) columns; /* for each entry */
    uint32_t *places;        /* for each entry: the place in a vector that it multiplies */
    slong *slots;            /* for each row: its place in a product */
} panel_layout;

/* `dense` has row i of column c at c * rows + i, and column c multiplies a vector's value at places[c]. An
 * entry that is zero in all live lanes is taken to be zero at every prime. */
void panel_layout_init(panel_layout *layout, const field *f, const lanes *dense, slong rows, slong columns,
                       const slong *places);
void panel_layout_clear(panel_layout *layout);

/* Sets layout->columns.count entries from one lane of such a matrix. */
void panels_load(const panel_layout *layout, const field *f, lanes *entries, const lanes *dense, int lane);

/* Sets one value of `product` for each panel. `f` has that lane's prime throughout, and `vector` is prepared
 * for its kernel. Alternating `backward` reuses the panels that are still in the cache. */
void panels_multiply(const panel_layout *layout, const field *f, lanes *product, const lanes *entries,
                     const uint64_t *vector, bool backward);
