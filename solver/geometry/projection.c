#include "solver/geometry/projection.h"

static void add_own_conditions(poly_list *out, const poly *p, slong variable, bool trailing, const ring *r) {
    POLY(condition, r);
    slong degree = fmpq_mpoly_degree_si(p, variable, r->flint);
    poly_coefficient(condition, p, variable, (ulong)degree, r);
    poly_list_add_factors(out, condition, r);
    poly_coefficient(condition, p, variable, 0, r);
    if (trailing)
        poly_list_add_factors(out, condition, r);
    if (degree > 1) {
        poly_discriminant(condition, p, variable, r);
        poly_list_add_factors(out, condition, r);
    }
    poly_clear(condition, r);
}

static bool has_other_variables(const poly *p, slong variable, const ring *r) {
    for (slong v = 0; v < r->nvars; v++)
        if (v != variable && fmpq_mpoly_degree_si(p, v, r->flint) > 0)
            return true;
    return false;
}

void project_variable(poly_list *polys, poly_list *level, slong variable, bool trailing, const ring *r) {
    slong kept = 0;
    for (slong i = 0; i < polys->count; i++)
        if (fmpq_mpoly_degree_si(&polys->at[i], variable, r->flint) > 0)
            PUSH(*level, polys->at[i]);
        else
            polys->at[kept++] = polys->at[i];
    polys->count = kept;
    POLY(resultant, r);
    for (slong i = 0; i < level->count; i++) {
        if (!has_other_variables(&level->at[i], variable, r))
            continue;
        add_own_conditions(polys, &level->at[i], variable, trailing, r);
        for (slong j = 0; j < level->count; j++)
            if (j < i || (j > i && !has_other_variables(&level->at[j], variable, r))) {
                poly_resultant(resultant, &level->at[i], &level->at[j], variable, r);
                poly_list_add_factors(polys, resultant, r);
            }
    }
    poly_clear(resultant, r);
}

/* Brown's rule, the lowest degree first; then the least product of the degrees in it and in the others. */
slong cheapest_variable(const poly_list *polys, const bool *done, slong end, const ring *r) {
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
    for (slong v; (v = cheapest_variable(polys, done, count, r)) >= 0; done[v] = true) {
        poly_list level = {0};
        project_variable(polys, &level, v, trailing, r);
        poly_list_clear(&level, r);
    }
    flint_free(done);
}
