/* Sparse FGLM (Faugère and Mou): from a Gröbner basis of a finite set to its points, through the Krylov
 * sequence of multiplication by the last variable, t. */
#pragma once

#include "solver/groebner/f4.h"
#include "solver/zerodim/modular_points.h"
#include "solver/zerodim/panels.h"

/* The staircase is laid out in chains m, m t, m t^2, ..., so multiplication by t is a shift, but for one
 * dense row at the end of each chain. */
typedef struct {
    slong dimension; /* of the quotient algebra: the solutions with multiplicity */
    index_list chain_ends;
    slong nvars;
    slong *taps;            /* for each coordinate: its place in the staircase, or else ~(its dense row) */
    reduction normal_forms; /* the dense rows: the chains' first, then the coordinates' */
    panel_layout layout;    /* of those */
} fglm_plan;

/* The coordinates are the `nvars` variables of the basis at `positions`. Sets `out` as fglm_run does, from
 * the trace's own pool. */
void fglm_learn(fglm_plan *plan, f4_trace *trace, field *f, const slong *positions, slong nvars,
                scaled_points *out);
void fglm_clear(fglm_plan *plan);

/* The points, with the minimal polynomial of t as modulus, which need not be square-free. They are right if
 * its degree is plan->dimension, or else if t is a generic linear form in the coordinates. Clears the pool.
 */
void fglm_run(const fglm_plan *plan, field *f, coefficient_pool *pool, scaled_points *out);
