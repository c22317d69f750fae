/* A quick proof that a polynomial is nowhere negative, by factoring and completing squares. */
#pragma once

#include "solver/algebra/transform.h"

/* True is a proof. False means only that none was found. */
bool is_plainly_nonnegative(const poly *p, const ring *r);
