/* Both cuts rest on Thom's isotopy lemma: a sublevel set keeps its components until the next critical value.
 * First a ball beyond the last one of a distance, then a margin for the strict constraints below the first.
 */
#include "solver/roadmap/compact.h"

#include "solver/geometry/sample.h"
#include "solver/optimize/candidates.h"
#include "solver/optimize/infinity.h"

static bool is_strict(const constraint *c) {
    return c->relation == RELATION_GT || c->relation == RELATION_NE;
}

static void find_candidates(context *ctx, compact_set *set, candidates *out,
                            const constraint_list *constraints, const poly *function, const ring *r) {
    stratification s;
    stratify_with_junctions(ctx, &s, constraints, r);
    set->cut_degenerate |= s.degenerate;
    candidates_by_distance(ctx, out, &s, function, s.open.count == 0);
    stratification_clear(&s);
}

static void raise_above(fmpz_t bound, const arb_t value) {
    arb_t ball;
    arb_init(ball);
    for (arb_set_fmpz(ball, bound); !arb_gt(ball, value); arb_set_fmpz(ball, bound))
        fmpz_mul_2exp(bound, bound, 1);
    arb_clear(ball);
}

static void add_ball(context *ctx, compact_set *set, point_list *points, const ring *r) {
    POLY(distance, r);
    random_distance(ctx, distance, 0, r);
    bool degenerate = set->cut_degenerate;
    candidates c;
    find_candidates(ctx, set, &c, &set->constraints, distance, r);
    fmpz_t bound;
    arb_t value;
    fmpz_init_set_ui(bound, 4);
    arb_init(value);
    for (slong i = 0; i < c.points.count + points->count; i++) {
        point_evaluate(value, i < c.points.count ? &c.points.at[i] : &points->at[i - c.points.count],
                       distance, 64);
        raise_above(bound, value);
    }
    for (slong i = 0; i < c.escaping.count; i++) {
        algebraic_enclose(value, &c.escaping.at[i], 16);
        raise_above(bound, value);
    }
    fmpq_mpoly_sub_fmpz(distance, distance, bound, r->flint);
    set->was_unbounded = find_point_where(ctx, NULL, &set->constraints, distance, RELATION_EQ, r);
    fmpq_mpoly_neg(distance, distance, r->flint);
    if (set->was_unbounded)
        constraint_list_push(&set->constraints, distance, RELATION_GE, r);
    else
        set->cut_degenerate = degenerate;
    fmpz_clear(bound);
    arb_clear(value);
    candidates_clear(&c);
    poly_clear(distance, r);
}

/* g > 0 becomes g >= margin, and g != 0 becomes g^2 >= margin^2. Each has its own multiple of the margin. */
static void with_margin(constraint_list *out, const constraint_list *constraints, const poly *margin,
                        const ring *to, const ring *from) {
    POLY(g, to);
    POLY(own, to);
    for (slong i = 0; i < constraints->count; i++) {
        const constraint *c = &constraints->at[i];
        poly_rename(g, to, &c->p, from, NULL);
        fmpq_mpoly_scalar_mul_si(own, margin, is_strict(c) ? 8 + i : 0, to->flint);
        if (c->relation == RELATION_NE) {
            fmpq_mpoly_mul(g, g, g, to->flint);
            fmpq_mpoly_mul(own, own, own, to->flint);
        }
        fmpq_mpoly_sub(g, g, own, to->flint);
        constraint_list_push(out, g, is_strict(c) ? RELATION_GE : c->relation, to);
    }
    poly_clear(g, to);
    poly_clear(own, to);
}

static bool all_satisfy(context *ctx, point_list *points, const constraint_list *constraints) {
    for (slong i = 0; i < points->count; i++)
        if (!point_satisfies(ctx, &points->at[i], constraints))
            return false;
    return true;
}

static void add_margins(context *ctx, compact_set *set, point_list *points, const ring *r) {
    ring wide;
    ring_init(&wide, r->nvars + 1);
    POLY(margin, &wide);
    constraint_list family = {0};
    fmpq_mpoly_gen(margin, r->nvars, wide.flint);
    with_margin(&family, &set->constraints, margin, &wide, r);
    constraint_list positive = {0};
    constraint_list_push(&positive, margin, RELATION_GT, &wide);
    candidates c;
    find_candidates(ctx, set, &c, &family, margin, &wide);
    point_list_filter(ctx, &c.points, &positive);
    POLY(value, r);
    fmpq_mpoly_set_si(value, 1, r->flint);
    for (bool small = false; !small && context_ok(ctx);) {
        fmpq_mpoly_scalar_div_si(value, value, 16, r->flint);
        fmpq_mpoly_sub_fmpq(&positive.at->p, margin, value->content, wide.flint);
        constraint_list_clear(&family, &wide);
        constraint_list closed = {0};
        with_margin(&closed, &set->constraints, value, r, r);
        small = all_satisfy(ctx, &c.points, &positive) && all_satisfy(ctx, points, &closed);
        constraint_list_clear(small ? &set->constraints : &closed, r);
        set->constraints = small ? closed : set->constraints;
    }
    candidates_clear(&c);
    constraint_list_clear(&family, &wide);
    constraint_list_clear(&positive, &wide);
    poly_clear(value, r);
    poly_clear(margin, &wide);
    ring_clear(&wide);
}

void compact_set_init(context *ctx, compact_set *out, const constraint_list *constraints, point_list *points,
                      const ring *r) {
    *out = (compact_set){0};
    constraint_list_extend(&out->constraints, constraints, r);
    POLY(outward, r);
    random_distance(ctx, outward, 0, r);
    fmpq_mpoly_neg(outward, outward, r->flint);
    if (r->nvars > 0 && !is_plainly_coercive(ctx, constraints, outward, r, true))
        add_ball(ctx, out, points, r);
    poly_clear(outward, r);
    bool open = false;
    for (slong i = 0; i < constraints->count; i++)
        open |= is_strict(&constraints->at[i]);
    if (open)
        add_margins(ctx, out, points, r);
    /* Moving plane curves change their arrangement only where one turns singular, or where meetings merge. */
    out->cut_degenerate &= r->nvars > 2;
}
