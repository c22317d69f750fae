/* The method of Mai, "A symbolic algorithm for exact polynomial optimization strengthened with Fritz John
 * conditions": the minimum is the least of the finitely many values that the objective takes where
 * first-order conditions hold. */
#pragma once

#include "solver/optimize/levels.h"
#include "solver/optimize/minimize.h"
#include "solver/problem.h"

typedef struct {
    optimality_system system; /* the one used */
    bool finite_on_singular, finite_on_singular_positive;
    algebraic_list values; /* the finite image, ascending */
} fritz_john_report;

/* Fails where the paper's assumptions for `system` do not hold. */
void minimize_by_fritz_john(context *ctx, optimum *out, fritz_john_report *report, program p,
                            optimality_system system);
