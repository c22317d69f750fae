#include "solver/optimize/fritz_john.h"

#include "solver/geometry/sample.h"
#include "solver/optimize/conditions.h"
#include "solver/optimize/image.h"

typedef struct {
    context *ctx;
    slong nvars;
    point_list points;
} gathering;

/* The objective has finitely many values on the part, so it is constant on each component. */
static void add_samples(void *data, program part) {
    gathering *g = data;
    point_list points = {0};
    sample_points(g->ctx, &points, part.constraints, part.ring);
    if (part.ring->nvars > g->nvars)
        point_list_project(g->ctx, &points, g->nvars, part.ring);
    point_list_take(&g->points, &points);
}

static bool has_finite_image(context *ctx, program p, image_domain over) {
    line_set values;
    image_compute(ctx, &values, p.constraints, p.objective, over, p.ring);
    bool finite = line_set_dimension(&values) < 1;
    line_set_clear(&values);
    return finite;
}

static void refuse(context *ctx, const char *reason) {
    failure_set(&ctx->error, FAILURE_ASSUMPTION,
                "the method fritz_john does not apply: %s; the method auto does", reason);
}

/* The positive systems have the fewer solutions, and the Fritz John ones hold at every minimizer. */
static void choose_system(context *ctx, fritz_john_report *report, program p, optimality_system system) {
    context_report(ctx, "singular values", -1);
    report->finite_on_singular = has_finite_image(ctx, p, OVER_SINGULAR);
    report->finite_on_singular_positive =
        report->finite_on_singular || has_finite_image(ctx, p, OVER_SINGULAR_POSITIVE);
    if (system == SYSTEM_AUTO)
        system = report->finite_on_singular_positive ? SYSTEM_FRITZ_JOHN_POSITIVE : SYSTEM_KKT_POSITIVE;
    if ((system == SYSTEM_FRITZ_JOHN && !report->finite_on_singular) ||
        (system == SYSTEM_FRITZ_JOHN_POSITIVE && !report->finite_on_singular_positive))
        refuse(ctx, "the objective takes infinitely many values where the active gradients are dependent");
    report->system = system;
}

static void solve_system(context *ctx, point_list *out, fritz_john_report *report, program p) {
    context_report(ctx, "first-order conditions", -1);
    bool positive = report->system == SYSTEM_FRITZ_JOHN_POSITIVE || report->system == SYSTEM_KKT_POSITIVE;
    gathering g = {ctx, p.ring->nvars, {0}};
    for_each_kkt_part(ctx, p, positive, add_samples, &g);
    if (report->system == SYSTEM_FRITZ_JOHN || report->system == SYSTEM_FRITZ_JOHN_POSITIVE)
        for_each_singular_part(ctx, p, positive, add_samples, &g);
    for (slong i = 0; i < g.points.count; i++) {
        algebraic_init(APPEND(report->values));
        point_value(ctx, &report->values.at[i], &g.points.at[i], p.objective);
    }
    algebraic_list_sort(&report->values);
    point_list_keep_least(ctx, &g.points, p.objective);
    point_list_split(ctx, &g.points);
    point_list_remove_repeats(ctx, &g.points);
    *out = g.points;
}

/* The paper assumes that the infimum is attained, and has no test for it. The general method is that test. */
void minimize_by_fritz_john(context *ctx, optimum *out, fritz_john_report *report, program p,
                            optimality_system system) {
    minimize(ctx, out, p.constraints, p.objective, p.ring);
    if (out->outcome == OUTCOME_NOT_ATTAINED || out->outcome == OUTCOME_UNBOUNDED)
        refuse(ctx, out->outcome == OUTCOME_UNBOUNDED ? "the objective is unbounded"
                                                      : "the optimum is not attained");
    choose_system(ctx, report, p, system);
    if (out->outcome != OUTCOME_ATTAINED || !context_ok(ctx))
        return;
    point_list minimizers;
    solve_system(ctx, &minimizers, report, p);
    if (report->values.count == 0 || algebraic_compare(report->values.at, &out->value) != 0)
        refuse(ctx,
               report->finite_on_singular_positive
                   ? "no optimizer has KKT multipliers"
                   : "no optimizer has KKT multipliers, and the objective takes infinitely many values where "
                     "the active gradients are dependent");
    /* A KKT system misses the minimizers that have no multipliers. */
    if (!out->all_points || minimizers.count == out->points.count) {
        point_list_clear(&out->points);
        point_list_take(&out->points, &minimizers);
    }
    point_list_clear(&minimizers);
}
