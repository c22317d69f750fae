/* The least common annihilator of eight sequences modulo one prime, by the algorithm of Feng and Tzeng. */
#pragma once

#include "solver/modular/field.h"

/* Each lane of `terms` is a sequence, and `f` has one prime in all lanes. If the sequences are generic, a
 * length of 9/8 of the degree, plus 2, is enough. Returns the degree. `out` has room for length + 1
 * coefficients, and gets the monic polynomial, ascending. */
slong annihilator_find(const field *f, uint64_t *out, const lanes *terms, slong length);
