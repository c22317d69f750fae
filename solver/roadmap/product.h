/* A shortcut for sets whose variables fall into blocks that share no constraint. */
#pragma once

#include "solver/roadmap/roadmap.h"

/* Puts the roadmap together from those of the factors, without representatives. False if there is but one. */
bool roadmap_of_product(context *ctx, roadmap *out, const problem *p);
