#include "solver/optimize/multipliers.h"

#include "solver/geometry/jacobian.h"
#include "solver/zerodim/point_matrix.h"

enum { MAX_BASES = 20000 };

typedef struct {
    context *ctx;
    kkt_certificate *out;
    point *at;
    program p;
    slong bits;
    index_list order; /* places in out->active: the equations, then the inequalities */
    slong equations;
} search;

/* Tries the equations with some inequalities. Returns how many of those inequalities add to the rank, or -1
 * if the objective's gradient is outside the span. */
static slong try_gradients(const search *s, const slong *chosen, slong count) {
    const ring *r = s->p.ring;
    slong columns = s->equations + count + 1;
    slong *places = NEW(slong, columns);
    for (slong j = 0; j < columns - 1; j++)
        places[j] = s->order.at[j < s->equations ? j : s->equations + chosen[j - s->equations]];
    poly_list matrix = {0};
    for (slong v = 0; v < r->nvars; v++)
        for (slong j = 0; j < columns; j++) {
            const poly *g =
                j < columns - 1 ? &s->p.constraints->at[s->out->active.at[places[j]]].p : s->p.objective;
            fmpq_mpoly_derivative(poly_list_append(&matrix, r), g, v, r->flint);
        }
    echelon_pattern pattern;
    point_matrix_echelon(s->ctx, &pattern, s->at, matrix.at, r->nvars, columns);
    slong rank = pattern.columns.count;
    slong added = -1;
    if (context_ok(s->ctx) && (rank == 0 || pattern.columns.at[rank - 1] < columns - 1)) {
        arb_ptr solution = _arb_vec_init(rank + 1);
        point_matrix_solve(solution, s->at, matrix.at, columns, &pattern, s->bits);
        _arb_vec_zero(s->out->multipliers, s->out->active.count);
        s->out->verdict = KKT_HOLDS;
        added = 0;
        for (slong k = 0; k < rank; k++) {
            bool inequality = pattern.columns.at[k] >= s->equations;
            added += inequality;
            if (inequality && arb_is_negative(solution + k))
                s->out->verdict = KKT_FAILS;
            arb_set(s->out->multipliers + places[pattern.columns.at[k]], solution + k);
        }
        _arb_vec_clear(solution, rank + 1);
    }
    echelon_pattern_clear(&pattern);
    poly_list_clear(&matrix, r);
    flint_free(places);
    return added;
}

/* If there are multipliers, some basis of the active gradients carries them (Carathéodory). */
void kkt_check(context *ctx, kkt_certificate *out, point *at, program p, slong bits) {
    *out = (kkt_certificate){.verdict = KKT_FAILS};
    search s = {ctx, out, at, p, .bits = bits};
    for (slong i = 0; i < p.constraints->count; i++) {
        const constraint *c = &p.constraints->at[i];
        if (c->relation == RELATION_EQ || (c->relation == RELATION_GE && point_sign(ctx, at, &c->p) == 0))
            PUSH(out->active, i);
    }
    out->multipliers = _arb_vec_init(out->active.count + 1);
    for (int pass = 0; pass < 2; pass++) {
        s.equations = s.order.count;
        for (slong k = 0; k < out->active.count; k++)
            if ((p.constraints->at[out->active.at[k]].relation == RELATION_GE) == pass)
                PUSH(s.order, k);
    }
    slong inequalities = s.order.count - s.equations;
    slong *chosen = NEW(slong, inequalities);
    for (slong k = 0; k < inequalities; k++)
        chosen[k] = k;
    slong size = try_gradients(&s, chosen, inequalities);
    chosen[0] = -1;
    for (slong tried = 0; out->verdict == KKT_FAILS && size > 0 && subset_next(chosen, size, inequalities);) {
        try_gradients(&s, chosen, size);
        if (out->verdict == KKT_FAILS && ++tried == MAX_BASES)
            out->verdict = KKT_NOT_CHECKED;
    }
    flint_free(chosen);
    flint_free(s.order.at);
}

void kkt_certificate_clear(kkt_certificate *c) {
    _arb_vec_clear(c->multipliers, c->active.count + 1);
    flint_free(c->active.at);
}
