/* The kind `roadmap`: the components of a set, and paths between its points. */
#pragma once

#include "solver/problem.h"
#include "solver/roadmap/recursion.h"

typedef struct {
    roadmap_builder built;
    problem_method method;
    index_list query_vertices;
    point_list representatives; /* one exact point of each component */
} roadmap;

void roadmap_compute(context *ctx, roadmap *out, const problem *p);
void roadmap_clear(roadmap *r);
