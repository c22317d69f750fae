/* The shape of a Gröbner basis under construction, and its critical pairs. No coefficient is here: a
 * polynomial knows only the number of its own in a pool, so the same shape serves every prime. */
#pragma once

#include "solver/groebner/monomials.h"

/* A basis element is the rewriting rule lead -> tail. An input has no lead, and is its tail.
 *
 * The rules of one matrix often have tails that end one list of monomials. They are then a family, which
 * goes by the number of its first member, the owner of the list. */
typedef struct {
    monomial lead;
    uint32_t number, family;
    slong length;
    monomial *tail;
} rule;

typedef struct {
    monomial lcm;
    uint32_t first, second;
} critical_pair;

typedef struct {
    monomial_table table;
    ARRAY(rule) rules;
    ARRAY(uint32_t) minimal; /* the rules whose lead no later lead divides */
    ARRAY(critical_pair) pairs;
} basis;

void basis_init(basis *b, slong nvars);
void basis_clear(basis *b);
/* Takes the tail of the first of a family. Updates the pairs by the criteria of Gebauer and Möller. */
void basis_add(basis *b, rule added);
/* A rule whose lead divides `m`, or NULL. */
const rule *basis_find_divisor(const basis *b, monomial m);

/* The dimension of the zero set, read from the leads; -1 for the empty set. */
slong basis_dimension(const basis *b);
