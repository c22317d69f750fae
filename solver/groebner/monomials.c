#include "solver/groebner/monomials.h"

#include "solver/base/context.h"

void monomial_table_init(monomial_table *table, slong nvars) {
    *table = (monomial_table){.nvars = nvars, .words = nvars / 4 + (nvars % 4 || !nvars), .slot_mask = 255};
    table->slots = NEW(uint64_t, table->slot_mask + 1);
    table->weights = NEW(uint32_t, nvars);
    table->scratch = NEW(uint64_t, table->words);
    random_stream stream = {0};
    for (slong v = 0; v < nvars; v++)
        table->weights[v] = (uint32_t)random_next(&stream);
    monomial_from_words(table, table->scratch);
}

void monomial_table_clear(monomial_table *table) {
    flint_free(table->summaries.at);
    flint_free(table->exponents.at);
    flint_free(table->slots);
    flint_free(table->weights);
    flint_free(table->scratch);
}

static uint64_t first_slot(const monomial_table *table, uint32_t hash) {
    return (hash * 0x9e3779b97f4a7c15U >> 32) & table->slot_mask;
}

static void grow(monomial_table *table) {
    flint_free(table->slots);
    table->slot_mask = 4 * table->slot_mask + 3;
    table->slots = NEW(uint64_t, table->slot_mask + 1);
    for (slong m = 0; m < table->summaries.count; m++) {
        uint32_t hash = table->summaries.at[m].hash;
        uint64_t slot = first_slot(table, hash);
        while (table->slots[slot])
            slot = (slot + 1) & table->slot_mask;
        table->slots[slot] = (uint64_t)hash << 32 | (uint64_t)(m + 1);
    }
}

static monomial insert(monomial_table *table, const uint64_t *words, uint32_t hash, uint64_t slot) {
    monomial m = (monomial)table->summaries.count;
    for (slong i = 0; i < table->words; i++)
        PUSH(table->exponents, words[i]);
    monomial_summary summary = {.hash = hash};
    slong bits = FLINT_MAX(64 / FLINT_MAX(table->nvars, 1), 1);
    for (slong v = 0; v < table->nvars; v++) {
        slong exponent = monomial_exponent(table, m, v);
        summary.degree += (uint32_t)exponent;
        for (slong k = 0; k < FLINT_MIN(bits, exponent); k++)
            summary.signs |= UINT64_C(1) << (v * bits + k) % 64;
    }
    table->overflowed |= summary.degree > MAX_DEGREE;
    PUSH(table->summaries, summary);
    table->slots[slot] = (uint64_t)hash << 32 | (m + 1);
    if (2 * (uint64_t)m > table->slot_mask)
        grow(table);
    return m;
}

static inline monomial intern(monomial_table *table, const uint64_t *words, uint32_t hash) {
    uint64_t slot = first_slot(table, hash);
    for (; table->slots[slot]; slot = (slot + 1) & table->slot_mask) {
        if (table->slots[slot] >> 32 != hash)
            continue;
        monomial m = (monomial)table->slots[slot] - 1;
        const uint64_t *known = monomial_words(table, m);
        uint64_t difference = 0;
        for (slong i = 0; i < table->words; i++)
            difference |= known[i] ^ words[i];
        if (!difference)
            return m;
    }
    return insert(table, words, hash, slot);
}

monomial monomial_from_words(monomial_table *table, const uint64_t *words) {
    uint32_t hash = 0;
    for (slong v = 0; v < table->nvars; v++)
        hash += table->weights[v] * (uint32_t)(words[v / 4] >> 16 * (v % 4) & 0xFFFF);
    return intern(table, words, hash);
}

monomial monomial_from_exponents(monomial_table *table, const ulong *exponents) {
    memset(table->scratch, 0, (size_t)table->words * sizeof(uint64_t));
    for (slong v = 0; v < table->nvars; v++)
        table->scratch[v / 4] |= exponents[v] << 16 * (v % 4);
    return monomial_from_words(table, table->scratch);
}

monomial monomial_variable(monomial_table *table, slong variable) {
    memset(table->scratch, 0, (size_t)table->words * sizeof(uint64_t));
    table->scratch[variable / 4] = UINT64_C(1) << 16 * (variable % 4);
    return intern(table, table->scratch, table->weights[variable]);
}

monomial monomial_product(monomial_table *table, monomial a, monomial b) {
    for (slong i = 0; i < table->words; i++)
        table->scratch[i] = monomial_words(table, a)[i] + monomial_words(table, b)[i];
    return intern(table, table->scratch, table->summaries.at[a].hash + table->summaries.at[b].hash);
}

monomial monomial_quotient(monomial_table *table, monomial a, monomial divisor) {
    for (slong i = 0; i < table->words; i++)
        table->scratch[i] = monomial_words(table, a)[i] - monomial_words(table, divisor)[i];
    return intern(table, table->scratch, table->summaries.at[a].hash - table->summaries.at[divisor].hash);
}

uint32_t monomial_lcm(const monomial_table *table, uint64_t *words, monomial a, monomial b) {
    const uint64_t tops = 0x8000800080008000U;
    uint32_t degree = 0;
    for (slong i = 0; i < table->words; i++) {
        uint64_t x = monomial_words(table, a)[i];
        uint64_t y = monomial_words(table, b)[i];
        uint64_t x_is_larger = ((((x | tops) - y) & tops) >> 15) * 0xFFFF;
        words[i] = (x & x_is_larger) | (y & ~x_is_larger);
        uint64_t pairs = (words[i] & 0x0000FFFF0000FFFFU) + (words[i] >> 16 & 0x0000FFFF0000FFFFU);
        degree += (uint32_t)pairs + (uint32_t)(pairs >> 32);
    }
    return degree;
}

static int compare_block(const monomial_table *table, monomial a, monomial b) {
    slong excess = 0;
    slong last = 0;
    for (slong v = 0; v < table->block; v++) {
        slong difference = monomial_exponent(table, a, v) - monomial_exponent(table, b, v);
        excess += difference;
        last = difference ? difference : last;
    }
    return excess ? (excess > 0) - (excess < 0) : (last < 0) - (last > 0);
}

int monomial_compare(const monomial_table *table, monomial a, monomial b) {
    int order = compare_block(table, a, b);
    if (order != 0)
        return order;
    if (monomial_degree(table, a) != monomial_degree(table, b))
        return monomial_degree(table, a) > monomial_degree(table, b) ? 1 : -1;
    for (slong i = table->words - 1; i >= 0; i--)
        if (monomial_words(table, a)[i] != monomial_words(table, b)[i])
            return monomial_words(table, a)[i] < monomial_words(table, b)[i] ? 1 : -1;
    return 0;
}

static int descending(const void *a, const void *b, void *table) {
    return monomial_compare(table, *(const monomial *)b, *(const monomial *)a);
}

void monomial_sort_descending(const monomial_table *table, monomial *list, slong count) {
    if (count > 1)
        qsort_r(list, (size_t)count, sizeof *list, descending, (void *)table);
}
