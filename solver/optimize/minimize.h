/* The infimum of a polynomial on any set given by equations and inequalities. */
#pragma once

#include "solver/algebra/transform.h"
#include "solver/zerodim/point.h"

typedef enum { OUTCOME_ATTAINED, OUTCOME_NOT_ATTAINED, OUTCOME_UNBOUNDED, OUTCOME_INFEASIBLE } outcome;

typedef struct {
    outcome outcome;
    algebraic value;     /* where it is finite */
    point_list points;   /* minimizers, each once */
    bool all_points;     /* false exactly when there are infinitely many */
    point_list approach; /* where there is no minimizer: points of the set with falling values */
} optimum;

void optimum_init(optimum *o);
void optimum_clear(optimum *o);

void minimize(context *ctx, optimum *out, const constraint_list *constraints, const poly *objective,
              const ring *r);

/* The algorithm of Greuet and Safey El Din, "Probabilistic algorithm for polynomial optimization over a real
 * algebraic set". It fails where its assumptions do not hold. */
void minimize_by_polar_curves(context *ctx, optimum *out, const constraint_list *constraints,
                              const poly *objective, const ring *r);
