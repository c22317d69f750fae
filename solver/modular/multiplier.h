/* Repeated products by one element of a quotient, and what its powers give. */
#pragma once

#include "solver/modular/quotient.h"

/* The arrays have `degree` entries each, prepared for the kernel. */
typedef struct {
    const field *f;
    slong degree;
    lanes *factor, *modulus;
    lanes *series; /* of factor / modulus at infinity */
} multiplier;

void multiplier_init(multiplier *m, const field *f, const quotient *q, const lanes *factor);
void multiplier_clear(multiplier *m);
/* out = a * factor. `out` may be `a`. */
void multiplier_apply(const multiplier *m, lanes *out, const lanes *a);

/* For each of `count` linear forms, given by their numerators, its values at g^0 .. g^(length-1). */
lanes *quotient_project_powers(const field *f, const quotient *q, const lanes *g, const lanes *numerators,
                               slong count, slong length);
/* The product of (t - g(root)) over the roots, less its leading coefficient. */
void quotient_characteristic(field *f, const quotient *q, lanes *out, const lanes *g);
