#include "solver/roadmap/roadmap.h"

#include "solver/geometry/jacobian.h"
#include "solver/geometry/lagrange.h"
#include "solver/geometry/sample.h"
#include "solver/groebner/ideal.h"
#include "solver/roadmap/compact.h"

static bool has_singular_point(context *ctx, const constraint_list *constraints, const ring *r) {
    poly_list equations = {0};
    poly_list minors = {0};
    constraint_list singular = {0};
    for (slong i = 0; i < constraints->count; i++)
        poly_list_push(&equations, &constraints->at[i].p, r);
    slong dimension = ideal_dimension(ctx, &equations, r);
    if (dimension > 0)
        jacobian_minors(ctx, &minors, &equations, r->nvars - dimension, r);
    constraint_list_extend(&singular, constraints, r);
    for (slong i = 0; i < minors.count; i++)
        constraint_list_push(&singular, &minors.at[i], RELATION_EQ, r);
    bool found = dimension > 0 && find_point(ctx, NULL, &singular, r);
    poly_list_clear(&equations, r);
    poly_list_clear(&minors, r);
    constraint_list_clear(&singular, r);
    return found;
}

static void refuse(context *ctx, const char *reason) {
    failure_set(&ctx->error, FAILURE_ASSUMPTION,
                "this method needs a smooth bounded algebraic set, and %s; the method auto does not", reason);
}

static void check_smooth(context *ctx, const problem *p) {
    for (slong i = 0; i < p->constraints.count; i++)
        if (p->constraints.at[i].relation != RELATION_EQ)
            refuse(ctx, "this one has an inequality");
    if (context_ok(ctx) && has_singular_point(ctx, &p->constraints, &p->ring))
        refuse(ctx, "this one has a singular point");
}

static void builder_clear(roadmap_builder *b) {
    for (slong i = 0; i < b->curves.count; i++)
        curve_clear(&b->curves.at[i], &b->plane);
    flint_free(b->curves.at);
    flint_free(b->forms);
    flint_free(b->dimensions.at);
    landmark_list_clear(&b->witnesses);
    graph_clear(&b->graph);
    poly_list_clear(&b->barriers, b->space);
    ring_clear(&b->plane);
}

/* Small forms keep the numbers short. What the recursion needs of them is checked as it goes, against the
 * last form, which is large. */
static void builder_init(context *ctx, roadmap_builder *b, const problem *p, slong attempt) {
    slong n = p->ring.nvars;
    *b = (roadmap_builder){ctx, &p->ring, p->method == METHOD_DIVIDE_AND_CONQUER, NEW(slong, (n + 2) * n),
                           .graph = {n}};
    ring_init(&b->plane, 2);
    for (const constraint *c = p->constraints.at; c && c < p->constraints.at + p->constraints.count; c++)
        if (c->relation == RELATION_GT || c->relation == RELATION_NE)
            poly_list_add_factors(&b->barriers, &c->p, &p->ring);
    fmpz_mat_t coordinates;
    fmpz_mat_init(coordinates, n, n);
    do {
        for (slong i = 0; i < (n + 2) * n; i++) {
            b->forms[i] =
                random_nonzero(&ctx->choices, i / n == n + 1 ? WORD(1) << 30 : WORD(16) << 2 * attempt);
            if (i < n * n)
                fmpz_set_si(fmpz_mat_entry(coordinates, i / n, i % n), b->forms[i]);
        }
    } while (fmpz_mat_rank(coordinates) < n);
    fmpz_mat_clear(coordinates);
}

static bool try_building(roadmap *out, const constraint_list *constraints, point_list *queries) {
    roadmap_builder *b = &out->built;
    landmark_list marks = {0};
    out->query_vertices.count = 0;
    for (slong i = 0; i < queries->count; i++)
        PUSH(out->query_vertices, landmark_list_find_or_add(b->ctx, &marks, &queries->at[i], &b->graph));
    bool generic = roadmap_build(b, constraints, &marks);
    landmark_list_clear(&marks);
    return generic;
}

static void choose_representatives(roadmap *out) {
    roadmap_builder *b = &out->built;
    bool *represented = NEW(bool, b->graph.leaders.count);
    for (slong i = 0; i < b->witnesses.count; i++) {
        slong leader = graph_leader(&b->graph, b->witnesses.at[i].vertex);
        if (!represented[leader])
            point_list_push(&out->representatives, &b->witnesses.at[i].point);
        represented[leader] = true;
    }
    flint_free(represented);
}

static bool are_all_parted(roadmap_builder *b, point_list *points) {
    for (slong i = 0; i < points->count; i++)
        for (slong j = 0; j < i; j++)
            if (!roadmap_parts(b, &points->at[i], &points->at[j]))
                return false;
    return true;
}

void roadmap_compute(context *ctx, roadmap *out, const problem *p) {
    const ring *r = &p->ring;
    *out = (roadmap){.method = p->method == METHOD_AUTO ? METHOD_CANNY : p->method};
    point_list queries = {0};
    for (slong i = 0; i < p->point_count; i++)
        point_list_add_rational(&queries, p->points + i * r->nvars, r->nvars);
    context_report(ctx, "bounding the set", -1);
    if (p->method != METHOD_AUTO)
        check_smooth(ctx, p);
    compact_set set;
    compact_set_init(ctx, &set, &p->constraints, &queries, r);
    if (p->method != METHOD_AUTO && set.was_unbounded)
        refuse(ctx, "this one is unbounded");
    context_report(ctx, "polar curves", -1);
    builder_init(ctx, &out->built, p, 0);
    for (slong attempt = 0; may_retry(ctx, attempt) && !try_building(out, &set.constraints, &queries);) {
        builder_clear(&out->built);
        builder_init(ctx, &out->built, p, ++attempt);
    }
    graph_keep_components(&out->built.graph, out->built.anchors);
    if (context_ok(ctx))
        choose_representatives(out);
    if ((set.cut_degenerate || out->built.degenerate) && !are_all_parted(&out->built, &out->representatives))
        failure_set(
            &ctx->error, FAILURE_UNSUPPORTED,
            "the set has infinitely many singular points, and at most %ld components; that none of those "
            "are joined through its singular points could not be proved",
            out->representatives.count);
    constraint_list_clear(&set.constraints, r);
    point_list_clear(&queries);
}

void roadmap_clear(roadmap *r) {
    builder_clear(&r->built);
    flint_free(r->query_vertices.at);
    point_list_clear(&r->representatives);
}
