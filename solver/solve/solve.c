#include "solver/solve/solve.h"

#include "solver/algebra/transform.h"
#include "solver/zerodim/finite.h"

void solve(context *ctx, solutions *out, const problem *p) {
    const ring *r = &p->ring;
    *out = (solutions){0};
    poly_list equations = {0};
    constraint_list inequalities = {0};
    for (slong i = 0; i < p->constraints.count; i++) {
        const constraint *c = &p->constraints.at[i];
        if (c->relation != RELATION_EQ) {
            constraint_list_push(&inequalities, &c->p, c->relation, r);
            continue;
        }
        poly_list_push(&equations, &c->p, r);
        poly_squarefree_part(&equations.at[equations.count - 1], r);
    }
    context_report(ctx, "Gröbner basis", -1);
    out->dimension = finite_solve(ctx, &out->complex, &(polynomial_system){r, &equations, r->nvars, false});
    if (out->complex) {
        context_report(ctx, "real roots", -1);
        point_list_add_real_threaded(&out->points, out->complex, ctx->threads);
        point_list_enclose(ctx, &out->points, digits_to_bits(p->digits) + 32);
        point_list_filter(ctx, &out->points, &inequalities);
        point_list_sort(&out->points);
    }
    poly_list_clear(&equations, r);
    constraint_list_clear(&inequalities, r);
}

void solutions_clear(solutions *s) {
    point_list_clear(&s->points);
    parametrization_release(s->complex);
}
