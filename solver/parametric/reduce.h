/* Smaller matrix inequalities with the same answer, where no polynomial added to `guards` vanishes. The
 * pencil's first generator is the constant term. Each returns false if the answer is then the same at all
 * those parameters, and else leaves the generators independent. */
#pragma once

#include "solver/parametric/pencil.h"

/* Facial reduction, by the orthogonal matrices that are plainly semidefinite at every parameter. */
bool reduce_faces(pencil *p, poly_list *guards, const ring *r);

/* A variable with a semidefinite coefficient can be as large as one likes, so only that coefficient's kernel
 * counts. This keeps strict feasibility as it is, but may make a weak inequality feasible. */
bool drop_recession(pencil *p, poly_list *guards, const ring *r);
