/* The library's entry point: one problem in, one result out. */
#pragma once

#include "solver/optimize/image.h"
#include "solver/optimize/optimize.h"
#include "solver/problem.h"
#include "solver/solve/solve.h"

typedef struct {
    problem_kind kind;
    problem_method method; /* the one used */
    union {
        solutions solve;
        point_list points; /* sample_points and isolated_points */
        optimization optimize;
        line_set image;
    };
} result;

/* Returns false, with the reason in ctx->error and nothing to clear, if there is no answer. */
bool solver_run(context *ctx, result *out, const problem *p);
void result_clear(result *r);
