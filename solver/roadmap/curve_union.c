#include "solver/roadmap/curve_union.h"

void curve_union_init(curve_union *c, curve_forms by) {
    *c = (curve_union){.by = by};
    fmpq_mpoly_init(&c->q, by.plane->flint);
    fmpq_mpoly_init(&c->other_q, by.plane->flint);
    fmpq_mpoly_one(&c->q, by.plane->flint);
    fmpq_mpoly_one(&c->other_q, by.plane->flint);
    fmpz_poly_init(c->crossings);
    fmpz_poly_one(c->crossings);
}

void curve_union_clear(curve_union *c) {
    curve_list_clear(&c->curves, c->by.plane);
    poly_clear(&c->q, c->by.plane);
    poly_clear(&c->other_q, c->by.plane);
    fmpz_poly_clear(c->crossings);
}

/* Multiplies `whole` by the factors of `part` that it lacks, and leaves only those in `part`. */
static void add_new_factors(poly *whole, poly *part, const ring *plane) {
    POLY(common, plane);
    poly_gcd(common, whole, part, plane);
    poly_divide_exactly(part, part, common, plane);
    poly_normalize(part);
    fmpq_mpoly_mul(whole, whole, part, plane->flint);
    poly_clear(common, plane);
}

bool curve_union_add(context *ctx, curve_union *c, const polynomial_system *system, const poly_list *walls) {
    const ring *plane = c->by.plane;
    curve added;
    slong degree = curve_solve(ctx, &added, system, &c->by);
    if (degree <= 0)
        return degree == 0;
    fmpz_poly_t crossings;
    fmpz_poly_init(crossings);
    for (slong i = 0; i < walls->count; i++) {
        curve_crossings(ctx, crossings, &added, &walls->at[i], &c->by);
        fmpz_poly_mul(c->crossings, c->crossings, crossings);
    }
    fmpz_poly_clear(crossings);
    POLY(second, plane);
    curve_project_again(ctx, second, &added, &c->by);
    add_new_factors(&c->q, &added.q, plane);
    add_new_factors(&c->other_q, second, plane);
    poly_clear(second, plane);
    if (poly_is_constant(&added.q, plane))
        curve_clear(&added, plane);
    else
        PUSH(c->curves, added);
    return poly_degree(&c->q, plane) == poly_degree(&c->other_q, plane) && context_ok(ctx);
}

/* A generic projection keeps the position of a given point. */
curve_position curve_union_position(context *ctx, const curve_union *c, point *p) {
    poly_list forms = {0};
    point_list image = {0};
    poly_set_linear(poly_list_append(&forms, c->by.space), c->by.u, 0, c->by.space);
    poly_set_linear(poly_list_append(&forms, c->by.space), c->by.other, 0, c->by.space);
    point_list_push(&image, p);
    point_list_map(ctx, &image, &forms);
    bool on = image.count > 0 && point_sign(ctx, image.at, &c->other_q) == 0;
    bool singular = on;
    POLY(derivative, c->by.plane);
    for (slong v = T; singular && v >= U; v--) {
        fmpq_mpoly_derivative(derivative, &c->other_q, v, c->by.plane->flint);
        singular = point_sign(ctx, image.at, derivative) == 0;
    }
    poly_clear(derivative, c->by.plane);
    point_list_clear(&image);
    poly_list_clear(&forms, c->by.space);
    return singular ? AT_A_SINGULAR_POINT : on ? ON_ONE_BRANCH : OFF_THE_CURVES;
}

static bool has_smaller_t(point *a, point *b) {
    for (slong bits = 16;; bits *= 2) {
        if (fmpq_cmp(a->root.hi, b->root.lo) <= 0 || fmpq_cmp(b->root.hi, a->root.lo) <= 0)
            return fmpq_cmp(a->root.lo, b->root.hi) < 0;
        root_refine(&a->root, a->source->polynomial, bits);
        root_refine(&b->root, b->source->polynomial, bits);
    }
}

void curve_union_fibre(point_list *out, const curve_union *c, const fmpq_t u) {
    for (slong i = 0; i < c->curves.count; i++) {
        parametrization *slice = curve_slice(&c->curves.at[i], u, c->by.plane);
        point_list_add_real(out, slice);
        parametrization_release(slice);
    }
    for (slong i = 1; i < out->count; i++) {
        point next = out->at[i];
        slong j = i;
        for (; j > 0 && has_smaller_t(&next, &out->at[j - 1]); j--)
            out->at[j] = out->at[j - 1];
        out->at[j] = next;
    }
}
