#include "solver/geometry/lagrange.h"

#include "solver/geometry/jacobian.h"
#include "solver/zerodim/finite.h"
#include "solver/zerodim/limits.h"

enum { MAX_ATTEMPTS = 10 };

void lagrange_init(lagrange_system *out, const stratum *on, lagrange_function function, const ring *r) {
    slong barriers = function.barriers ? function.barriers->count : 0;
    bool localized = !poly_is_constant(&on->nonzero, r);
    bool weighted = function.objective && function.tilt;
    bool has_parameter = weighted || function.deformed;
    const ring *wide = &out->ring;
    ring_init(&out->ring, r->nvars + on->normals.count + barriers + localized + has_parameter);
    out->equations = (poly_list){0};
    out->system = (polynomial_system){wide, &out->equations, r->nvars, has_parameter};
    poly_list_embed(&out->equations, wide, &on->equations, r);

    POLY(lagrangian, wide);
    POLY(weight, wide);
    POLY(p, wide);
    if (weighted)
        fmpq_mpoly_gen(weight, wide->nvars - 1, wide->flint);
    else
        fmpq_mpoly_one(weight, wide->flint);
    if (function.objective)
        poly_rename(lagrangian, wide, function.objective, r, NULL);
    if (function.tilt) {
        poly_rename(p, wide, function.tilt, r, NULL);
        poly_addmul(lagrangian, weight, p, wide);
    }
    if (function.deformed) {
        fmpq_mpoly_gen(p, wide->nvars - 1, wide->flint);
        fmpq_mpoly_sub(out->equations.at, out->equations.at, p, wide->flint);
    }
    slong next = r->nvars;
    for (slong i = 0; i < on->normals.count; i++) {
        poly_rename(p, wide, &on->normals.at[i], r, NULL);
        poly_addmul_variable(lagrangian, p, next++, wide);
    }
    /* A barrier's multiplier is -w / g. The last such equation only keeps `nonzero` from vanishing. */
    for (slong i = 0; i < barriers + localized; i++, next++) {
        poly_rename(p, wide, i < barriers ? &function.barriers->at[i] : &on->nonzero, r, NULL);
        if (i < barriers)
            poly_addmul_variable(lagrangian, p, next, wide);
        poly_list_push(&out->equations, weight, wide);
        poly_addmul_variable(&out->equations.at[out->equations.count - 1], p, next, wide);
    }
    jacobian_append(&out->equations, &(poly_list){lagrangian, 1, 1}, r->nvars - function.constants, wide);
    poly_clear(lagrangian, wide);
    poly_clear(weight, wide);
    poly_clear(p, wide);
}

void lagrange_clear(lagrange_system *l) {
    poly_list_clear(&l->equations, &l->ring);
    ring_clear(&l->ring);
}

bool lagrange_real_points(context *ctx, point_list *out, const stratum *on, lagrange_function function,
                          const ring *r) {
    lagrange_system critical;
    lagrange_init(&critical, on, function, r);
    bool finite;
    if (function.deformed) {
        POLY(zero, r);
        fmpz_poly_t escaping;
        fmpz_poly_init(escaping);
        parametrization *limits = NULL;
        finite =
            limits_compute(ctx, &limits, escaping, &(limit_query){critical.system, r, zero, &(poly_list){0}});
        if (limits)
            point_list_add_real(out, limits);
        parametrization_release(limits);
        fmpz_poly_clear(escaping);
        poly_clear(zero, r);
    } else {
        finite = finite_real_points(ctx, out, &critical.system) <= 0;
    }
    lagrange_clear(&critical);
    return finite;
}

void random_distance(context *ctx, poly *out, slong attempt, const ring *r) {
    POLY(factor, r);
    fmpq_mpoly_zero(out, r->flint);
    for (slong v = 0; v < r->nvars; v++) {
        fmpq_mpoly_gen(factor, v, r->flint);
        fmpq_mpoly_scalar_div_si(factor, factor, 2, r->flint);
        fmpq_mpoly_add_si(factor, factor, random_nonzero(&ctx->choices, WORD(4) << 3 * attempt), r->flint);
        poly_addmul_variable(out, factor, v, r);
    }
    poly_clear(factor, r);
}

bool may_retry(context *ctx, slong attempts) {
    if (attempts >= MAX_ATTEMPTS)
        failure_set(&ctx->error, FAILURE_INTERNAL, "%d random choices in a row were not generic",
                    MAX_ATTEMPTS);
    return context_ok(ctx);
}
