/* Between events the branches keep their order in t, and are wholly in the set or out of it. At an event,
 * those in a window meet, and the others pass. */
#include "solver/roadmap/sweep.h"

#include <math.h>

/* Columns over the whole range of u, so that the edges are short enough to draw. */
enum { DRAWN_COLUMNS = 40, NOT_IN_SET = -1 };

typedef struct {
    context *ctx;
    graph *g;
    const curve_union *curves;
    const constraint_list *constraints;
    index_list ends; /* for each branch, its latest vertex */
} sweeper;

void station_list_clear(station_list *stations) {
    for (slong i = 0; i < stations->count; i++) {
        fmpq_clear(&stations->at[i].u);
        landmark_list_clear(&stations->at[i].points);
    }
    flint_free(stations->at);
}

static bool any_in_set(const index_list *ends) {
    for (slong i = 0; i < ends->count; i++)
        if (ends->at[i] != NOT_IN_SET)
            return true;
    return false;
}

/* Continues each branch to this column. */
static void extend(sweeper *s, point_list *column, const fmpq_t u) {
    curve_union_fibre(column, s->curves, u);
    for (slong i = 0; i < s->ends.count; i++) {
        if (s->ends.at[i] == NOT_IN_SET)
            continue;
        slong vertex = graph_add_vertex(s->g, &column->at[i]);
        graph_join(s->g, s->ends.at[i], vertex);
        s->ends.at[i] = vertex;
    }
}

/* The count of a column's points with t below a value that is none of theirs. */
static slong count_below(point_list *column, const fmpq_t t) {
    slong count = 0;
    for (point *p = column->at; p && p < column->at + column->count; p++) {
        for (slong bits = 32; fmpq_cmp(p->root.lo, t) < 0 && fmpq_cmp(t, p->root.hi) < 0; bits *= 2)
            root_refine(&p->root, p->source->polynomial, bits);
        count += fmpq_cmp(p->root.hi, t) <= 0;
    }
    return count;
}

static void join_if_in_set(graph *g, slong a, slong b) {
    if (a != NOT_IN_SET && b != NOT_IN_SET)
        graph_join(g, a, b);
}

typedef struct {
    point_list points;
    index_list vertices;
} swept_column;

/* Joins the branches of both columns within a window to `centre`, or if that is NOT_IN_SET to one another. */
static void join_window(graph *g, swept_column sides[2], const window *w, slong centre) {
    for (int side = 0; side < 2; side++)
        for (slong i = count_below(&sides[side].points, w->lo), end = count_below(&sides[side].points, w->hi);
             i < end; i++) {
            join_if_in_set(g, centre, sides[side].vertices.at[i]);
            centre = centre == NOT_IN_SET ? sides[side].vertices.at[i] : centre;
        }
}

static void cross_event(graph *g, swept_column sides[2], const event *e, const window *multiple) {
    const index_list *left = &sides[0].vertices;
    const index_list *right = &sides[1].vertices;
    slong below = e->multiplicity > 1 ? count_below(&sides[0].points, multiple->lo) : left->count;
    slong above = e->multiplicity > 1 ? left->count - count_below(&sides[0].points, multiple->hi) : 0;
    for (slong i = 0; i < below; i++)
        join_if_in_set(g, left->at[i], right->at[i]);
    for (slong i = 1; i <= above; i++)
        join_if_in_set(g, left->at[left->count - i], right->at[right->count - i]);
    if (!e->is_node && e->multiplicity > 1)
        join_window(g, sides, multiple, NOT_IN_SET);
    for (slong i = 0; e->is_node && below + above < left->count && i < 2; i++)
        join_if_in_set(g, left->at[below + i], right->at[below + 1 - i]);
}

/* Crosses an event from `lo` to `hi`, which start as any bounds that hold no other. */
static bool pass_event(sweeper *s, event *e, fmpq_t lo, fmpq_t hi, landmark_list *marks,
                       const bool *on_curve) {
    point_list attached = {0};
    index_list vertices = {0};
    for (slong k = 0; k < e->marks.count; k++)
        if (on_curve[e->marks.at[k]]) {
            point_list_push(&attached, &marks->at[e->marks.at[k]].point);
            PUSH(vertices, marks->at[e->marks.at[k]].vertex);
        }
    window *windows = (window *)_fmpq_vec_init(2 * attached.count + 2);
    bool generic = event_windows(s->ctx, windows, lo, hi, e, s->curves, &attached);
    if (generic) {
        swept_column sides[2] = {0};
        extend(s, &sides[0].points, lo);
        sides[0].vertices = s->ends;
        curve_union_fibre(&sides[1].points, s->curves, hi);
        while (sides[0].vertices.count < sides[0].points.count)
            PUSH(sides[0].vertices, NOT_IN_SET);
        for (point *p = sides[1].points.at; p && p < sides[1].points.at + sides[1].points.count; p++)
            PUSH(sides[1].vertices,
                 point_satisfies(s->ctx, p, s->constraints) ? graph_add_vertex(s->g, p) : NOT_IN_SET);
        cross_event(s->g, sides, e, windows);
        for (slong k = 0; k < vertices.count; k++)
            join_window(s->g, sides, windows + k + 1, vertices.at[k]);
        s->ends = sides[1].vertices;
        flint_free(sides[0].vertices.at);
        point_list_clear(&sides[0].points);
        point_list_clear(&sides[1].points);
    }
    _fmpq_vec_clear((fmpq *)windows, 2 * attached.count + 2);
    point_list_clear(&attached);
    flint_free(vertices.at);
    return generic;
}

/* A short rational near the share `where` of the way from lo to hi, and within `slack` of that share. */
static void column_position(fmpq_t out, const fmpq_t lo, const fmpq_t hi, double where, double slack) {
    fmpq *ends = _fmpq_vec_init(3);
    fmpq_sub(ends + 2, hi, lo);
    for (int upper = 0; upper < 2; upper++) {
        fmpq_set_si(ends + upper, (slong)ldexp(where + (upper ? slack : -slack), 40), UWORD(1) << 40);
        fmpq_mul(ends + upper, ends + upper, ends + 2);
        fmpq_add(ends + upper, ends + upper, lo);
    }
    fmpq_simplest_between(out, ends, ends + 1);
    _fmpq_vec_clear(ends, 3);
}

/* Columns crowd toward both ends, where a branch may turn like a square root. The middle one is the station.
 */
static void walk_gap(sweeper *s, station_list *stations, const fmpq_t lo, const fmpq_t hi, double range) {
    double share = (fmpq_get_d(hi) - fmpq_get_d(lo)) / range;
    slong count = share > 0 && share <= 1 ? 2 * (slong)(sqrt(share) * DRAWN_COLUMNS / 3) + 1 : 1;
    for (slong k = 1; k <= count; k++) {
        station here = {0};
        point_list points = {0};
        fmpq_init(&here.u);
        column_position(&here.u, lo, hi, (1 - cos(M_PI * (double)k / (double)(count + 1))) / 2,
                        0.5 / (double)((count + 1) * (count + 1)));
        extend(s, &points, &here.u);
        bool stops = stations && 2 * k == count + 1;
        for (slong i = 0; stops && i < s->ends.count; i++)
            if (s->ends.at[i] != NOT_IN_SET)
                landmark_list_push(&here.points, &points.at[i], s->ends.at[i]);
        if (stops)
            PUSH(*stations, here);
        else
            fmpq_clear(&here.u);
        point_list_clear(&points);
    }
}

static double real_range(event_list *events) {
    double lo = INFINITY;
    double hi = -INFINITY;
    for (event *e = events->at; e && e < events->at + events->count; e++) {
        root_refine(&e->u.root, e->u.minimal, 32);
        lo = e->is_node ? lo : fmin(lo, fmpq_get_d(e->u.root.lo));
        hi = e->is_node ? hi : fmax(hi, fmpq_get_d(e->u.root.hi));
    }
    return hi - lo;
}

bool sweep(context *ctx, graph *g, station_list *stations, const curve_union *c,
           const constraint_list *constraints, landmark_list *marks, const bool *on_curve) {
    event_list events = {0};
    fmpz_poly_t nodes;
    fmpz_poly_init(nodes);
    bool generic = c->curves.count == 0 || events_find(ctx, &events, nodes, c, marks);
    sweeper s = {ctx, g, c, constraints, {0}};
    double range = real_range(&events);
    fmpq_t lo, hi, next;
    fmpq_init(lo);
    fmpq_init(hi);
    fmpq_init(next);
    bool needs_station = true;
    for (slong i = 0; generic && i < events.count; i++) {
        event *e = &events.at[i];
        if (i == 0)
            rational_between(lo, NULL, &e->u);
        rational_between(hi, &e->u, i + 1 < events.count ? &e[1].u : NULL);
        fmpq_set(next, hi);
        generic = pass_event(&s, e, lo, hi, marks, on_curve);
        needs_station |= !e->is_node;
        fmpq_set(lo, next);
        if (!generic || i + 1 == events.count || !any_in_set(&s.ends))
            continue;
        /* Stop a little short of the next event, whose own column comes closer. */
        column_position(lo, next, e[1].u.root.lo, 1 - 0x1p-12, 0x1p-13);
        walk_gap(&s, needs_station ? stations : NULL, hi, lo, range);
        needs_station = false;
    }
    fmpq_clear(lo);
    fmpq_clear(hi);
    fmpq_clear(next);
    flint_free(s.ends.at);
    event_list_clear(&events);
    fmpz_poly_clear(nodes);
    return generic && context_ok(ctx);
}
