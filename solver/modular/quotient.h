/* The ring F[t]/(q) in lanes, and linear forms on it.
 *
 * An element is `degree` coefficients, ascending. A linear form u is its sequence u(1), u(t), u(t^2), ...,
 * whose generating series is a fraction over q. Berlekamp-Massey then gives minimal polynomials and
 * inverses. */
#pragma once

#include "solver/modular/field.h"

typedef struct {
    slong degree;
    lanes *modulus; /* monic, degree + 1 coefficients */
} quotient;

/* Divides by the leading coefficient. */
void quotient_init(field *f, quotient *q, const lanes *modulus, slong degree);
void quotient_clear(quotient *q);

/* Makes `q` from the minimal polynomial of a sequence, which must be twice as long as that one's degree.
 * Unless `inverse` is NULL, it is set to a new element: the inverse of the sequence's numerator. */
void quotient_from_sequence(field *f, quotient *q, lanes **inverse, const lanes *sequence, slong length);

void quotient_reduce(const field *f, const quotient *q, lanes *out, const lanes *a, slong length);
/* The modulus divided by one of its factors. */
void quotient_cofactor(const field *f, quotient *out, const quotient *q, const quotient *factor);
/* The greatest common divisor of the modulus and an element. Kills the lanes where it is larger. */
void quotient_gcd(field *f, quotient *out, const quotient *q, const lanes *a);
/* The denominator of a / modulus in lowest terms. */
void quotient_denominator(field *f, quotient *out, const quotient *q, const lanes *a);
/* `out` may be an operand. */
void quotient_mul(const field *f, const quotient *q, lanes *out, const lanes *a, const lanes *b);
/* The derivative of the modulus, as a new element. As a numerator it stands for the trace. */
lanes *quotient_derivative(const field *f, const quotient *q);
/* The inverse as a new element, or NULL if there is none. */
lanes *quotient_inverse(field *f, const quotient *q, const lanes *a);

/* The sequence s with numerator / modulus = s_0/t + s_1/t^2 + ..., and back. */
void quotient_expand(const field *f, const quotient *q, lanes *sequence, slong length,
                     const lanes *numerator);
void quotient_numerator(const field *f, const quotient *q, lanes *numerator, const lanes *sequence);
/* The sums of the roots' powers, as a new sequence. */
lanes *quotient_power_sums(const field *f, const quotient *q, slong length);
