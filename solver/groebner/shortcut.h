/* Sometimes a long computation ends in a few short polynomials of lower degree than any input, as when the
 * singular points of a sum of squares give back the squares. Added to the input, they make every replay
 * cheap. */
#pragma once

#include "solver/groebner/f4.h"

/* Appends those polynomials, if the trace is long and its own primes are enough to reconstruct them. */
void shortcut_find(poly_list *out, const f4_trace *trace, const field *f, const poly_list *equations,
                   const ring *r, f4_variables variables);
