/* The coefficients of the parametrization are polynomials in u of known degree. Modulo primes they are
 * interpolated from replays at consecutive values of u. */
#include "solver/roadmap/curve.h"

void curve_union_init(curve_union *c, const ring *space, const slong *u, const slong *t, const slong *other) {
    *c = (curve_union){.space = space, .u = u, .t = t, .other = other};
    ring_init(&c->plane, 2);
    fmpq_mpoly_init(&c->q, c->plane.flint);
    fmpq_mpoly_init(&c->other_q, c->plane.flint);
    fmpq_mpoly_one(&c->q, c->plane.flint);
    fmpq_mpoly_one(&c->other_q, c->plane.flint);
    fmpz_poly_init(c->crossings);
    fmpz_poly_one(c->crossings);
}

void curve_clear(curve *c, const ring *plane) {
    poly_clear(&c->q, plane);
    poly_clear(&c->denominator, plane);
    poly_list_clear(&c->numerators, plane);
}

void curve_union_clear(curve_union *c) {
    for (slong i = 0; i < c->curves.count; i++)
        curve_clear(&c->curves.at[i], &c->plane);
    flint_free(c->curves.at);
    poly_clear(&c->q, &c->plane);
    poly_clear(&c->other_q, &c->plane);
    fmpz_poly_clear(c->crossings);
    ring_clear(&c->plane);
}

typedef struct {
    const eliminator *slices;
    const ring *space;
    const poly *g;  /* takes the place of t */
    slong nvars;    /* the coordinates wanted */
    bool norm_only; /* only the product of g's nonzero values is wanted */
    slong count;    /* of coefficients in u */
} slicing;

static void slice_image(const slicing *s, field *f, image *out, const lanes *u) {
    modular_points points, rebased;
    eliminator_run(s->slices, f, u, &points);
    lanes *g = modular_points_evaluate(f, &points, s->g, s->space);
    modular_points_rebase(f, &rebased, &points, g, s->nvars);
    if (s->norm_only)
        image_set_monic(out,
                        rebased.q.modulus + (rebased.q.degree > 0 && lanes_is_zero(f, rebased.q.modulus)), 1);
    else
        modular_points_image(f, out, &rebased);
    lanes_free(g);
    modular_points_clear(&points);
    modular_points_clear(&rebased);
}

/* For each entry of a slice's image, its coefficients in u. */
static void sliced_image(const void *data, field *f, image *out) {
    const slicing *s = data;
    lanes start;
    lanes_random(f, &start, 1);
    lanes u = start;
    for (slong i = 0; i < s->count; i++, lanes_add(f, &u, &u, &f->moduli.one)) {
        image slice;
        slice_image(s, f, &slice, &u);
        if (i == 0)
            *out = (image){slice.length * s->count, 0, lanes_new(slice.length * s->count)};
        if (slice.length * s->count != out->length)
            f->live = 0;
        for (slong k = 0; f->live && k < slice.length; k++)
            out->values[k * s->count + i] = slice.values[k];
        lanes_free(slice.values);
    }
    for (slong k = 0; k < out->length; k += s->count)
        interpolate_steps(f, out->values + k, s->count, &start);
}

/* Sets `out` from the entries of one polynomial in t, from the top down. */
static void read_bivariate(poly *out, const fmpz *entries, slong degree, slong count, const ring *plane) {
    fmpq_mpoly_zero(out, plane->flint);
    for (slong i = 0; i < degree * count; i++)
        if (!fmpz_is_zero(entries + i))
            fmpq_mpoly_push_term_fmpz_ui(out, entries + i,
                                         (ulong[]){(ulong)(i % count), (ulong)(degree - 1 - i / count)},
                                         plane->flint);
    fmpq_mpoly_sort_terms(out, plane->flint);
    fmpq_mpoly_combine_like_terms(out, plane->flint);
}

static void lift_projection(context *ctx, curve *out, const curve_union *c, const eliminator *slices,
                            slong degree, const slong *form, slong nvars) {
    const ring *plane = &c->plane;
    POLY(g, c->space);
    poly_set_linear(g, form, 0, c->space);
    lifted vector;
    lift(ctx, &vector,
         &(lift_source){.compute = sliced_image,
                        .data = &(slicing){slices, c->space, g, nvars, false, degree + 1}});
    slong d = vector.length / (nvars + 1) / (degree + 1);
    *out = (curve){0};
    fmpq_mpoly_init(&out->q, plane->flint);
    fmpq_mpoly_init(&out->denominator, plane->flint);
    read_bivariate(&out->q, vector.numerators, d, degree + 1, plane);
    fmpq_mpoly_gen(&out->denominator, T, plane->flint);
    fmpq_mpoly_pow_ui(&out->denominator, &out->denominator, (ulong)d, plane->flint);
    fmpq_mpoly_scalar_mul_fmpz(&out->denominator, &out->denominator, vector.denominator, plane->flint);
    fmpq_mpoly_add(&out->q, &out->q, &out->denominator, plane->flint);
    fmpq_mpoly_derivative(&out->denominator, &out->q, T, plane->flint);
    for (slong v = 0; v < nvars; v++)
        read_bivariate(poly_list_append(&out->numerators, plane),
                       vector.numerators + (v + 1) * d * (degree + 1), d, degree + 1, plane);
    lifted_clear(&vector);
    poly_clear(g, c->space);
}

static void add_crossings(context *ctx, curve_union *c, const eliminator *slices, slong degree,
                          const poly *wall) {
    slicing s = {slices, c->space, wall, 0, true, degree * poly_degree(wall, c->space) + 1};
    lifted vector;
    lift(ctx, &vector, &(lift_source){.compute = sliced_image, .data = &s});
    fmpz_poly_t norm;
    fmpz_poly_init(norm);
    for (slong i = vector.length - 1; i >= 0; i--)
        fmpz_poly_set_coeff_fmpz(norm, i, vector.numerators + i);
    fmpz_poly_mul(c->crossings, c->crossings, norm);
    fmpz_poly_clear(norm);
    lifted_clear(&vector);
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

/* Learns the system with `form` set to a parameter. Returns the count of points in a slice, or -1. */
static slong learn_slices(context *ctx, eliminator *out, const polynomial_system *system, const slong *form) {
    ring r;
    ring_init(&r, system->ring->nvars + 1);
    poly_list equations = {0};
    poly_list_embed(&equations, &r, system->equations, system->ring);
    slong *coefficients = NEW(slong, r.nvars);
    memcpy(coefficients, form, (size_t)system->kept * sizeof *form);
    coefficients[r.nvars - 1] = -1;
    poly_set_linear(poly_list_append(&equations, &r), coefficients, 0, &r);
    field f;
    modular_points points;
    field_init_random(&f, ctx);
    eliminator_learn(ctx, out, &f, &points, &(polynomial_system){&r, &equations, system->kept, true}, NULL);
    slong degree = out->dimension > 0 ? -1 : points.q.degree;
    modular_points_clear(&points);
    flint_free(coefficients);
    poly_list_clear(&equations, &r);
    ring_clear(&r);
    return degree;
}

/* The slices by u have as many points as generic ones exactly when u is finite on the curve. */
bool curve_union_add(context *ctx, curve_union *c, const polynomial_system *system, const poly_list *walls) {
    const ring *plane = &c->plane;
    eliminator slices;
    slong degree = learn_slices(ctx, &slices, system, c->other);
    eliminator_clear(&slices);
    if (degree <= 0)
        return degree == 0;
    bool generic = learn_slices(ctx, &slices, system, c->u) == degree;
    if (generic) {
        curve added, second;
        lift_projection(ctx, &added, c, &slices, degree, c->t, c->space->nvars);
        lift_projection(ctx, &second, c, &slices, degree, c->other, 0);
        add_new_factors(&c->q, &added.q, plane);
        add_new_factors(&c->other_q, &second.q, plane);
        generic = poly_degree(&c->q, plane) == poly_degree(&c->other_q, plane) && context_ok(ctx);
        curve_clear(&second, plane);
        if (poly_is_constant(&added.q, plane))
            curve_clear(&added, plane);
        else
            PUSH(c->curves, added);
    }
    for (slong i = 0; generic && i < walls->count; i++)
        add_crossings(ctx, c, &slices, degree, &walls->at[i]);
    eliminator_clear(&slices);
    return generic;
}

/* Off the curve, a point is off its generic projection too. */
bool curve_union_contains(context *ctx, const curve_union *c, point *p) {
    poly_list forms = {0};
    point_list image = {0};
    poly_set_linear(poly_list_append(&forms, c->space), c->u, 0, c->space);
    poly_set_linear(poly_list_append(&forms, c->space), c->other, 0, c->space);
    point_list_push(&image, p);
    point_list_map(ctx, &image, &forms);
    bool contained = image.count > 0 && point_sign(ctx, image.at, &c->other_q) == 0;
    point_list_clear(&image);
    poly_list_clear(&forms, c->space);
    return contained;
}

static parametrization *slice_curve(const curve *c, const fmpq_t u, const ring *plane) {
    slong n = c->numerators.count;
    parametrization *p = parametrization_new(n);
    fmpq_poly_struct *parts = NEW(fmpq_poly_struct, n + 2);
    fmpz_t common, factor;
    fmpz_init_set_ui(common, 1);
    fmpz_init(factor);
    for (slong v = 0; v < n + 2; v++) {
        fmpq_poly_init(parts + v);
        bivariate_fibre(parts + v, v < n ? &c->numerators.at[v] : v == n ? &c->denominator : &c->q, u, plane);
        fmpz_lcm(common, common, fmpq_poly_denref(parts + v));
    }
    for (slong v = 0; v < n + 2; v++) {
        fmpz_poly_struct *target = v < n ? p->numerators + v : v == n ? p->denominator : p->polynomial;
        fmpq_poly_get_numerator(target, parts + v);
        fmpz_divexact(factor, common, fmpq_poly_denref(parts + v));
        fmpz_poly_scalar_mul_fmpz(target, target, factor);
        fmpq_poly_clear(parts + v);
    }
    fmpz_poly_primitive_part(p->polynomial, p->polynomial);
    fmpz_clear(common);
    fmpz_clear(factor);
    flint_free(parts);
    return p;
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
        parametrization *slice = slice_curve(&c->curves.at[i], u, &c->plane);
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
