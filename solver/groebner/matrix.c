#include "solver/groebner/matrix.h"

void matrix_init(matrix *m, basis *b) {
    *m = (matrix){.basis = b};
}

void matrix_clear(matrix *m) {
    flint_free(m->terms.at);
    flint_free(m->rows.at);
    flint_free(m->columns.at);
    flint_free(m->column_of.at);
    flint_free(m->descending);
}

static inline uint32_t column_index(matrix *m, monomial of) {
    while (m->column_of.count <= of)
        PUSH(m->column_of, 0);
    if (!m->column_of.at[of]) {
        PUSH(m->columns, ((column){.monomial = of}));
        m->column_of.at[of] = (uint32_t)m->columns.count;
    }
    return m->column_of.at[of] - 1;
}

static sparse_row add_tail(matrix *m, const rule *r, monomial multiplier) {
    sparse_row row = {m->terms.count, r->length};
    m->terms.count += r->length;
    m->terms.at = array_reserve(m->terms.at, &m->terms.capacity, m->terms.count, sizeof(term));
    for (slong i = 0; i < r->length; i++) {
        monomial product = multiplier == MONOMIAL_ONE
                               ? r->tail[i]
                               : monomial_product(&m->basis->table, multiplier, r->tail[i]);
        m->terms.at[row.start + i] = (term){column_index(m, product), r->coefficients + (uint32_t)i};
    }
    return row;
}

void matrix_add_row(matrix *m, const rule *r, monomial multiplier, bool with_lead) {
    slong start = m->terms.count;
    if (with_lead) {
        uint32_t lead = column_index(m, monomial_product(&m->basis->table, multiplier, r->lead));
        PUSH(m->terms, ((term){lead, POOL_MINUS_ONE}));
    }
    PUSH(m->rows, ((sparse_row){start, add_tail(m, r, multiplier).length + with_lead}));
}

void matrix_add_monomial_row(matrix *m, monomial only) {
    matrix_add_row(m, &(rule){NO_MONOMIAL, POOL_ONE, 1, &only}, MONOMIAL_ONE, false);
}

void matrix_add_multiple(matrix *m, const rule *r, monomial lead) {
    uint32_t index = column_index(m, lead);
    monomial multiplier = monomial_quotient(&m->basis->table, lead, r->lead);
    if (m->columns.at[index].reducible) {
        matrix_add_row(m, r, multiplier, true);
        return;
    }
    sparse_row reducer = add_tail(m, r, multiplier);
    m->columns.at[index] = (column){lead, true, reducer};
}

void matrix_close(matrix *m) {
    for (slong i = 0; i < m->columns.count; i++) {
        column c = m->columns.at[i];
        const rule *divisor = c.reducible ? NULL : basis_find_divisor(m->basis, c.monomial);
        if (divisor)
            matrix_add_multiple(m, divisor, c.monomial);
    }
    m->descending = NEW(uint32_t, m->columns.count);
    for (slong i = 0; i < m->columns.count; i++)
        m->descending[i] = m->columns.at[i].monomial;
    monomial_sort_descending(&m->basis->table, m->descending, m->columns.count);
    for (slong i = 0; i < m->columns.count; i++)
        m->descending[i] = m->column_of.at[m->descending[i]] - 1;
    m->terms.at =
        array_reserve(m->terms.at, &m->terms.capacity, m->terms.count + TERM_LOOKAHEAD, sizeof(term));
    memset(m->terms.at + m->terms.count, 0, TERM_LOOKAHEAD * sizeof(term));
}
