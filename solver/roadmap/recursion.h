/* The recursion on polar varieties and fibres. docs/roadmaps.md has the arguments. */
#pragma once

#include "solver/roadmap/node.h"

/* Joins the marks that are connected in a closed and bounded set, and at the outermost node all that is.
 * False if the forms are not generic enough. */
bool roadmap_visit(roadmap_builder *b, node at, const landmark_list *given);
/* The same, where `s` has the node's strata, with their junctions. */
bool roadmap_visit_strata(roadmap_builder *b, node at, stratification *s, const landmark_list *given);

/* The two steps, between which it chooses. */
bool step_by_curves(roadmap_builder *b, const node *at, stratification *s, slong dimension,
                    const landmark_list *given);
bool step_by_halves(roadmap_builder *b, const node *at, const stratification *s, slong index,
                    const landmark_list *given);

/* Whether a stratum has as many equations as its codimension, and finitely many singular points. */
bool is_complete_intersection(const stratification *s, slong index);
