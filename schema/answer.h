/* From a decoded problem to its answer on the wire. */
#pragma once

#include <jansson.h>

#include "solver/base/context.h"
#include "solver/problem.h"

typedef enum { ANSWER_JSON, ANSWER_TEXT } answer_format;

/* Solves `p`. The answer is the result object, or for ANSWER_TEXT a JSON string with the lines for a person.
 * Returns NULL on failure, whose reason is then in ctx->error. */
json_t *answer_problem(context *ctx, const problem *p, answer_format format);
