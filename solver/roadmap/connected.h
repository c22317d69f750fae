/* A shortcut for sets that a single local minimum proves connected. */
#pragma once

#include "solver/roadmap/node.h"

typedef enum { SHORTCUT_TAKEN, SHORTCUT_CLOSED, SHORTCUT_NOT_GENERIC } shortcut;

/* If it is taken, the graph's first vertex is joined to all the marks, and is the one witness. Otherwise the
 * graph may have gained arcs of the set. */
shortcut roadmap_if_connected(roadmap_builder *b, const node *whole, const landmark_list *marks);
