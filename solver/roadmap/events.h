/* The values of u at which something happens to a union of curves, and where in the plane it happens. */
#pragma once

#include "solver/roadmap/curve_union.h"
#include "solver/roadmap/graph.h"

typedef struct {
    algebraic u;        /* a node borrows the polynomial of all nodes, which is only square-free */
    slong multiplicity; /* of the one multiple root of q(u, .), or 1 */
    bool is_node;       /* two branches cross in the plane only */
    index_list marks;   /* the landmarks with this value */
} event;

typedef ARRAY(event) event_list;

/* Ascending, with a gap between the intervals. They refer to `nodes`. False if the projection is not generic.
 */
bool events_find(context *ctx, event_list *out, fmpz_poly_t nodes, const curve_union *c,
                 landmark_list *marks);
void event_list_clear(event_list *events);

/* A rectangle around a point of the plane curve over an event. The curve leaves it only through its two ends
 * in u, and over the event has no other point in it. */
typedef struct {
    fmpq_t lo, hi; /* in t */
} window;

/* Narrows `u_lo`, `u_hi` around the event until there is a window for the multiple root, in windows[0], and
 * for each landmark of `on_curve`, in those after it. A landmark at the multiple root gets the same window.
 * False if the projection is not generic. */
bool event_windows(context *ctx, window *windows, fmpq_t u_lo, fmpq_t u_hi, event *e, const curve_union *c,
                   point_list *on_curve);
