#include "solver/optimize/optimize.h"

void optimize(context *ctx, optimization *out, const problem *p) {
    const ring *r = &p->ring;
    *out = (optimization){0};
    optimum *best = &out->optimum;
    optimum_init(best);
    POLY(objective, r);
    fmpq_mpoly_scalar_mul_si(objective, &p->objective, p->maximize ? -1 : 1, r->flint);
    program minimization = {r, &p->constraints, objective};
    if (p->method == METHOD_POLAR)
        minimize_by_polar_curves(ctx, best, &p->constraints, objective, r);
    else if (p->method == METHOD_FRITZ_JOHN)
        minimize_by_fritz_john(ctx, best, &out->report, minimization, p->system);
    else
        minimize(ctx, best, &p->constraints, objective, r);

    point_list_sort(&best->points);
    context_report(ctx, "multipliers", -1);
    for (slong i = 0; i < best->points.count && context_ok(ctx); i++)
        kkt_check(ctx, APPEND(out->certificates), &best->points.at[i], minimization,
                  digits_to_bits(p->digits));
    if (p->maximize) {
        algebraic_negate(&best->value);
        for (slong i = 0; i < out->report.values.count; i++)
            algebraic_negate(&out->report.values.at[i]);
        algebraic_list_sort(&out->report.values);
    }
    poly_clear(objective, r);
}

void optimization_clear(optimization *o) {
    optimum_clear(&o->optimum);
    for (slong i = 0; i < o->certificates.count; i++)
        kkt_certificate_clear(&o->certificates.at[i]);
    flint_free(o->certificates.at);
    algebraic_list_clear(&o->report.values);
}
