#include "solver/geometry/cells.h"

#include "solver/algebra/algebraic.h"
#include "solver/algebra/nonnegative.h"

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
            fixed = fixed &&
                    fmpq_mpoly_degree_si(&l->region->at[i].p, l->out->levels[k].step.variable, r->flint) <= 0;
        if (fixed && !constraints_hold_at(&(constraint_list){&l->region->at[i], 1, 1}, l->at, r))
            return false;
    }
    return true;
}

static bool vanishes_with(const projection *step, section a, section b, const poly *separator,
                          const ring *r) {
    if (a.poly < 0 || b.poly < 0 || step->events.count == 0)
        return false;
    slong i = FLINT_MAX(a.poly, b.poly);
    POLY(quotient, r);
    bool divides = fmpq_mpoly_divides(quotient, &step->events.at[i * (i + 1) / 2 + FLINT_MIN(a.poly, b.poly)],
                                      separator, r->flint);
    poly_clear(quotient, r);
    return divides;
}

/* The sector over the parent's left neighbour that has the same bounds, if nothing happens to those bounds
 * between the two; else -1. */
static slong find_continued(const decomposition *d, slong depth, const sector *s) {
    if (depth == 0 || s->parent == 0)
        return -1;
    const cell_level *before = &d->levels[depth - 1];
    const cell_level *level = &d->levels[depth];
    const sector *parent = &before->sectors.at[s->parent];
    const sector *left = parent - 1;
    if (left->parent != parent->parent || memcmp(&left->upper, &parent->lower, sizeof(section)) != 0)
        return -1;
    for (slong i = left->first_child; i < left->first_child + left->children; i++) {
        if (memcmp(&level->sectors.at[i].lower, &s->lower, sizeof(section)) != 0 ||
            memcmp(&level->sectors.at[i].upper, &s->upper, sizeof(section)) != 0)
            continue;
        const poly *separator = &before->step.polys.at[parent->lower.poly];
        bool cut = poly_list_find(&level->step.passed, separator, d->ring) >= 0 ||
                   vanishes_with(&level->step, s->lower, s->lower, separator, d->ring) ||
                   vanishes_with(&level->step, s->upper, s->upper, separator, d->ring) ||
                   vanishes_with(&level->step, s->lower, s->upper, separator, d->ring);
        return cut ? -1 : i;
    }
    return -1;
}

/* Over a connected set the stacks are alike, so the sector at `index` gets copies of another's descendants.
 */
static void copy_children(decomposition *d, slong depth, slong index, slong model) {
    if (depth + 1 == d->ring->nvars)
        return;
    cell_level *next = &d->levels[depth + 1];
    sector *sectors = d->levels[depth].sectors.at;
    sectors[index].first_child = next->sectors.count;
    sectors[index].children = sectors[model].children;
    for (slong i = sectors[model].first_child; i < sectors[model].first_child + sectors[model].children;
         i++) {
        sector copy = next->sectors.at[i];
        copy.parent = index;
        PUSH(next->sectors, copy);
        copy_children(d, depth + 1, next->sectors.count - 1, i);
    }
}

static void lift_stack(const lifter *l, slong depth, slong parent, const poly_list *avoid);

static void add_sector(const lifter *l, slong depth, sector s, const poly_list *avoid, algebraic_list *roots,
                       slong gap) {
    decomposition *d = l->out;
    cell_level *level = &d->levels[depth];
    slong continued = find_continued(d, depth, &s);
    poly_list still_avoided = {0};
    if (continued < 0)
        choose_coordinate(l, &still_avoided, avoid, level->step.variable, roots, gap);
    if (continued >= 0 || may_be_in_region(l, depth)) {
        slong index = level->sectors.count;
        s.origin = continued >= 0 ? level->sectors.at[continued].origin : index;
        s.placements = memcpy(NEW(placement, level->step.polys.count), s.placements,
                              (size_t)level->step.polys.count * sizeof(placement));
        PUSH(d->placements, s.placements);
        fmpq_init(&s.coordinate);
        if (continued < 0)
            fmpq_set(&s.coordinate, l->at + level->step.variable);
        PUSH(level->sectors, s);
        if (depth > 0)
            d->levels[depth - 1].sectors.at[s.parent].children++;
        if (continued >= 0) {
            copy_children(d, depth, index, continued);
        } else if (depth + 1 < d->ring->nvars) {
            level->sectors.at[index].first_child = d->levels[depth + 1].sectors.count;
            lift_stack(l, depth + 1, index, &still_avoided);
        }
    }
    poly_list_clear(&still_avoided, d->ring);
}

static void lift_stack(const lifter *l, slong depth, slong parent, const poly_list *avoid) {
    const projection *step = &l->out->levels[depth].step;
    slong count = step->polys.count;
    fmpz_poly_struct *specialized = NEW(fmpz_poly_struct, count);
    root_list *own = NEW(root_list, count);
    sector s = {parent, .upper = {-1, 0}, .placements = NEW(placement, count)};
    algebraic_list roots = {0};
    level_roots(&roots, specialized, own, &step->polys, step->variable, l);
    for (slong i = 0; i < count; i++) {
        int sign = fmpz_sgn(fmpz_poly_lead(specialized + i));
        s.placements[i] = (placement){(int16_t)(own[i].count % 2 ? -sign : sign), 0, (int16_t)own[i].count};
    }
    for (slong gap = 0; gap <= roots.count && context_ok(l->ctx); gap++) {
        s.lower = s.upper;
        if (gap > 0) {
            s.placements[s.lower.poly].sign = (int16_t)-s.placements[s.lower.poly].sign;
            s.placements[s.lower.poly].roots_below++;
        }
        s.upper = (section){-1, 0};
        for (int32_t i = 0; gap < roots.count && s.upper.poly < 0 && i < count; i++)
            if (fmpz_poly_equal(roots.at[gap].minimal, specialized + i))
                s.upper = (section){i, s.placements[i].roots_below};
        add_sector(l, depth, s, avoid, &roots, gap);
        if (depth == 0)
            context_report(l->ctx, "cells", (double)gap / (double)(roots.count + 1));
    }
    for (slong i = 0; i < count; i++) {
        fmpz_poly_clear(specialized + i);
        root_list_clear(&own[i]);
    }
    flint_free(specialized);
    flint_free(own);
    flint_free(s.placements);
    algebraic_list_clear(&roots);
}

void decompose(context *ctx, decomposition *out, const poly_list *boundary, const constraint_list *region,
               const ring *r) {
    *out = (decomposition){r, NEW(cell_level, r->nvars), {0}};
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
        slong variable;
        choose_variable(&variable, &polys, done, depth + 1, r);
        done[variable] = true;
        project_variable(&polys, &out->levels[depth].step, variable, false, r);
    }
    lifter l = {ctx, out, region, _fmpq_vec_init(r->nvars)};
    lift_stack(&l, 0, -1, &avoided);
    _fmpq_vec_clear(l.at, r->nvars);
    flint_free(done);
    poly_list_clear(&polys, r);
    poly_list_clear(&avoided, r);
}

void decomposition_clear(decomposition *d) {
    for (cell_level *level = d->levels; level < d->levels + d->ring->nvars; level++) {
        for (slong i = 0; i < level->sectors.count; i++)
            if (level->sectors.at[i].origin == i)
                fmpq_clear(&level->sectors.at[i].coordinate);
        flint_free(level->sectors.at);
        projection_clear(&level->step, d->ring);
    }
    for (slong i = 0; i < d->placements.count; i++)
        flint_free(d->placements.at[i]);
    flint_free(d->placements.at);
    flint_free(d->levels);
}

const sector *cell_sector(const decomposition *d, slong cell, slong level) {
    for (slong depth = d->ring->nvars - 1; depth > level; depth--)
        cell = d->levels[depth].sectors.at[cell].parent;
    return &d->levels[level].sectors.at[cell];
}

void cell_sample(fmpq *out, const decomposition *d, slong cell) {
    for (slong level = 0; level < d->ring->nvars; level++)
        fmpq_set(out + d->levels[level].step.variable,
                 &cell_sector(d, cell_origin(d, cell), level)->coordinate);
}
