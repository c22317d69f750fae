/* Faugère's F4, run once at eight primes and recorded, so that other primes replay only its useful rows. */
#pragma once

#include "solver/algebra/polynomial.h"
#include "solver/groebner/reduction.h"

/* A new rule's coefficients are in its row of the dense matrix, at the columns listed from `start`. */
typedef struct {
    slong start, length;
} f4_harvest;

typedef struct {
    reduction reduction;
    bool *is_pivot;
    slong first_number; /* of the new rules in the pool */
    ARRAY(f4_harvest) rules;
    ARRAY(uint32_t) columns;
    index_list retired; /* the vectors of the pool that no later step needs */
} f4_step;

typedef struct {
    basis basis;
    ARRAY(fmpz) inputs;
    ARRAY(uint32_t) parameter_powers; /* for each input coefficient */
    index_list input_lengths;
    ARRAY(f4_step) steps;
    coefficient_pool pool; /* at the primes of the first run; the caller may clear it early */
} f4_trace;

/* How the variables of a ring become those of the basis. */
typedef struct {
    slong nvars;
    const slong *positions; /* for each variable of the ring; NULL keeps them as they are */
    const lanes *parameter; /* the value of the variable whose position is F4_PARAMETER, if any */
    slong block;            /* as in monomial_table */
} f4_variables;

enum { F4_PARAMETER = -1 };

/* Computes a Gröbner basis in the live lanes of `f`. The trace must be cleared even after a failure. */
void f4_learn(context *ctx, f4_trace *trace, field *f, const poly_list *equations, const ring *r,
              f4_variables variables);
void f4_clear(f4_trace *trace);

/* A new pool with the basis at other primes, or at another value of the parameter. */
coefficient_pool f4_replay(const f4_trace *trace, field *f, const lanes *parameter);

/* Appends a term to `p`, which is left unsorted. `positions` is as in f4_variables. */
void f4_push_term(poly *p, const fmpz_t coefficient, monomial m, const f4_trace *trace, const ring *r,
                  const slong *positions);

/* Compiles the normal forms of some monomials: the rows of `out` are these, in order. */
void f4_normal_forms(f4_trace *trace, reduction *out, const monomial *monomials, slong count);
