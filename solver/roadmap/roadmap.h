/* The kind `roadmap`: the components of a set, and paths between its points. */
#pragma once

#include "solver/roadmap/builder.h"

typedef struct {
    roadmap_builder built;
    problem_method method;
    index_list query_vertices;
    slong components;
    point_list representatives; /* for sample_points: one exact point of each component */
} roadmap;

void roadmap_compute(context *ctx, roadmap *out, const problem *p);
void roadmap_clear(roadmap *r);
