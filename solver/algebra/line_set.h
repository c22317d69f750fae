/* A subset of the real line, as points that cut the line and a verdict on each piece. */
#pragma once

#include "solver/algebra/algebraic.h"

typedef struct {
    algebraic_list cuts; /* ascending */
    bool *contains;      /* at 2i the gap before cut i, at 2i + 1 the cut; the last is the gap after all */
} line_set;

void line_set_clear(line_set *set);
/* -1 for the empty set, 0 for a finite one, else 1. */
slong line_set_dimension(const line_set *set);
/* The piece that holds `value`. */
slong line_set_locate(line_set *set, algebraic *value);
/* Drops the cuts that have the verdict of both their neighbours. */
void line_set_simplify(line_set *set);
void line_set_unite(line_set *set, line_set *other);

typedef struct {
    algebraic *lower, *upper; /* NULL for infinity */
    bool lower_closed, upper_closed;
} line_interval;

/* The next maximal interval from piece `*piece` on, or false. */
bool line_set_next_interval(line_interval *out, line_set *set, slong *piece);
