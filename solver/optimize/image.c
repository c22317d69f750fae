#include "solver/optimize/image.h"

#include "solver/geometry/presolve.h"
#include "solver/geometry/sample.h"
#include "solver/optimize/candidates.h"
#include "solver/optimize/conditions.h"
#include "solver/optimize/levels.h"

/* A cut with an empty gap beside it is a local extremum if it is taken, and then a candidate point has that
 * value. Only a cut between two full gaps needs a test of its own. */
static void image_of_set(context *ctx, line_set *out, program p) {
    stratification s;
    candidates c;
    stratify(ctx, &s, p.constraints, p.ring);
    candidates_by_distance(ctx, &c, &s, p.objective, false);
    algebraic_list taken = {0};
    *out = (line_set){c.escaping, NULL};
    c.escaping = (algebraic_list){0};
    for (slong i = 0; i < c.points.count; i++) {
        algebraic_init(APPEND(taken));
        point_value(ctx, &taken.at[i], &c.points.at[i], p.objective);
        algebraic_list_push(&out->cuts, &taken.at[i]);
    }
    algebraic_list_sort(&out->cuts);
    out->contains = NEW(bool, 2 * out->cuts.count + 1);
    for (slong i = 0; i < taken.count; i++)
        out->contains[line_set_locate(out, &taken.at[i])] = true;
    fmpq_t level;
    fmpq_init(level);
    for (slong gap = 0; gap <= out->cuts.count && s.strata.count > 0; gap++) {
        context_report(ctx, "emptiness tests", (double)gap / (double)(out->cuts.count + 1));
        level_in_gap(level, &out->cuts, gap);
        out->contains[2 * gap] = level_is_taken(ctx, NULL, p, level);
    }
    for (slong i = 0; i < out->cuts.count; i++) {
        bool *around = out->contains + 2 * i;
        if (!around[0] || around[1] || !around[2])
            continue;
        constraint_list at_cut = {0};
        level_set(&at_cut, p, &out->cuts.at[i]);
        around[1] = find_point(ctx, NULL, &at_cut, p.ring);
        constraint_list_clear(&at_cut, p.ring);
    }
    line_set_simplify(out);
    fmpq_clear(level);
    algebraic_list_clear(&taken);
    candidates_clear(&c);
    stratification_clear(&s);
}

typedef struct {
    context *ctx;
    line_set *out;
} gathering;

static void add_image(void *data, program p) {
    const gathering *g = data;
    presolved small;
    presolve(&small, p.constraints, p.objective, p.ring);
    if (!small.empty && context_ok(g->ctx)) {
        line_set part;
        image_of_set(g->ctx, &part, (program){&small.ring, &small.constraints, &small.objective});
        line_set_unite(g->out, &part);
        line_set_clear(&part);
    }
    presolved_clear(&small);
}

void image_compute(context *ctx, line_set *out, const constraint_list *constraints, const poly *p,
                   image_domain over, const ring *r) {
    *out = (line_set){.contains = NEW(bool, 1)};
    program whole = {r, constraints, p};
    if (over == OVER_SET)
        add_image(&(gathering){ctx, out}, whole);
    else
        for_each_singular_part(ctx, whole, over == OVER_SINGULAR_POSITIVE, add_image, &(gathering){ctx, out});
}
