/* Finitely many candidates, then three tests of rising cost: derivatives, a sphere that holds no other
 * critical point, and a sphere that is proved small enough. docs/isolated-points.md has the arguments. */
#include "solver/isolated/isolated.h"

#include "solver/geometry/jacobian.h"
#include "solver/geometry/presolve.h"
#include "solver/geometry/sample.h"
#include "solver/isolated/cover.h"
#include "solver/isolated/hessian.h"
#include "solver/zerodim/finite.h"

typedef struct {
    context *ctx;
    const ring *ring;
    const constraint_list *constraints;
    poly_list equations;
    cover cover;
    bool has_critical;
    point_list critical; /* of one distance */
} search;

static point_list *critical_points(search *s) {
    if (!s->has_critical)
        cover_distance_points(s->ctx, &s->critical, &s->cover);
    s->has_critical = true;
    return &s->critical;
}

/* An isolated point is singular, and an extremum of every distance. */
static void hypersurface_candidates(search *s, point_list *out) {
    const ring *r = s->ring;
    poly_list singular = {0};
    poly_list_extend(&singular, &s->equations, r);
    jacobian_append(&singular, &s->equations, r->nvars, r);
    if (finite_real_points(s->ctx, out, &(polynomial_system){r, &singular, r->nvars, false}) > 0) {
        cover_distance_points(s->ctx, out, &s->cover);
        point_list *others = critical_points(s);
        bool *common = NEW(bool, out->count);
        for (slong i = 0; i < out->count; i++)
            for (slong j = 0; j < others->count && !common[i]; j++)
                common[i] = point_equal(s->ctx, &out->at[i], &others->at[j]);
        point_list_select(out, common);
        flint_free(common);
    }
    poly_list_clear(&singular, r);
}

/* Whether the set meets a weighted sphere of squared radius `radius` / 4 around a rational point close to
 * `centre`. That sphere has the centre inside, and lies within the squared distance `radius` of it. */
static bool meets_sphere(const search *s, point *centre, const slong *weights, const fmpq_t radius) {
    const ring *r = s->ring;
    slong total = 0;
    for (slong v = 0; v < r->nvars; v++)
        total += weights[v] + r->nvars * weights[r->nvars + v] * weights[r->nvars + v];
    /* Each coordinate moves by at most 2^-bits, so the centre by a squared distance below radius / 16. */
    slong bits = ((slong)fmpz_bits(fmpq_denref(radius)) + (slong)FLINT_BIT_COUNT((ulong)total)) / 2 + 3;
    poly_list near = {0};
    fmpq_t value;
    fmpq_init(value);
    for (slong v = 0; v < r->nvars; v++) {
        point_round(value, centre, v, bits);
        fmpq_mpoly_set_fmpq(poly_list_append(&near, r), value, r->flint);
    }
    POLY(sphere, r);
    weighted_distance(sphere, weights, &near, r);
    fmpq_div_2exp(value, radius, 2);
    fmpq_mpoly_sub_fmpq(sphere, sphere, value, r->flint);
    bool meets = find_point_where(s->ctx, NULL, s->constraints, sphere, RELATION_EQ, r);
    poly_clear(sphere, r);
    fmpq_clear(value);
    poly_list_clear(&near, r);
    return meets;
}

/* Shrinks `radius` until the strict constraints hold within that squared distance of the point. */
static void keep_strict_constraints(const search *s, fmpq_t radius, point *at) {
    const ring *r = s->ring;
    arb_ptr box = _arb_vec_init(r->nvars + 1);
    arb_ptr value = box + r->nvars;
    for (slong i = 0; i < s->constraints->count; i++) {
        const constraint *c = &s->constraints->at[i];
        while (relation_is_strict(c->relation) && context_ok(s->ctx)) {
            slong bits = ((slong)fmpz_bits(fmpq_denref(radius)) - 1) / 2;
            _arb_vec_set(box, point_box(at, bits + 64), r->nvars);
            for (slong v = 0; v < r->nvars; v++)
                arb_add_error_2exp_si(box + v, -bits);
            poly_evaluate_box(value, &c->p, box, r, 2 * bits + 64);
            if (!arb_contains_zero(value))
                break;
            fmpq_div_2exp(radius, radius, 4);
        }
    }
    _arb_vec_clear(box, r->nvars + 1);
}

/* If the point's component stays inside a sphere, the distance has a least and a greatest value on it. With
 * no other critical point in the sphere these agree, so the component is the point. */
static bool is_quickly_isolated(search *s, point *at, slong *weights, fmpq_t radius) {
    fmpq_one(radius);
    shrink_below_distances(s->ctx, radius, critical_points(s), at);
    keep_strict_constraints(s, radius, at);
    for (slong v = 0; v < s->ring->nvars; v++)
        weights[v] = 1;
    return !meets_sphere(s, at, weights, radius);
}

static bool touches_inequality(const search *s, point *at) {
    for (slong i = 0; i < s->constraints->count; i++)
        if (s->constraints->at[i].relation == RELATION_GE &&
            point_sign(s->ctx, at, &s->constraints->at[i].p) == 0)
            return true;
    return false;
}

static bool is_isolated(search *s, point *at) {
    isolation verdict = second_order_test(s->ctx, at, &s->equations, s->ring);
    if (verdict == ISOLATED || (verdict == NOT_ISOLATED && !touches_inequality(s, at)))
        return verdict == ISOLATED;
    slong *weights = NEW(slong, 2 * s->ring->nvars);
    fmpq_t radius;
    fmpq_init(radius);
    bool isolated = is_quickly_isolated(s, at, weights, radius);
    if (!isolated) {
        cover_safe_radius(s->ctx, radius, weights, &s->cover, at);
        keep_strict_constraints(s, radius, at);
        isolated = context_ok(s->ctx) && !meets_sphere(s, at, weights, radius);
    }
    fmpq_clear(radius);
    flint_free(weights);
    return isolated;
}

static void search_presolved(context *ctx, point_list *out, const constraint_list *constraints,
                             const ring *r) {
    search s = {ctx, r, .constraints = constraints};
    for (slong i = 0; i < constraints->count; i++)
        if (constraints->at[i].relation == RELATION_EQ)
            poly_list_push(&s.equations, &constraints->at[i].p, r);
    bool hypersurface = constraints->count == 1 && s.equations.count == 1 && r->nvars > 1;
    context_report(ctx, "candidates", -1);
    cover_init(ctx, &s.cover, constraints, r, hypersurface);
    if (hypersurface)
        hypersurface_candidates(&s, out);
    /* A point on a stratum of positive dimension has neighbours there. */
    point_list_extend(out, &s.cover.strata.points);
    point_list_split(ctx, out);
    point_list_remove_repeats(ctx, out);
    bool *isolated = NEW(bool, out->count);
    for (slong i = 0; i < out->count && context_ok(ctx); i++) {
        context_report(ctx, "testing candidates", (double)i / (double)out->count);
        isolated[i] = s.cover.strata.strata.count == 0 || is_isolated(&s, &out->at[i]);
    }
    point_list_select(out, isolated);
    flint_free(isolated);
    point_list_clear(&s.critical);
    cover_clear(&s.cover);
    poly_list_clear(&s.equations, r);
}

void isolated_points(context *ctx, point_list *out, const constraint_list *constraints, const ring *r) {
    presolved small;
    presolve(&small, constraints, NULL, r);
    if (!small.empty && small.dropped == 0)
        search_presolved(ctx, out, &small.constraints, &small.ring);
    presolved_restore(ctx, &small, out);
    point_list_sort(out);
    presolved_clear(&small);
}
