/* Fibres that are still to be visited, with the points that they may join. */
#pragma once

#include "solver/roadmap/node.h"

typedef struct {
    constraint_list constraints;
    landmark_list marks;
} fibre;

typedef ARRAY(fibre) fibre_list;

/* Plans the fibre of `count` coordinates through a landmark. Its critical points, which lie on the polar
 * variety, join `marks`. False if they are not finitely many. */
bool fibre_plan(roadmap_builder *b, fibre_list *fibres, landmark_list *marks, const node *at,
                landmark *through, slong count);

/* Visits those that are needed while all is `generic`, which it returns, and clears the list. */
bool fibres_visit(roadmap_builder *b, fibre_list *fibres, const node *at, const landmark_list *given,
                  slong count, bool generic);
