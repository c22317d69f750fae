/* The common denominator of a few rationals, from barely more primes than their size.
 *
 * The vectors (d, n_1, ..., n_k) with n_i = d * r_i modulo every prime so far form a lattice, and the true
 * one is its shortest once the primes have (1 + 1/k) times its bits. Each new prime passes to a sublattice,
 * whose basis is reduced again. Floating point only steers the reduction: a vector is believed when it
 * satisfies the congruences of a prime that it was not built from. */
#pragma once

#include "solver/base/flint.h"

/* Twelve would save 4% more of the primes, at five times the cost. */
enum { LATTICE_ENTRIES = 8 };

typedef struct denominator_lattice denominator_lattice;

/* Only what the denominator has beyond `known` is sought. */
denominator_lattice *denominator_lattice_new(const fmpz_t known);
void denominator_lattice_free(denominator_lattice *lattice);
/* Whether it has found its denominator or given up, so that more primes are of no use. */
bool denominator_lattice_is_spent(const denominator_lattice *lattice);
/* Takes the rationals' residues at one more prime. True if that confirms a `denominator`, which is then a
 * multiple of the known one. */
bool denominator_lattice_add(denominator_lattice *lattice, fmpz_t denominator,
                             const mp_limb_t residues[LATTICE_ENTRIES], nmod_t mod);
