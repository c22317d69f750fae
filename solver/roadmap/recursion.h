/* The recursion on polar varieties and fibres. docs/roadmaps.md has the arguments. */
#pragma once

#include "solver/roadmap/sweep.h"

typedef struct {
    context *ctx;
    const ring *space;
    bool halving; /* divide and conquer, where the dimension allows it */
    slong *forms; /* the coordinates in order, then t, then a generic form; each has space->nvars entries */
    graph graph;
    poly_list barriers; /* have no zero on the set */
    slong anchors;      /* the vertices before this are on the outermost curve, which meets every component */
    landmark_list witnesses; /* exact points among those, with at least one in each component */
    ring plane;
    curve_list curves;
    index_list dimensions; /* of the sets visited, in order */
    bool degenerate;       /* some set of dimension 3 or more had infinitely many singular points */
} roadmap_builder;

/* Joins all that is connected in a closed and bounded set, `marks` included. False if the forms are not
 * generic enough. */
bool roadmap_build(roadmap_builder *b, const constraint_list *constraints, const landmark_list *marks);

/* Whether a barrier has different signs at two points of the set, which proves them not connected. */
bool roadmap_parts(roadmap_builder *b, point *p, point *q);
