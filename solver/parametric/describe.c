/* Each atom is true or false on a whole cell. A cheap set of atoms that tells the cells inside from those
 * outside is chosen greedily, and their truth table is then turned into a formula. */
#include "solver/parametric/describe.h"

#include "solver/geometry/projection.h"
#include "solver/parametric/implicants.h"

enum { SAMPLE_CELLS = 4000, SAMPLE_CLASSES = 500 };

typedef struct {
    slong level, poly;
    slong root;    /* 0 for "p > 0" */
    comparator op; /* of the level's variable with that root */
    double cost;
    bool *truth; /* on each sector of the level */
} atom;

typedef ARRAY(atom) atom_list;

typedef struct {
    const decomposition *d;
    bool *inside;
    slong cells;
    slong *sectors; /* for each level, each cell's sector there */
    atom_list chosen;
} table;

static bool truth_on(const table *t, const atom *a, slong cell) {
    return a->truth[t->sectors[a->level * t->cells + cell]];
}

static const poly *atom_poly(const table *t, const atom *a) {
    return &t->d->levels[a->level].step.polys.at[a->poly];
}

static void add_atom(atom_list *atoms, const table *t, atom a) {
    const cell_level *level = &t->d->levels[a.level];
    const poly *p = atom_poly(t, &a);
    a.cost =
        (double)(1 + fmpq_mpoly_length(p, t->d->ring->flint) + poly_degree(p, t->d->ring)) * (a.root ? 8 : 1);
    a.truth = NEW(bool, level->sectors.count);
    for (slong i = 0; i < level->sectors.count; i++) {
        placement at = level->sectors.at[i].placements[a.poly];
        a.truth[i] =
            a.root ? at.roots >= a.root && (at.roots_below >= a.root) == (a.op == COMPARE_GT) : at.sign > 0;
    }
    PUSH(*atoms, a);
}

/* With the comparisons against roots, no two cells agree on all atoms. */
static atom_list all_atoms(const table *t) {
    atom_list atoms = {0};
    for (slong k = 0; k < t->d->ring->nvars; k++) {
        const cell_level *level = &t->d->levels[k];
        for (slong i = 0; i < level->step.polys.count; i++) {
            slong most = 0;
            for (slong s = 0; s < level->sectors.count; s++)
                most = FLINT_MAX(most, level->sectors.at[s].placements[i].roots);
            add_atom(&atoms, t, (atom){k, i, .op = COMPARE_GT});
            for (slong root = 1; most > 1 && root <= most; root++) {
                add_atom(&atoms, t, (atom){k, i, root, .op = COMPARE_GT});
                add_atom(&atoms, t, (atom){k, i, root, .op = COMPARE_LT});
            }
        }
    }
    return atoms;
}

/* The cells in classes that agree on some atoms. Only classes with cells of both verdicts are kept. */
typedef struct {
    index_list cells;
    slong *classes, class_count;
} partition;

/* How mixed the classes stay if `a` is added; NULL adds nothing. It is Gini's impurity, altered so that every
 * split lowers it a little. */
static double conflicts(const partition *p, const table *t, const atom *a, slong *counts) {
    memset(counts, 0, (size_t)(4 * p->class_count) * sizeof *counts);
    for (const slong *cell = p->cells.at; cell < p->cells.at + p->cells.count; cell++)
        counts[4 * p->classes[*cell] + (a && truth_on(t, a, *cell) ? 2 : 0) + t->inside[*cell]]++;
    double impurity = 0;
    for (slong i = 0; i < 2 * p->class_count; i++)
        impurity += (double)counts[2 * i] * (double)counts[2 * i + 1] /
                    (double)(counts[2 * i] + counts[2 * i + 1] + 1);
    return impurity;
}

static void refine(partition *p, const table *t, const atom *a, slong *counts) {
    conflicts(p, t, a, counts);
    slong classes = 0;
    for (slong i = 0; i < 2 * p->class_count; i++)
        counts[i] = counts[2 * i] && counts[2 * i + 1] ? classes++ : -1;
    slong kept = 0;
    for (slong i = 0; i < p->cells.count; i++) {
        slong cell = p->cells.at[i];
        p->classes[cell] = counts[2 * p->classes[cell] + (a && truth_on(t, a, cell))];
        if (p->classes[cell] >= 0)
            p->cells.at[kept++] = cell;
    }
    p->cells.count = kept;
    p->class_count = classes;
}

/* The cells that the atoms fail to tell apart. */
static partition confused_cells(const table *t, const atom_list *atoms, slong *counts) {
    partition p = {.classes = NEW(slong, t->cells), .class_count = 1};
    p.cells = (index_list){NEW(slong, t->cells), t->cells, t->cells};
    for (slong cell = 0; cell < t->cells; cell++)
        p.cells.at[cell] = cell;
    for (slong i = -1; i < atoms->count; i++)
        refine(&p, t, i < 0 ? NULL : &atoms->at[i], counts);
    return p;
}

static void partition_clear(partition *p) {
    flint_free(p->cells.at);
    flint_free(p->classes);
}

static int cheapest_first(const void *left, const void *right) {
    const atom *a = left;
    const atom *b = right;
    const double keys[] = {a->cost - b->cost, (double)(a->level - b->level), (double)(a->poly - b->poly),
                           (double)(a->root - b->root), (double)a->op - (double)b->op};
    for (int i = 0; i < 5; i++)
        if (keys[i] != 0)
            return keys[i] < 0 ? -1 : 1;
    return 0;
}

/* Some of the classes, and some of their cells, with one of each verdict at least. */
static partition sample_of(const partition *p, const table *t, slong *counts) {
    slong class_step = p->class_count / SAMPLE_CLASSES + 1;
    slong cell_step = p->cells.count / class_step / SAMPLE_CELLS + 1;
    partition sample = {{0}, NEW(slong, t->cells), (p->class_count - 1) / class_step + 1};
    memset(counts, 0, (size_t)(2 * p->class_count) * sizeof *counts);
    for (slong i = 0; i < p->cells.count; i++) {
        slong cell = p->cells.at[i];
        slong class = p->classes[cell];
        if (class % class_step == 0 && (counts[2 * class + t->inside[cell]]++ == 0 || i % cell_step == 0)) {
            PUSH(sample.cells, cell);
            sample.classes[cell] = class / class_step;
        }
    }
    return sample;
}

/* The table on the cells of `p` alone, to which `p` is renumbered. It is small enough for the cache. */
static table restrict_table(const table *t, partition *p) {
    slong levels = t->d->ring->nvars;
    slong count = p->cells.count;
    table small = {t->d, NEW(bool, count), count, NEW(slong, levels * count), {0}};
    for (slong i = 0; i < count; i++) {
        slong cell = p->cells.at[i];
        small.inside[i] = t->inside[cell];
        for (slong level = 0; level < levels; level++)
            small.sectors[level * count + i] = t->sectors[level * t->cells + cell];
        p->classes[i] = p->classes[cell]; /* the cells ascend */
        p->cells.at[i] = i;
    }
    return small;
}

static const atom *best_atom(const partition *p, const table *t, const atom_list *all, slong *counts) {
    partition sample = sample_of(p, t, counts);
    table small = restrict_table(t, &sample);
    double before = conflicts(&sample, &small, NULL, counts);
    const atom *best = all->at;
    double best_gain = 0;
    for (const atom *a = all->at; a < all->at + all->count; a++) {
        double gain = (before - conflicts(&sample, &small, a, counts)) / a->cost;
        best = gain > best_gain ? a : best;
        best_gain = FLINT_MAX(gain, best_gain);
    }
    partition_clear(&sample);
    flint_free(small.inside);
    flint_free(small.sectors);
    return best;
}

/* Keeps one cell of each class that agrees on all the atoms. Those must tell the verdicts apart. */
static void merge_alike(table *t, const atom_list *atoms) {
    slong *classes = NEW(slong, t->cells);
    slong *renamed = NEW(slong, 2 * t->cells + 2); /* a class, plus 1 */
    slong count = t->cells > 0;
    for (slong i = 0; i < atoms->count; i++) {
        memset(renamed, 0, (size_t)(2 * count) * sizeof *renamed);
        count = 0;
        for (slong cell = 0; cell < t->cells; cell++) {
            slong *name = &renamed[2 * classes[cell] + truth_on(t, &atoms->at[i], cell)];
            *name = *name ? *name : ++count;
            classes[cell] = *name - 1;
        }
    }
    /* Classes are numbered as they first occur, so nothing is overwritten before it is read. */
    for (slong level = 0; level < t->d->ring->nvars; level++)
        for (slong cell = 0, kept = 0; kept < count; cell++)
            if (classes[cell] == kept)
                t->sectors[level * count + kept++] = t->sectors[level * t->cells + cell];
    for (slong cell = 0, kept = 0; kept < count; cell++)
        if (classes[cell] == kept)
            t->inside[kept++] = t->inside[cell];
    t->cells = count;
    flint_free(classes);
    flint_free(renamed);
}

/* Whether an inside and an outside cell have the same key. */
static bool keys_clash(const table *t, const uint64_t *keys) {
    int bits = (int)FLINT_BIT_COUNT((ulong)t->cells) + 1;
    uint64_t mask = (UINT64_C(1) << bits) - 1;
    slong *slots = NEW(slong, (slong)mask + 1); /* a cell, plus 1 */
    bool clash = false;
    for (slong cell = 0; !clash && cell < t->cells; cell++) {
        uint64_t at = keys[cell] >> (64 - bits);
        while (slots[at] && keys[slots[at] - 1] != keys[cell])
            at = (at + 1) & mask;
        clash = slots[at] && t->inside[slots[at] - 1] != t->inside[cell];
        slots[at] = cell + 1;
    }
    flint_free(slots);
    return clash;
}

static void toggle_atom(uint64_t *keys, const table *t, const atom *a, slong index) {
    uint64_t key = random_next(&(random_stream){(uint64_t)index});
    for (slong cell = 0; cell < t->cells; cell++)
        keys[cell] ^= truth_on(t, a, cell) ? key : 0;
}

/* From the last, drops each atom that the others can do without. A cell's key is a hash of its true atoms, so
 * a chance clash can only keep one too many. */
static void drop_needless(atom_list *atoms, const table *t) {
    uint64_t *keys = NEW(uint64_t, t->cells);
    for (slong i = 0; i < atoms->count; i++)
        toggle_atom(keys, t, &atoms->at[i], i);
    for (slong i = atoms->count - 1; i >= 0; i--) {
        toggle_atom(keys, t, &atoms->at[i], i);
        if (keys_clash(t, keys))
            toggle_atom(keys, t, &atoms->at[i], i);
        else
            memmove(atoms->at + i, atoms->at + i + 1, (size_t)(--atoms->count - i) * sizeof(atom));
    }
    flint_free(keys);
}

/* The chosen atoms share their truth tables with `all`. The sides of a boundary differ only in its sign, so
 * the last level's signs are a good start. */
static atom_list choose_atoms(table *t, const atom_list *all) {
    slong *counts = NEW(slong, 4 * t->cells + 4);
    atom_list chosen = {0};
    for (slong i = 0; i < all->count; i++)
        if (all->at[i].level == t->d->ring->nvars - 1 && !all->at[i].root)
            PUSH(chosen, all->at[i]);
    partition p = confused_cells(t, &chosen, counts);
    while (p.cells.count > 0) {
        const atom *best = best_atom(&p, t, all, counts);
        PUSH(chosen, *best);
        refine(&p, t, best, counts);
    }
    partition_clear(&p);
    if (chosen.count > 1)
        qsort(chosen.at, (size_t)chosen.count, sizeof(atom), cheapest_first);
    merge_alike(t, &chosen);
    drop_needless(&chosen, t);
    merge_alike(t, &chosen);
    flint_free(counts);
    return chosen;
}

static formula *literal(void *data, slong index, bool value) {
    const table *t = data;
    const atom *a = &t->chosen.at[index];
    const ring *r = t->d->ring;
    if (!a->root)
        return formula_sign(atom_poly(t, a), value ? COMPARE_GT : COMPARE_LT, r);
    const cell_level *level = &t->d->levels[a->level];
    bool always_exists = true;
    for (slong s = 0; s < level->sectors.count; s++)
        always_exists = always_exists && level->sectors.at[s].placements[a->poly].roots >= a->root;
    comparator opposite = a->op == COMPARE_GT ? COMPARE_LT : COMPARE_GT;
    formula *f = formula_root(atom_poly(t, a), level->step.variable, a->root,
                              !value && always_exists ? opposite : a->op, r);
    if (value || always_exists)
        return f;
    formula *negation = formula_new(FORMULA_NOT, r);
    formula_add(negation, f);
    return negation;
}

static void add_exceptional(poly_list *exceptional, const table *t, const atom *a) {
    const ring *r = t->d->ring;
    poly_list conditions = {0};
    poly_list_add_factors(exceptional, atom_poly(t, a), r);
    if (a->root) {
        poly_list_push(&conditions, atom_poly(t, a), r);
        project_away(&conditions, t->d->levels[a->level].step.variable, false, r);
    }
    for (slong i = 0; i < conditions.count; i++)
        poly_list_add_factors(exceptional, &conditions.at[i], r);
    poly_list_clear(&conditions, r);
}

formula *describe_cells(const decomposition *d, const bool *inside, poly_list *exceptional) {
    slong levels = d->ring->nvars;
    table t = {d, NEW(bool, cell_count(d)), cell_count(d), NEW(slong, levels * cell_count(d)), {0}};
    memcpy(t.inside, inside, (size_t)t.cells * sizeof *inside);
    for (slong level = 0; level < levels; level++)
        for (slong cell = 0; cell < t.cells; cell++)
            t.sectors[level * t.cells + cell] = cell_sector(d, cell, level) - d->levels[level].sectors.at;
    atom_list all = all_atoms(&t);
    atom_list chosen = t.chosen = choose_atoms(&t, &all);
    bool *rows = NEW(bool, t.cells *chosen.count);
    for (slong cell = 0; cell < t.cells; cell++)
        for (slong i = 0; i < chosen.count; i++)
            rows[cell * chosen.count + i] = truth_on(&t, &chosen.at[i], cell);
    formula *f =
        formula_from_table(&(truth_table){t.cells, chosen.count, rows, t.inside, literal, &t}, d->ring);
    for (slong i = 0; i < chosen.count; i++)
        add_exceptional(exceptional, &t, &chosen.at[i]);
    for (slong i = 0; i < all.count; i++)
        flint_free(all.at[i].truth);
    flint_free(all.at);
    flint_free(chosen.at);
    flint_free(rows);
    flint_free(t.inside);
    flint_free(t.sectors);
    return f;
}
