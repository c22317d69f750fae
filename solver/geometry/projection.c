#include "solver/geometry/projection.h"

static bool has_other_variables(const poly *p, slong variable, const ring *r) {
    for (slong v = 0; v < r->nvars; v++)
        if (v != variable && fmpq_mpoly_degree_si(p, v, r->flint) > 0)
            return true;
    return false;
}

/* Sets `product` to the leading coefficient times the discriminant. */
static void add_own_conditions(poly_list *out, poly *product, const poly *p, slong variable, bool trailing,
                               const ring *r) {
    POLY(condition, r);
    slong degree = fmpq_mpoly_degree_si(p, variable, r->flint);
    poly_coefficient(product, p, variable, (ulong)degree, r);
    poly_list_add_factors(out, product, r);
    poly_coefficient(condition, p, variable, 0, r);
    if (trailing)
        poly_list_add_factors(out, condition, r);
    if (degree > 1) {
        poly_discriminant(condition, p, variable, r);
        poly_list_add_factors(out, condition, r);
        fmpq_mpoly_mul(product, product, condition, r->flint);
    }
    poly_clear(condition, r);
}

void project_variable(poly_list *polys, projection *out, slong variable, bool trailing, const ring *r) {
    *out = (projection){.variable = variable};
    for (slong i = 0; i < polys->count; i++)
        if (fmpq_mpoly_degree_si(&polys->at[i], variable, r->flint) > 0)
            PUSH(out->polys, polys->at[i]);
        else
            PUSH(out->passed, polys->at[i]);
    polys->count = 0;
    poly_list_extend(polys, &out->passed, r);
    bool last = true;
    for (slong i = 0; i < out->polys.count; i++)
        last = last && !has_other_variables(&out->polys.at[i], variable, r);
    for (slong i = 0; !last && i < out->polys.count; i++) {
        for (slong j = 0; j < i; j++) {
            poly *resultant = poly_list_append(&out->events, r);
            poly_resultant(resultant, &out->polys.at[i], &out->polys.at[j], variable, r);
            poly_list_add_factors(polys, resultant, r);
        }
        add_own_conditions(polys, poly_list_append(&out->events, r), &out->polys.at[i], variable, trailing,
                           r);
    }
}

void projection_clear(projection *p, const ring *r) {
    poly_list_clear(&p->polys, r);
    poly_list_clear(&p->passed, r);
    poly_list_clear(&p->events, r);
}

void project_away(poly_list *polys, slong variable, bool trailing, const ring *r) {
    projection step;
    project_variable(polys, &step, variable, trailing, r);
    projection_clear(&step, r);
}

/* Brown's rule, the lowest degree first; then the least product of the degrees in it and in the others. */
static slong cheapest_variable(const poly_list *polys, const bool *done, slong end, const ring *r) {
    slong best = -1;
    double least = 0;
    for (slong v = 0; v < end; v++) {
        double highest = 0;
        double own = 0;
        double total = 0;
        for (slong i = 0; !done[v] && i < polys->count; i++) {
            double degree = (double)fmpq_mpoly_degree_si(&polys->at[i], v, r->flint);
            highest = FLINT_MAX(highest, degree);
            own += degree;
            total += degree > 0 ? (double)poly_degree(&polys->at[i], r) : 0;
        }
        double cost = highest * 1e9 + own * total;
        if (!done[v] && (best < 0 || cost <= least)) {
            best = v;
            least = cost;
        }
    }
    return best;
}

void project_variables(poly_list *polys, slong count, bool trailing, const ring *r) {
    bool *done = NEW(bool, count);
    for (slong v; (v = cheapest_variable(polys, done, count, r)) >= 0; done[v] = true)
        project_away(polys, v, trailing, r);
    flint_free(done);
}

static double degree_sum(const poly_list *polys, slong variable, const ring *r) {
    double sum = 1;
    for (slong i = 0; i < polys->count; i++)
        sum += (double)fmpq_mpoly_degree_si(&polys->at[i], variable, r->flint);
    return sum;
}

static slong highest_degree(const poly_list *polys, slong variable, const ring *r) {
    slong degree = 0;
    for (slong i = 0; i < polys->count; i++)
        degree = FLINT_MAX(degree, fmpq_mpoly_degree_si(&polys->at[i], variable, r->flint));
    return degree;
}

/* The order can change the count of cells a hundredfold,
 * so each variable of low degree is tried, down to the plane. */
double choose_variable(slong *chosen, const poly_list *polys, bool *done, slong left, const ring *r) {
    *chosen = cheapest_variable(polys, done, r->nvars, r);
    if (left <= 2) {
        double size = degree_sum(polys, *chosen, r);
        return size * size * size;
    }
    slong first = *chosen;
    slong limit = FLINT_MAX(highest_degree(polys, *chosen, r), 2);
    double least = 0;
    for (slong v = r->nvars - 1; v >= 0; v--) {
        if (done[v] || highest_degree(polys, v, r) > limit || (left > 4 && v != first))
            continue;
        poly_list projected = {0};
        poly_list_extend(&projected, polys, r);
        project_away(&projected, v, false, r);
        slong next;
        done[v] = true;
        double size = degree_sum(polys, v, r) * choose_variable(&next, &projected, done, left - 1, r);
        done[v] = false;
        *chosen = least == 0 || size < least ? v : *chosen;
        least = least == 0 ? size : FLINT_MIN(least, size);
        poly_list_clear(&projected, r);
    }
    return least;
}
