#include "solver/geometry/presolve.h"

/* A substitution may raise degrees up to here. Beyond it the equation is the cheaper way to say it. */
enum { HARMLESS_DEGREE = 8 };

slong poly_solve_for(poly *value, const poly *p, slong below, const ring *r) {
    POLY(coefficient, r);
    slong v = below - 1;
    for (; v >= 0; v--) {
        if (fmpq_mpoly_degree_si(p, v, r->flint) != 1)
            continue;
        poly_coefficient(coefficient, p, v, 1, r);
        if (!poly_is_constant(coefficient, r))
            continue;
        poly_coefficient(value, p, v, 0, r);
        fmpq_mpoly_scalar_div_fmpq(value, value, coefficient->content, r->flint);
        fmpq_mpoly_neg(value, value, r->flint);
        break;
    }
    poly_clear(coefficient, r);
    return v;
}

/* A bound on the degree of `p` after the substitution, or 0 if that does not rise. */
static slong raised_degree(const poly *p, slong variable, slong value_degree, const ring *r) {
    ulong *exponents = NEW(ulong, r->nvars);
    slong bound = 0;
    for (slong i = 0; i < fmpq_mpoly_length(p, r->flint); i++) {
        fmpq_mpoly_get_term_exp_ui(exponents, p, i, r->flint);
        slong degree = 0;
        for (slong v = 0; v < r->nvars; v++)
            degree += (slong)exponents[v] * (v == variable ? value_degree : 1);
        bound = FLINT_MAX(bound, degree);
    }
    flint_free(exponents);
    return bound > poly_degree(p, r) ? bound : 0;
}

typedef struct {
    const ring *ring;
    constraint_list constraints;
    poly_list others; /* the coordinates, then the objective */
} workspace;

/* The sum of the degrees that rise, or -1 if one rises too far. */
static slong substitution_cost(const workspace *w, slong variable, const poly *value) {
    slong degree = poly_degree(value, w->ring);
    slong cost = 0;
    for (slong i = 0; degree > 1 && i <= w->constraints.count; i++) {
        const poly *p = i < w->constraints.count ? &w->constraints.at[i].p : &w->others.at[w->ring->nvars];
        slong raised = raised_degree(p, variable, degree, w->ring);
        if (raised > HARMLESS_DEGREE)
            return -1;
        cost += raised;
    }
    return cost;
}

static bool substitute_cheapest(workspace *w) {
    const ring *r = w->ring;
    POLY(value, r);
    POLY(best, r);
    slong variable = -1;
    slong least = WORD_MAX;
    for (slong i = 0; i < w->constraints.count && least > 0; i++) {
        const constraint *c = &w->constraints.at[i];
        for (slong v = r->nvars;
             c->relation == RELATION_EQ && (v = poly_solve_for(value, &c->p, v, r)) >= 0;) {
            slong cost = substitution_cost(w, v, value);
            if (cost >= 0 && cost < least) {
                least = cost;
                variable = v;
                fmpq_mpoly_swap(best, value, r->flint);
            }
        }
    }
    for (slong i = 0; variable >= 0 && i < w->constraints.count; i++)
        poly_substitute(&w->constraints.at[i].p, variable, best, r);
    for (slong i = 0; variable >= 0 && i < w->others.count; i++)
        poly_substitute(&w->others.at[i], variable, best, r);
    poly_clear(value, r);
    poly_clear(best, r);
    return variable >= 0;
}

static bool is_repeat(const constraint_list *list, slong count, const constraint *c, const ring *r) {
    for (slong i = 0; i < count; i++)
        if (list->at[i].relation == c->relation && fmpq_mpoly_equal(&list->at[i].p, &c->p, r->flint))
            return true;
    return false;
}

/* Removes powers from equations, and constraints that say nothing. False if one can never hold. */
static bool tidy(workspace *w) {
    const ring *r = w->ring;
    bool possible = true;
    slong kept = 0;
    for (slong i = 0; i < w->constraints.count; i++) {
        constraint c = w->constraints.at[i];
        int sign = poly_leading_sign(&c.p);
        if (c.relation == RELATION_EQ || c.relation == RELATION_NE) {
            poly_squarefree_part(&c.p, r);
            sign = 1;
        }
        poly_normalize(&c.p);
        fmpq_mpoly_scalar_mul_si(&c.p, &c.p, sign, r->flint);
        bool constant = poly_is_constant(&c.p, r);
        bool broken = constant && !relation_holds(c.relation, poly_leading_sign(&c.p));
        possible = possible && !broken;
        if ((constant && !broken) || is_repeat(&w->constraints, kept, &c, r))
            poly_clear(&c.p, r);
        else
            w->constraints.at[kept++] = c;
    }
    w->constraints.count = kept;
    return possible;
}

static bool occurs(const workspace *w, slong v) {
    for (slong i = 0; i < w->constraints.count; i++)
        if (fmpq_mpoly_degree_si(&w->constraints.at[i].p, v, w->ring->flint) > 0)
            return true;
    return fmpq_mpoly_degree_si(&w->others.at[w->ring->nvars], v, w->ring->flint) > 0;
}

void presolve(presolved *out, const constraint_list *constraints, const poly *objective, const ring *r) {
    workspace w = {.ring = r};
    constraint_list_extend(&w.constraints, constraints, r);
    poly_list_add_variables(&w.others, r->nvars, r);
    poly *target = poly_list_append(&w.others, r);
    if (objective)
        fmpq_mpoly_set(target, objective, r->flint);
    *out = (presolved){.dropped = r->nvars};
    while (!(out->empty = !tidy(&w)) && substitute_cheapest(&w))
        out->dropped--;

    slong *map = NEW(slong, r->nvars);
    slong count = 0;
    for (slong v = 0; v < r->nvars; v++)
        map[v] = occurs(&w, v) ? count++ : -1;
    out->dropped -= count;
    ring_init(&out->ring, count);
    fmpq_mpoly_init(&out->objective, out->ring.flint);
    for (slong i = 0; i < w.constraints.count; i++) {
        poly_rename(&out->objective, &out->ring, &w.constraints.at[i].p, r, map);
        constraint_list_push(&out->constraints, &out->objective, w.constraints.at[i].relation, &out->ring);
    }
    for (slong v = 0; v < r->nvars; v++)
        poly_rename(poly_list_append(&out->coordinates, &out->ring), &out->ring, &w.others.at[v], r, map);
    poly_rename(&out->objective, &out->ring, target, r, map);
    flint_free(map);
    constraint_list_clear(&w.constraints, r);
    poly_list_clear(&w.others, r);
}

void presolved_clear(presolved *p) {
    constraint_list_clear(&p->constraints, &p->ring);
    poly_clear(&p->objective, &p->ring);
    poly_list_clear(&p->coordinates, &p->ring);
    ring_clear(&p->ring);
}

void presolved_restore(context *ctx, const presolved *p, point_list *points) {
    if (p->coordinates.count != p->ring.nvars)
        point_list_map(ctx, points, &p->coordinates);
}
