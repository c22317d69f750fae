/* The shortest linear recurrence of a sequence, by the algorithm of Berlekamp and Massey. */
#pragma once

#include "solver/modular/field.h"

/* Polynomials are ascending, with degree + 1 coefficients, and each is known up to a factor. */
typedef struct {
    lanes miss;     /* of `earlier`, at the term that refuted it; 1 if the sequence is zero */
    lanes *earlier; /* the last recurrence of a lower degree */
    lanes *minimal;
    slong degree; /* the greatest in any live lane; in a lane with less, `minimal` has no top coefficient */
} recurrence;

/* The sequence must be twice as long as the degree. */
void recurrence_find(const field *f, recurrence *out, const lanes *sequence, slong length);
void recurrence_clear(recurrence *r);
