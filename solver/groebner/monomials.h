/* Monomials in the degree reverse lexicographic order, or a product of two such, interned so that each is one
 * small integer.
 *
 * Exponents are packed four to a word, the last variable highest. Whole words are then added, compared and
 * tested for divisibility, the top bit of each exponent being kept free for the borrow. */
#pragma once

#include "solver/base/memory.h"

typedef uint32_t monomial;
typedef ARRAY(monomial) monomial_list;

#define NO_MONOMIAL UINT32_MAX
enum { MAX_DEGREE = 32767, MONOMIAL_ONE = 0 };

typedef struct {
    uint64_t signs; /* a bit for each of a few tests "exponent > k": a divisor has no bit that this lacks */
    uint32_t hash;  /* linear in the exponents */
    uint32_t degree;
} monomial_summary;

typedef struct {
    slong nvars, words;
    slong block; /* if not 0, the first this many variables are compared first, as an order of their own */
    bool overflowed; /* some degree is above MAX_DEGREE, and nothing can be trusted */
    ARRAY(monomial_summary) summaries;
    ARRAY(uint64_t) exponents;
    uint64_t *slots; /* the hash in the high half, the monomial plus one in the low */
    uint64_t slot_mask;
    uint32_t *weights;
    uint64_t *scratch;
} monomial_table;

void monomial_table_init(monomial_table *table, slong nvars);
void monomial_table_clear(monomial_table *table);

static inline const uint64_t *monomial_words(const monomial_table *table, monomial m) {
    return table->exponents.at + (slong)m * table->words;
}

static inline uint32_t monomial_degree(const monomial_table *table, monomial m) {
    return table->summaries.at[m].degree;
}

static inline slong monomial_exponent(const monomial_table *table, monomial m, slong variable) {
    return (slong)(monomial_words(table, m)[variable / 4] >> 16 * (variable % 4) & 0xFFFF);
}

static inline bool words_divide(const uint64_t *a, const uint64_t *b, slong words) {
    for (slong i = 0; i < words; i++)
        if ((b[i] - a[i]) & 0x8000800080008000U)
            return false;
    return true;
}

static inline bool monomial_divides(const monomial_table *table, monomial a, monomial b) {
    return !(table->summaries.at[a].signs & ~table->summaries.at[b].signs) &&
           words_divide(monomial_words(table, a), monomial_words(table, b), table->words);
}

/* Exponents must not exceed MAX_DEGREE. `words` must not point into the table. */
monomial monomial_from_words(monomial_table *table, const uint64_t *words);
monomial monomial_from_exponents(monomial_table *table, const ulong *exponents);
monomial monomial_variable(monomial_table *table, slong variable);
monomial monomial_product(monomial_table *table, monomial a, monomial b);
monomial monomial_quotient(monomial_table *table, monomial a, monomial divisor);
/* Writes the least common multiple's words, without interning it, and returns its degree. */
uint32_t monomial_lcm(const monomial_table *table, uint64_t *words, monomial a, monomial b);

/* Positive if a is the larger. */
int monomial_compare(const monomial_table *table, monomial a, monomial b);
void monomial_sort_descending(const monomial_table *table, monomial *list, slong count);
