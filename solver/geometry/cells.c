#include "solver/geometry/cells.h"

#include "solver/algebra/algebraic.h"
#include "solver/algebra/nonnegative.h"
#include "solver/geometry/projection.h"

typedef struct {
    context *ctx;
    decomposition *out;
    const constraint_list *region;
    fmpq *at;
} lifter;

/* The roots of all the level's polynomials. They are simple and distinct, so they need not be factored. */
static void level_roots(algebraic_list *all, fmpz_poly_struct *specialized, root_list *own,
                        const poly_list *polys, slong variable, const lifter *l) {
    for (slong i = 0; i < polys->count; i++) {
        poly_restrict_to_axis(specialized + i, &polys->at[i], l->at, variable, l->out->ring);
        roots_isolate(&own[i], specialized + i);
        for (slong k = 0; k < own[i].count; k++)
            algebraic_list_push(all, &(algebraic){{specialized[i]}, own[i].at[k]});
    }
    algebraic_list_sort(all);
}

/* Specializes `avoid`. False if one of them becomes zero. */
static bool specialize_all(poly_list *out, const poly_list *avoid, slong variable, const fmpq_t value,
                           const ring *r) {
    for (slong i = 0; i < avoid->count; i++) {
        poly *p = poly_list_append(out, r);
        poly_specialize(p, &avoid->at[i], variable, value, r);
        if (poly_is_zero(p, r))
            return false;
    }
    return true;
}

static void choose_coordinate(const lifter *l, poly_list *still_avoided, const poly_list *avoid,
                              slong variable, algebraic_list *roots, slong gap) {
    const ring *r = l->out->ring;
    algebraic *upper = gap < roots->count ? &roots->at[gap] : NULL;
    rational_between(l->at + variable, gap > 0 ? &roots->at[gap - 1] : NULL, upper);
    while (!specialize_all(still_avoided, avoid, variable, l->at + variable, r)) {
        algebraic rejected;
        algebraic_init(&rejected);
        algebraic_set_fmpq(&rejected, l->at + variable);
        rational_between(l->at + variable, &rejected, upper);
        algebraic_clear(&rejected);
        poly_list_clear(still_avoided, r);
    }
}

/* Only constraints whose variables are all fixed by now can fail. */
static bool may_be_in_region(const lifter *l, slong depth) {
    const ring *r = l->out->ring;
    for (slong i = 0; i < l->region->count; i++) {
        bool fixed = true;
        for (slong k = depth + 1; k < r->nvars; k++)
            fixed =
                fixed && fmpq_mpoly_degree_si(&l->region->at[i].p, l->out->levels[k].variable, r->flint) <= 0;
        if (fixed && !constraints_hold_at(&(constraint_list){&l->region->at[i], 1, 1}, l->at, r))
            return false;
    }
    return true;
}

static void lift_sector(const lifter *l, slong depth, slong parent, const poly_list *avoid) {
    const ring *r = l->out->ring;
    cell_level *level = &l->out->levels[depth];
    slong count = level->polys.count;
    fmpz_poly_struct *specialized = NEW(fmpz_poly_struct, count);
    root_list *own = NEW(root_list, count);
    placement *placements = NEW(placement, count);
    algebraic_list roots = {0};
    level_roots(&roots, specialized, own, &level->polys, level->variable, l);
    for (slong i = 0; i < count; i++) {
        int sign = fmpz_sgn(fmpz_poly_lead(specialized + i));
        placements[i] = (placement){(int16_t)(own[i].count % 2 ? -sign : sign), 0, (int16_t)own[i].count};
    }
    for (slong gap = 0; gap <= roots.count && context_ok(l->ctx); gap++) {
        for (slong i = 0; gap > 0 && i < count; i++)
            if (fmpz_poly_equal(roots.at[gap - 1].minimal, specialized + i)) {
                placements[i].sign = (int16_t)-placements[i].sign;
                placements[i].roots_below++;
            }
        poly_list still_avoided = {0};
        choose_coordinate(l, &still_avoided, avoid, level->variable, &roots, gap);
        if (may_be_in_region(l, depth)) {
            sector *s = APPEND(level->sectors);
            *s = (sector){.parent = parent, .placements = NEW(placement, count)};
            fmpq_init(&s->coordinate);
            fmpq_set(&s->coordinate, l->at + level->variable);
            memcpy(s->placements, placements, (size_t)count * sizeof *placements);
            if (depth + 1 < r->nvars)
                lift_sector(l, depth + 1, level->sectors.count - 1, &still_avoided);
        }
        poly_list_clear(&still_avoided, r);
        if (depth == 0)
            context_report(l->ctx, "cells", (double)gap / (double)(roots.count + 1));
    }
    for (slong i = 0; i < count; i++) {
        fmpz_poly_clear(specialized + i);
        root_list_clear(&own[i]);
    }
    flint_free(specialized);
    flint_free(own);
    flint_free(placements);
    algebraic_list_clear(&roots);
}

void decompose(context *ctx, decomposition *out, const poly_list *boundary, const constraint_list *region,
               const ring *r) {
    *out = (decomposition){r, NEW(cell_level, r->nvars)};
    poly_list polys = {0};
    poly_list avoided = {0};
    /* The real zeros of an irreducible polynomial that keeps its sign separate nothing. */
    for (slong i = 0; i < boundary->count; i++)
        poly_list_push(is_plainly_nonnegative(&boundary->at[i], r) ? &avoided : &polys, &boundary->at[i], r);
    for (slong i = 0; i < region->count; i++)
        poly_list_add_factors(&polys, &region->at[i].p, r);
    bool *done = NEW(bool, r->nvars);
    for (slong depth = r->nvars - 1; depth >= 0; depth--) {
        context_report(ctx, "projection", -1);
        cell_level *level = &out->levels[depth];
        level->variable = cheapest_variable(&polys, done, r->nvars, r);
        done[level->variable] = true;
        project_variable(&polys, &level->polys, level->variable, false, r);
    }
    lifter l = {ctx, out, region, _fmpq_vec_init(r->nvars)};
    lift_sector(&l, 0, -1, &avoided);
    _fmpq_vec_clear(l.at, r->nvars);
    flint_free(done);
    poly_list_clear(&polys, r);
    poly_list_clear(&avoided, r);
}

void decomposition_clear(decomposition *d) {
    for (cell_level *level = d->levels; level < d->levels + d->ring->nvars; level++) {
        for (slong i = 0; i < level->sectors.count; i++) {
            fmpq_clear(&level->sectors.at[i].coordinate);
            flint_free(level->sectors.at[i].placements);
        }
        flint_free(level->sectors.at);
        poly_list_clear(&level->polys, d->ring);
    }
    flint_free(d->levels);
}

const sector *cell_sector(const decomposition *d, slong cell, slong level) {
    for (slong depth = d->ring->nvars - 1; depth > level; depth--)
        cell = d->levels[depth].sectors.at[cell].parent;
    return &d->levels[level].sectors.at[cell];
}

void cell_sample(fmpq *out, const decomposition *d, slong cell) {
    for (slong level = 0; level < d->ring->nvars; level++)
        fmpq_set(out + d->levels[level].variable, &cell_sector(d, cell, level)->coordinate);
}
