/* The kind `optimize`. */
#pragma once

#include "solver/optimize/fritz_john.h"
#include "solver/optimize/multipliers.h"

typedef struct {
    optimum optimum;                     /* in the problem's own direction */
    ARRAY(kkt_certificate) certificates; /* for each optimizer; for a maximum, of the negated objective */
    fritz_john_report report;            /* under that method */
} optimization;

void optimize(context *ctx, optimization *out, const problem *p);
void optimization_clear(optimization *o);
