#include "solver/optimize/levels.h"

#include "solver/geometry/sample.h"

void level_in_gap(fmpq_t level, algebraic_list *values, slong index) {
    rational_between(level, index > 0 ? &values->at[index - 1] : NULL,
                     index < values->count ? &values->at[index] : NULL);
}

bool level_is_taken(context *ctx, point_list *out, program p, const fmpq_t level) {
    POLY(difference, p.ring);
    fmpq_mpoly_sub_fmpq(difference, p.objective, level, p.ring->flint);
    bool taken = find_point_where(ctx, out, p.constraints, difference, RELATION_EQ, p.ring);
    poly_clear(difference, p.ring);
    return taken;
}

void level_set(constraint_list *out, program p, algebraic *value) {
    const ring *r = p.ring;
    POLY(condition, r);
    constraint_list_extend(out, p.constraints, r);
    poly_apply_univariate(condition, value->minimal, p.objective, r);
    constraint_list_push(out, condition, RELATION_EQ, r);
    if (!algebraic_is_rational(value)) {
        fmpq_mpoly_sub_fmpq(condition, p.objective, value->root.lo, r->flint);
        constraint_list_push(out, condition, RELATION_GE, r);
        fmpq_mpoly_sub_fmpq(condition, p.objective, value->root.hi, r->flint);
        fmpq_mpoly_neg(condition, condition, r->flint);
        constraint_list_push(out, condition, RELATION_GE, r);
    }
    poly_clear(condition, r);
}

/* The value is a new variable, which keeps the degrees from multiplying. */
bool value_is_taken(context *ctx, program p, algebraic *value) {
    ring wide;
    ring_init(&wide, p.ring->nvars + 1);
    constraint_list graph = {0};
    constraint_list level = {0};
    POLY(t, &wide);
    POLY(difference, &wide);
    constraint_list_embed(&graph, &wide, p.constraints, p.ring);
    fmpq_mpoly_gen(t, p.ring->nvars, wide.flint);
    poly_rename(difference, &wide, p.objective, p.ring, NULL);
    fmpq_mpoly_sub(difference, difference, t, wide.flint);
    constraint_list_push(&graph, difference, RELATION_EQ, &wide);
    level_set(&level, (program){&wide, &graph, t}, value);
    bool taken = find_point(ctx, NULL, &level, &wide);
    poly_clear(t, &wide);
    poly_clear(difference, &wide);
    constraint_list_clear(&graph, &wide);
    constraint_list_clear(&level, &wide);
    ring_clear(&wide);
    return taken;
}
