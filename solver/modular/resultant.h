/* The resultant of two polynomials in one variable. */
#pragma once

#include "solver/modular/field.h"

/* Up to a sign that depends on the degrees of the remainders. The coefficients ascend, and the last of `b` is
 * not zero. Kills the lanes where a remainder has a lower degree than in another. */
lanes lanes_resultant(field *f, const lanes *a, slong a_degree, const lanes *b, slong b_degree);
