#include "solver/roadmap/recursion.h"

#include "solver/geometry/jacobian.h"
#include "solver/geometry/lagrange.h"
#include "solver/isolated/hessian.h"
#include "solver/zerodim/finite.h"
#include "solver/zerodim/point_matrix.h"

/* A set in which the coordinates before `level` are fixed. Its ring has the space's variables, then the
 * multipliers of the polar varieties that led to it. */
typedef struct {
    const ring *ring;
    const constraint_list *constraints;
    slong level;
    bool outermost; /* all its components count, not only those of its marks */
} node;

/* A fibre that is still to be visited, with the points that it may join. */
typedef struct {
    constraint_list constraints;
    landmark_list marks;
} fibre;

typedef ARRAY(fibre) fibre_list;

static bool visit(roadmap_builder *b, node at, const landmark_list *given);

static void set_coordinate(poly *out, const roadmap_builder *b, slong index, const ring *r) {
    POLY(form, b->space);
    poly_set_linear(form, b->forms + index * b->space->nvars, 0, b->space);
    poly_rename(out, r, form, b->space, NULL);
    poly_clear(form, b->space);
}

/* The Lagrange system of the points where `count` coordinates from `level` on are dependent on the stratum.
 * It misses a hypersurface of them, which a curve's closure restores and a generic finite set avoids. */
static void polar_system(lagrange_system *out, roadmap_builder *b, const stratum *on, const node *at,
                         slong count) {
    const ring *r = at->ring;
    stratum sliced = *on;
    sliced.normals = (poly_list){0};
    POLY(last, r);
    POLY(weight, r);
    if (count > 0) {
        poly_list_extend(&sliced.normals, &on->normals, r);
        set_coordinate(last, b, at->level + count - 1, r);
    }
    for (slong i = 0; i < count - 1; i++) {
        poly *normal = poly_list_append(&sliced.normals, r);
        set_coordinate(normal, b, at->level + i, r);
        fmpq_mpoly_set_si(weight, count > 2 ? random_nonzero(&b->ctx->choices, WORD(1) << 40) : 0, r->flint);
        poly_addmul(normal, weight, last, r);
    }
    lagrange_init(out, &sliced, (lagrange_function){.objective = last, .constants = count ? 0 : r->nvars}, r);
    poly_clear(last, r);
    poly_clear(weight, r);
    poly_list_clear(&sliced.normals, r);
}

static void add_marks(roadmap_builder *b, landmark_list *marks, point_list *points, const ring *r) {
    if (r->nvars > b->space->nvars)
        point_list_project(b->ctx, points, b->space->nvars, r);
    for (slong i = 0; i < points->count; i++)
        landmark_list_find_or_add(b->ctx, marks, &points->at[i], &b->graph);
    point_list_clear(points);
}

/* Appends the critical points of the node's first free coordinate. False if they are not finitely many. */
static bool find_critical(roadmap_builder *b, point_list *out, const node *at) {
    stratification s;
    stratify_with_junctions(b->ctx, &s, at->constraints, at->ring);
    bool finite = true;
    for (slong i = 0; finite && i < s.strata.count; i++) {
        lagrange_system critical;
        polar_system(&critical, b, &s.strata.at[i], at, 1);
        finite = finite_real_points(b->ctx, out, &critical.system) <= 0;
        lagrange_clear(&critical);
    }
    point_list_filter(b->ctx, out, at->constraints);
    point_list_take(out, &s.points);
    stratification_clear(&s);
    return finite;
}

/* Fixes `count` coordinates to their values at a point, or to conjugate ones. Their sum ties those together.
 */
static void fix_coordinates(roadmap_builder *b, constraint_list *out, const node *at, point *p, slong count) {
    constraint_list_extend(out, at->constraints, at->ring);
    POLY(form, b->space);
    POLY(sum, b->space);
    POLY(wide, at->ring);
    POLY(equation, at->ring);
    algebraic value;
    algebraic_init(&value);
    for (slong i = 0, irrational = 0; i < count + (irrational > 1); i++) {
        if (i < count)
            set_coordinate(form, b, at->level + i, b->space);
        else
            fmpq_mpoly_set(form, sum, b->space->flint);
        fmpq_mpoly_add(sum, sum, form, b->space->flint);
        point_value(b->ctx, &value, p, form);
        irrational += i < count && !algebraic_is_rational(&value);
        poly_rename(wide, at->ring, form, b->space, NULL);
        poly_apply_univariate(equation, value.minimal, wide, at->ring);
        constraint_list_push(out, equation, RELATION_EQ, at->ring);
    }
    algebraic_clear(&value);
    poly_clear(form, b->space);
    poly_clear(sum, b->space);
    poly_clear(wide, at->ring);
    poly_clear(equation, at->ring);
}

/* Plans the fibre through a landmark. Its critical points, which lie on the polar variety, join `marks`. */
static bool plan_fibre(roadmap_builder *b, fibre_list *fibres, landmark_list *marks, const node *at,
                       landmark *through, slong count) {
    fibre f = {0};
    fix_coordinates(b, &f.constraints, at, &through->point, count);
    landmark_list_push(&f.marks, &through->point, through->vertex);
    point_list critical = {0};
    bool finite = find_critical(b, &critical, &(node){at->ring, &f.constraints, at->level + count, false});
    if (at->ring->nvars > b->space->nvars)
        point_list_project(b->ctx, &critical, b->space->nvars, at->ring);
    for (slong i = 0; i < critical.count; i++) {
        slong vertex = landmark_list_find_or_add(b->ctx, marks, &critical.at[i], &b->graph);
        if (vertex != f.marks.at->vertex)
            landmark_list_push(&f.marks, &critical.at[i], vertex);
    }
    point_list_clear(&critical);
    PUSH(*fibres, f);
    return finite;
}

bool roadmap_parts(roadmap_builder *b, point *p, point *q) {
    for (slong i = 0; i < b->barriers.count; i++)
        if (point_sign(b->ctx, p, &b->barriers.at[i]) != point_sign(b->ctx, q, &b->barriers.at[i]))
            return true;
    return false;
}

/* Whether any two of the marks are joined, or else on two sides of a barrier. */
static bool are_decided(roadmap_builder *b, const landmark_list *marks) {
    index_list classes = {0};
    bool decided = true;
    for (slong i = 0; decided && i < marks->count; i++) {
        slong leader = graph_leader(&b->graph, marks->at[i].vertex);
        bool known = false;
        for (slong k = 0; k < classes.count; k++)
            known |= graph_leader(&b->graph, marks->at[classes.at[k]].vertex) == leader;
        for (slong k = 0; !known && decided && k < classes.count; k++)
            decided = roadmap_parts(b, &marks->at[i].point, &marks->at[classes.at[k]].point);
        if (!known)
            PUSH(classes, i);
    }
    flint_free(classes.at);
    return decided;
}

static bool is_settled(roadmap_builder *b, const node *at, const landmark_list *given) {
    return are_decided(b, at->outermost ? &b->witnesses : given);
}

/* What is joined is connected, so a fibre is needed only while its marks, and the node's, are apart. */
static bool visit_fibres(roadmap_builder *b, fibre_list *fibres, const node *at, const landmark_list *given,
                         slong count, bool generic) {
    for (slong i = 0; i < fibres->count; i++) {
        fibre *f = &fibres->at[i];
        if (at->outermost)
            context_report(b->ctx, "fibres", (double)i / (double)fibres->count);
        if (generic && !is_settled(b, at, given) && !are_decided(b, &f->marks))
            generic = visit(b, (node){at->ring, &f->constraints, at->level + count, false}, &f->marks);
        constraint_list_clear(&f->constraints, at->ring);
        landmark_list_clear(&f->marks);
    }
    flint_free(fibres->at);
    return generic;
}

/* Whether the set may fall apart near the point when the point is removed: it is neither isolated, nor a
 * corner where the vanishing factors have independent gradients. */
static bool may_be_a_pinch(context *ctx, point *p, const constraint_list *constraints, const ring *r) {
    poly_list factors = {0};
    poly_list active = {0};
    poly_list equations = {0};
    poly_list jacobian = {0};
    for (slong i = 0; i < constraints->count; i++) {
        poly_list_add_factors(&factors, &constraints->at[i].p, r);
        if (constraints->at[i].relation == RELATION_EQ)
            poly_list_push(&equations, &constraints->at[i].p, r);
    }
    for (slong i = 0; i < factors.count; i++)
        if (point_sign(ctx, p, &factors.at[i]) == 0)
            poly_list_push(&active, &factors.at[i], r);
    jacobian_append(&jacobian, &active, r->nvars, r);
    echelon_pattern pattern;
    point_matrix_echelon(ctx, &pattern, p, jacobian.at, active.count, r->nvars);
    bool pinch = pattern.rows.count < active.count && second_order_test(ctx, p, &equations, r) != ISOLATED;
    echelon_pattern_clear(&pattern);
    poly_list_clear(&factors, r);
    poly_list_clear(&active, r);
    poly_list_clear(&equations, r);
    poly_list_clear(&jacobian, r);
    return pinch;
}

static bool add_polar_curves(roadmap_builder *b, curve_union *curves, constraint_list *walls, const node *at,
                             const stratification *s) {
    poly_list factors = {0};
    for (slong i = 0; i < at->constraints->count; i++)
        if (at->constraints->at[i].relation == RELATION_GE) {
            constraint_list_push(walls, &at->constraints->at[i].p, RELATION_GE, b->space);
            poly_list_add_factors(&factors, &at->constraints->at[i].p, b->space);
        }
    bool generic = true;
    for (slong i = 0; generic && i < s->strata.count; i++) {
        lagrange_system polar;
        polar_system(&polar, b, &s->strata.at[i], at, s->strata.at[i].dimension > 1 ? 2 : 0);
        polar.system.kept = b->space->nvars;
        generic = curve_union_add(b->ctx, curves, &polar.system, &factors);
        lagrange_clear(&polar);
    }
    poly_list_clear(&factors, b->space);
    return generic;
}

/* Exact fibres go through the marks that the curve misses, and through pinches. In a plane, every part of the
 * set at a pinch has a boundary curve that reaches it. */
static bool plan_exact_fibres(roadmap_builder *b, fibre_list *fibres, landmark_list *marks, const node *at,
                              stratification *s, const curve_union *curves, slong given) {
    bool generic = true;
    landmark_list through = {0};
    for (slong i = 0; i < given; i++)
        if (!curve_union_contains(b->ctx, curves, &marks->at[i].point))
            landmark_list_push(&through, &marks->at[i].point, marks->at[i].vertex);
    for (slong i = 0; i < s->points.count && b->space->nvars - at->level > 2; i++) {
        point_list one = {0};
        if (may_be_a_pinch(b->ctx, &s->points.at[i], at->constraints, at->ring))
            point_list_push(&one, &s->points.at[i]);
        if (at->ring->nvars > b->space->nvars)
            point_list_project(b->ctx, &one, b->space->nvars, at->ring);
        if (one.count > 0)
            landmark_list_push(&through, one.at, landmark_list_find_or_add(b->ctx, marks, one.at, &b->graph));
        point_list_clear(&one);
    }
    for (slong i = 0; generic && i < through.count; i++)
        generic = plan_fibre(b, fibres, marks, at, &through.at[i], 1);
    landmark_list_clear(&through);
    return generic;
}

static void plan_station_fibres(roadmap_builder *b, fibre_list *fibres, station_list *stations,
                                const node *at) {
    POLY(equation, at->ring);
    for (slong i = 0; i < stations->count; i++) {
        fibre f = {.marks = stations->at[i].points};
        stations->at[i].points = (landmark_list){0};
        set_coordinate(equation, b, at->level, at->ring);
        fmpq_mpoly_sub_fmpq(equation, equation, &stations->at[i].u, at->ring->flint);
        constraint_list_extend(&f.constraints, at->constraints, at->ring);
        constraint_list_push(&f.constraints, equation, RELATION_EQ, at->ring);
        PUSH(*fibres, f);
    }
    poly_clear(equation, at->ring);
}

static void record_anchors(roadmap_builder *b, const station_list *stations, const landmark_list *marks) {
    b->anchors = b->graph.leaders.count;
    for (slong i = 0; i <= stations->count; i++) {
        const landmark_list *points = i > 0 ? &stations->at[i - 1].points : marks;
        for (slong k = 0; k < points->count; k++)
            landmark_list_push(&b->witnesses, &points->at[k].point, points->at[k].vertex);
    }
}

/* Canny's step: the polar curves of all strata, and the fibres of one coordinate. The curves' points in a
 * fibre are critical there for the next coordinate, so they lie on the fibre's own curves and need no fibre.
 */
static bool step_by_curves(roadmap_builder *b, const node *at, stratification *s, slong dimension,
                           const landmark_list *given) {
    slong n = b->space->nvars;
    curve_union curves;
    curve_union_init(&curves, (curve_forms){b->space, &b->plane, b->forms + at->level * n, b->forms + n * n,
                                            b->forms + (n + 1) * n});
    constraint_list walls = {0};
    landmark_list marks = {0};
    fibre_list fibres = {0};
    station_list stations = {0};
    for (slong i = 0; i < given->count; i++)
        landmark_list_push(&marks, &given->at[i].point, given->at[i].vertex);
    point_list_split(b->ctx, &s->points);
    point_list_remove_repeats(b->ctx, &s->points);
    bool generic = add_polar_curves(b, &curves, &walls, at, s) &&
                   (dimension < 2 || plan_exact_fibres(b, &fibres, &marks, at, s, &curves, given->count));
    add_marks(b, &marks, &s->points, at->ring);
    bool *on_curve = NEW(bool, marks.count);
    for (slong i = 0; generic && i < marks.count; i++)
        on_curve[i] = curve_union_contains(b->ctx, &curves, &marks.at[i].point);
    slong edges = b->graph.edges.count;
    generic = generic && sweep(b->ctx, &b->graph, &stations, &curves, &walls, &marks, on_curve);
    for (; b->graph.edges.count > edges && curves.curves.count > 0; curves.curves.count--)
        PUSH(b->curves, curves.curves.at[curves.curves.count - 1]);
    if (at->outermost)
        record_anchors(b, &stations, &marks);
    if (dimension > 1)
        plan_station_fibres(b, &fibres, &stations, at);
    generic = visit_fibres(b, &fibres, at, given, 1, generic);
    flint_free(on_curve);
    station_list_clear(&stations);
    landmark_list_clear(&marks);
    constraint_list_clear(&walls, b->space);
    curve_union_clear(&curves);
    return generic;
}

static bool is_alone_in_fibre(roadmap_builder *b, point *p, const stratum *on, const node *at, slong count) {
    poly_list equations = {0};
    poly_list_extend(&equations, &on->equations, at->ring);
    for (slong i = 0; i < count; i++)
        set_coordinate(poly_list_append(&equations, at->ring), b, at->level + i, at->ring);
    bool alone =
        second_order_test(b->ctx, p, &equations, at->ring) == ISOLATED; /* it reads derivatives only */
    poly_list_clear(&equations, at->ring);
    return alone;
}

/* The step of Safey El Din and Schost: a polar variety of half the dimension, and the fibres of as many
 * coordinates through the marks and through the critical points on that variety. */
static bool step_by_halves(roadmap_builder *b, const node *at, const stratum *on,
                           const landmark_list *given) {
    slong count = (on->dimension + 3) / 2 - 1;
    lagrange_system system;
    polar_system(&system, b, on, at, count + 1);
    constraint_list equations = {0};
    for (slong i = 0; i < system.equations.count; i++)
        constraint_list_push(&equations, &system.equations.at[i], RELATION_EQ, &system.ring);
    node polar = {&system.ring, &equations, at->level, at->outermost};
    point_list critical = {0};
    bool generic = find_critical(b, &critical, &polar);
    point_list_project(b->ctx, &critical, at->ring->nvars, &system.ring);
    point_list_split(b->ctx, &critical);
    bool *needs_fibre = NEW(bool, critical.count);
    landmark_list marks = {0};
    landmark_list through = {0};
    for (slong i = 0; i < critical.count; i++)
        needs_fibre[i] = !is_alone_in_fibre(b, &critical.at[i], on, at, count);
    if (at->ring->nvars > b->space->nvars)
        point_list_project(b->ctx, &critical, b->space->nvars, at->ring);
    for (slong i = 0; i < given->count; i++) {
        slong k = 0;
        while (k < critical.count && !point_equal(b->ctx, &critical.at[k], &given->at[i].point))
            k++;
        landmark_list_push(k < critical.count ? &marks : &through, &given->at[i].point, given->at[i].vertex);
    }
    for (slong i = 0; i < critical.count; i++)
        if (needs_fibre[i])
            landmark_list_push(&through, &critical.at[i],
                               landmark_list_find_or_add(b->ctx, &marks, &critical.at[i], &b->graph));
    fibre_list fibres = {0};
    for (slong i = 0; generic && i < through.count; i++)
        generic = plan_fibre(b, &fibres, &marks, at, &through.at[i], count);
    for (slong i = 0; at->outermost && i < given->count; i++)
        landmark_list_push(&b->witnesses, &given->at[i].point, given->at[i].vertex);
    generic = generic && visit(b, polar, &marks);
    generic = visit_fibres(b, &fibres, at, given, count, generic);
    flint_free(needs_fibre);
    point_list_clear(&critical);
    landmark_list_clear(&marks);
    landmark_list_clear(&through);
    constraint_list_clear(&equations, &system.ring);
    lagrange_clear(&system);
    return generic;
}

static bool visit(roadmap_builder *b, node at, const landmark_list *given) {
    stratification s;
    stratify_with_junctions(b->ctx, &s, at.constraints, at.ring);
    slong dimension = 0;
    for (slong i = 0; i < s.strata.count; i++)
        dimension = FLINT_MAX(dimension, s.strata.at[i].dimension);
    PUSH(b->dimensions, dimension);
    b->degenerate |= s.degenerate && dimension > 2;
    /* Below dimension 3 the two steps are the same. Halving takes all equations as one set. */
    bool halves = b->halving && dimension > 2 && s.strata.count == 1 && s.points.count == 0;
    bool generic = context_ok(b->ctx) && (halves ? step_by_halves(b, &at, s.strata.at, given)
                                                 : step_by_curves(b, &at, &s, dimension, given));
    stratification_clear(&s);
    return generic;
}

bool roadmap_build(roadmap_builder *b, const constraint_list *constraints, const landmark_list *marks) {
    return visit(b, (node){b->space, constraints, 0, true}, marks);
}
