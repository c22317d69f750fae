/* Reducers with one multiplier have terms in much the same columns, so a few of them already give long sums.
 * To bring them together, reducers go by depth, the longest chain of others that leads to them from a row:
 * those of one depth are independent. */
#include "solver/groebner/schedule.h"

enum { SHORTEST_RUN = 12 };

typedef struct {
    uint32_t depth;
    monomial multiplier;
    slong place; /* among the descending columns */
} ranked;

static void deepen(uint32_t *depths, const matrix *m, sparse_row row, uint32_t depth) {
    for (slong i = row.start; i < row.start + row.length; i++)
        depths[m->terms.at[i]] = FLINT_MAX(depths[m->terms.at[i]], depth);
    if (row.lead != NO_COLUMN)
        depths[row.lead] = FLINT_MAX(depths[row.lead], depth);
}

static int by_rank(const void *left, const void *right) {
    const ranked *a = left;
    const ranked *b = right;
    if (a->depth != b->depth)
        return a->depth < b->depth ? -1 : 1;
    if (a->multiplier != b->multiplier)
        return a->multiplier < b->multiplier ? -1 : 1;
    return a->place < b->place ? -1 : 1;
}

/* Splits the reducers that are in no group yet, up to `end`, evenly. */
static void add_groups(schedule *s, slong end, slong most) {
    slong start = s->group_ends.count ? s->group_ends.at[s->group_ends.count - 1] : 0;
    slong groups = (end - start + most - 1) / most;
    for (slong i = 1; i <= groups; i++)
        PUSH(s->group_ends, start + (end - start) * i / groups);
}

/* A long run of like reducers gets small groups of its own, if it is worth a sweep over all columns. */
static void form_groups(schedule *s, const matrix *m, const ranked *order) {
    slong count = s->reducible.count;
    for (slong start = 0, end = 0; start < count; start = end) {
        slong terms = 0;
        for (; end < count && order[end].depth == order[start].depth &&
               order[end].multiplier == order[start].multiplier;
             end++)
            terms += m->columns.at[s->reducible.at[end]].reducer.length;
        if (end - start >= SHORTEST_RUN && terms * DENSE_GROUP >= (end - start) * m->columns.count) {
            add_groups(s, start, GROUP);
            add_groups(s, end, DENSE_GROUP);
        }
    }
    add_groups(s, count, GROUP);
}

void schedule_init(schedule *s, const matrix *m, const sparse_row *rows, slong count) {
    *s = (schedule){0};
    uint32_t *depths = NEW(uint32_t, m->columns.count); /* 0 where not reached */
    ranked *order = NEW(ranked, m->columns.count);
    slong reducers = 0;
    for (slong i = 0; i < count; i++)
        deepen(depths, m, rows[i], 1);
    for (slong i = 0; i < m->columns.count; i++) {
        const column *c = &m->columns.at[m->descending[i]];
        uint32_t depth = depths[m->descending[i]];
        if (depth > 0 && c->reducible) {
            order[reducers++] = (ranked){depth, c->reducer.multiplier, i};
            deepen(depths, m, c->reducer, depth + 1);
        } else if (depth > 0) {
            PUSH(s->free, m->descending[i]);
        }
    }
    qsort(order, (size_t)reducers, sizeof *order, by_rank);
    for (slong i = 0; i < reducers; i++)
        PUSH(s->reducible, m->descending[order[i].place]);
    form_groups(s, m, order);
    flint_free(depths);
    flint_free(order);
}

void schedule_clear(schedule *s) {
    flint_free(s->reducible.at);
    flint_free(s->group_ends.at);
    flint_free(s->free.at);
}
