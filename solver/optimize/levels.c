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
