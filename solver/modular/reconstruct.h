/* Rational reconstruction of a vector with a common denominator, resumed as primes arrive.
 *
 * Entries are taken in order, each multiplied by the denominator found so far. Most are then integers, and
 * need half the primes of a fraction. A vector of several strands is taken across them: their first entries,
 * then their second, and so on. Where denominators climb along each, no entry then bears the last one's. */
#pragma once

#include "solver/base/memory.h"
#include "solver/modular/field.h"

typedef struct {
    slong index; /* the entry that needed it */
    fmpz factor;
} denominator_factor;

/* Where an attempt got stuck. */
typedef struct {
    slong primes, done;
} standstill;

typedef struct {
    slong length, strands;
    ARRAY(mp_limb_t) primes;
    ARRAY(const uint64_t *) residues; /* for each prime; entry i is at i * LANES */
    ARRAY(lanes *) batches;           /* owns the residues */
    standstill stuck[3];              /* the last ones, the latest first */
    slong done;
    fmpz *numerators; /* in the order taken, each over the denominator of its time */
    fmpz_t denominator;
    ARRAY(denominator_factor) factors;
    struct denominator_lattice *lattice; /* or NULL */
    index_list mixed;                    /* the entries that it works on */
    slong lattice_primes;                /* that it has taken */
} reconstruction;

typedef enum { PRIMES_LACKING, PRIMES_UNDECIDED, PRIMES_SUFFICE } reconstruction_outlook;

/* `strands` divides `length`. */
void reconstruction_init(reconstruction *r, slong length, slong strands);
void reconstruction_clear(reconstruction *r);
/* Takes `values`. */
void reconstruction_add(reconstruction *r, const field *f, lanes *values);
/* True once every entry is known. */
bool reconstruction_advance(reconstruction *r, int threads);
/* Advances on one thread for about that long at most. It may judge from a sample that the primes suffice, so
 * only reconstruction_advance is sure of that. */
reconstruction_outlook reconstruction_probe(reconstruction *r, double seconds);
/* A guess at the primes that are still needed, which may be infinite. */
double reconstruction_primes_left(const reconstruction *r);
/* A guess at the share of the primes that is in. It is for display only. */
double reconstruction_fraction(const reconstruction *r);
/* The numerators over the final denominator, for the caller to clear. */
fmpz *reconstruction_finish(reconstruction *r, fmpz_t denominator);
