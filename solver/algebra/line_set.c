#include "solver/algebra/line_set.h"

void line_set_clear(line_set *set) {
    algebraic_list_clear(&set->cuts);
    flint_free(set->contains);
    set->contains = NULL;
}

slong line_set_dimension(const line_set *set) {
    slong dimension = -1;
    for (slong i = 0; i <= 2 * set->cuts.count; i++)
        if (set->contains[i])
            dimension = FLINT_MAX(dimension, 1 - i % 2);
    return dimension;
}

slong line_set_locate(line_set *set, algebraic *value) {
    algebraic_list *cuts = &set->cuts;
    for (slong i = 0; i < cuts->count; i++) {
        int order = algebraic_compare(value, &cuts->at[i]);
        if (order <= 0)
            return 2 * i + (order == 0);
    }
    return 2 * cuts->count;
}

void line_set_simplify(line_set *set) {
    slong kept = 0;
    for (slong i = 0; i < set->cuts.count; i++) {
        bool *around = set->contains + 2 * i;
        if (around[0] == around[1] && around[1] == around[2]) {
            algebraic_clear(&set->cuts.at[i]);
            continue;
        }
        set->contains[2 * kept + 1] = around[1];
        set->contains[2 * kept + 2] = around[2];
        set->cuts.at[kept++] = set->cuts.at[i];
    }
    set->cuts.count = kept;
}

void line_set_unite(line_set *set, line_set *other) {
    line_set both = {0};
    line_set *parts[] = {set, other};
    for (int k = 0; k < 2; k++)
        for (slong i = 0; i < parts[k]->cuts.count; i++)
            algebraic_list_push(&both.cuts, &parts[k]->cuts.at[i]);
    algebraic_list_sort(&both.cuts);
    both.contains = NEW(bool, 2 * both.cuts.count + 1);
    for (int k = 0; k < 2; k++) {
        both.contains[0] |= parts[k]->contains[0];
        for (slong i = 0; i < both.cuts.count; i++) {
            slong piece = line_set_locate(parts[k], &both.cuts.at[i]);
            both.contains[2 * i + 1] |= parts[k]->contains[piece];
            both.contains[2 * i + 2] |= parts[k]->contains[piece + piece % 2];
        }
    }
    line_set_simplify(&both);
    line_set_clear(set);
    *set = both;
}

bool line_set_next_interval(line_interval *out, line_set *set, slong *piece) {
    slong last = 2 * set->cuts.count;
    while (*piece <= last && !set->contains[*piece])
        ++*piece;
    if (*piece > last)
        return false;
    slong first = *piece;
    while (*piece < last && set->contains[*piece + 1])
        ++*piece;
    *out = (line_interval){first > 0 ? &set->cuts.at[(first - 1) / 2] : NULL,
                           *piece < last ? &set->cuts.at[*piece / 2] : NULL, first % 2, *piece % 2};
    ++*piece;
    return true;
}
