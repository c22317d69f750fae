#include "solver/groebner/f4.h"

#include "solver/groebner/shortcut.h"
#include "solver/groebner/sketch.h"

typedef struct {
    rule polynomial;
    uint32_t degree;
} pending_input;

typedef struct {
    f4_trace *trace;
    ARRAY(pending_input) pending;
    slong pool_capacity;
} learner;

static void read_input(learner *l, const poly *p, const ring *r, f4_variables variables) {
    f4_trace *trace = l->trace;
    slong length = fmpq_mpoly_length(p, r->flint);
    pending_input input = {
        {NO_MONOMIAL, (uint32_t)(POOL_INPUTS + trace->inputs.count), length, NEW(monomial, length)}, 0};
    ulong *given = NEW(ulong, r->nvars);
    ulong *placed = NEW(ulong, variables.nvars);
    for (slong i = 0; i < length; i++) {
        ulong power = 0;
        fmpq_mpoly_get_term_exp_ui(given, p, i, r->flint);
        for (slong v = 0; v < r->nvars; v++) {
            slong position = variables.positions ? variables.positions[v] : v;
            if (position == F4_PARAMETER)
                power += given[v];
            else
                placed[position] = given[v];
        }
        input.polynomial.tail[i] = monomial_from_exponents(&trace->basis.table, placed);
        input.degree =
            FLINT_MAX(input.degree, monomial_degree(&trace->basis.table, input.polynomial.tail[i]));
        fmpz_init_set(APPEND(trace->inputs), p->zpoly->coeffs + i);
        PUSH(trace->parameter_powers, (uint32_t)power);
    }
    PUSH(l->pending, input);
    flint_free(given);
    flint_free(placed);
}

static lanes *new_pool(const f4_trace *trace, const field *f, slong size, const lanes *parameter) {
    lanes *pool = lanes_new(size);
    pool[POOL_ONE] = f->moduli.one;
    lanes_negate(f, pool + POOL_MINUS_ONE, pool + POOL_ONE);
    lanes *inputs = pool + POOL_INPUTS;
    lanes_set_fmpz(f, inputs, trace->inputs.at, trace->inputs.count);
    for (slong i = 0; i < trace->inputs.count; i++)
        for (uint32_t k = 0; k < trace->parameter_powers.at[i]; k++)
            lanes_scale(f, inputs + i, inputs + i, parameter, 1);
    return pool;
}

static uint32_t lowest_degree(const learner *l) {
    const basis *b = &l->trace->basis;
    uint32_t degree = UINT32_MAX;
    for (slong i = 0; i < l->pending.count; i++)
        degree = FLINT_MIN(degree, l->pending.at[i].degree);
    for (slong i = 0; i < b->pairs.count; i++)
        degree = FLINT_MIN(degree, monomial_degree(&b->table, b->pairs.at[i].lcm));
    return degree;
}

typedef struct {
    monomial lead;
    uint32_t rule;
} multiple;

static int by_lead(const void *left, const void *right, void *table) {
    const multiple *a = left;
    const multiple *b = right;
    return a->lead != b->lead ? monomial_compare(table, a->lead, b->lead)
                              : (a->rule > b->rule) - (a->rule < b->rule);
}

/* The normal strategy: all that has the lowest degree. Rows with small leads come first, since the first
 * independent rows are the ones kept, and they need the fewest reducers. */
static void select_rows(learner *l, matrix *m) {
    basis *b = &l->trace->basis;
    uint32_t degree = lowest_degree(l);
    slong kept = 0;
    for (slong i = 0; i < l->pending.count; i++) {
        if (l->pending.at[i].degree > degree) {
            l->pending.at[kept++] = l->pending.at[i];
            continue;
        }
        matrix_add_row(m, &l->pending.at[i].polynomial, MONOMIAL_ONE, false);
        flint_free(l->pending.at[i].polynomial.tail);
    }
    l->pending.count = kept;
    multiple *multiples = NEW(multiple, 2 * b->pairs.count);
    slong count = kept = 0;
    for (slong i = 0; i < b->pairs.count; i++) {
        critical_pair pair = b->pairs.at[i];
        if (monomial_degree(&b->table, pair.lcm) > degree) {
            b->pairs.at[kept++] = pair;
            continue;
        }
        multiples[count++] = (multiple){pair.lcm, pair.first};
        multiples[count++] = (multiple){pair.lcm, pair.second};
    }
    b->pairs.count = kept;
    qsort_r(multiples, (size_t)count, sizeof *multiples, by_lead, &b->table);
    for (slong i = 0; i < count; i++)
        if (i == 0 || by_lead(&multiples[i - 1], &multiples[i], &b->table) != 0)
            matrix_add_multiple(m, &b->rules.at[multiples[i].rule], multiples[i].lead);
    flint_free(multiples);
}

/* Makes a rule of each row of the echelon form, the largest lead first. */
static void record_rules(f4_trace *trace, f4_step *step, const field *f, const lanes *dense) {
    const reduction *r = &step->reduction;
    for (slong lead = 0, row = 0; lead < r->free_count; lead++) {
        if (!step->is_pivot[lead])
            continue;
        monomial_list tail = {0};
        uint32_t start = step->first_coefficient + (uint32_t)step->sources.count;
        for (slong c = lead + 1; c < r->free_count; c++) {
            if (step->is_pivot[c] || lanes_is_zero(f, dense + c * r->row_count + row))
                continue;
            PUSH(tail, r->free_monomials[c]);
            PUSH(step->sources, (uint32_t)(c * r->row_count + row));
        }
        basis_add(&trace->basis, (rule){r->free_monomials[lead], start, tail.count, tail.at});
        row++;
    }
}

static void store_rules(const f4_step *step, const field *f, lanes *pool, const lanes *dense) {
    for (slong i = 0; i < step->sources.count; i++)
        lanes_negate(f, pool + step->first_coefficient + i, dense + step->sources.at[i]);
}

static void clear_step(f4_step *step) {
    reduction_clear(&step->reduction);
    flint_free(step->is_pivot);
    flint_free(step->sources.at);
}

/* Reduces the rows that matter. One prime picks them, and is outvoted if the others see that it missed some.
 */
static lanes *reduce_matrix(f4_step *step, slong *rank, const matrix *m, field *f, const lanes *pool) {
    const reduction *r = &step->reduction;
    for (;;) {
        bool sketched = m->rows.count > 2 * BLOCK && f->live;
        int lane = sketched ? __builtin_ctz(f->live) : 0;
        index_list rows = {0};
        if (sketched)
            sketch_select_rows(&rows, m, f, lane, pool);
        reduction_init(&step->reduction, m, sketched ? &rows : NULL);
        flint_free(rows.at);
        lanes *dense = reduction_run(r, f, pool);
        step->is_pivot = NEW(bool, r->free_count);
        *rank = dense_echelon(f, dense, r->row_count, r->free_count, step->is_pivot, true);
        if (!sketched || sketch_confirms(m, f, pool, r, dense, step->is_pivot))
            return dense;
        f->live &= ~(1U << lane);
        lanes_free(dense);
        clear_step(step);
    }
}

static void learn_step(learner *l, field *f) {
    f4_trace *trace = l->trace;
    matrix m;
    matrix_init(&m, &trace->basis);
    select_rows(l, &m);
    matrix_close(&m);
    f4_step step = {.first_coefficient = (uint32_t)trace->pool_size};
    slong rank;
    lanes *dense = reduce_matrix(&step, &rank, &m, f, trace->pool);
    matrix_clear(&m);
    record_rules(trace, &step, f, dense);
    trace->pool_size += step.sources.count;
    if (trace->pool_size > l->pool_capacity) {
        l->pool_capacity = trace->pool_size + trace->pool_size / 2;
        lanes *larger = lanes_new(l->pool_capacity);
        lanes_copy(larger, trace->pool, step.first_coefficient);
        lanes_free(trace->pool);
        trace->pool = larger;
    }
    store_rules(&step, f, trace->pool, dense);
    lanes_free(dense);
    if (rank > 0)
        PUSH(trace->steps, step);
    else
        clear_step(&step);
}

static void learn(context *ctx, f4_trace *trace, field *f, const poly_list *equations, const ring *r,
                  f4_variables variables) {
    *trace = (f4_trace){0};
    basis *b = &trace->basis;
    basis_init(b, variables.nvars);
    b->table.block = variables.block;
    learner l = {.trace = trace};
    for (slong i = 0; i < equations->count; i++) {
        b->table.overflowed |= fmpq_mpoly_total_degree_si(&equations->at[i], r->flint) > MAX_DEGREE;
        if (!b->table.overflowed)
            read_input(&l, &equations->at[i], r, variables);
    }
    trace->pool_size = l.pool_capacity = POOL_INPUTS + trace->inputs.count;
    trace->pool = new_pool(trace, f, trace->pool_size, variables.parameter);
    while (context_ok(ctx) && !b->table.overflowed && l.pending.count + b->pairs.count > 0 &&
           !basis_find_divisor(b, MONOMIAL_ONE)) {
        learn_step(&l, f);
        if (trace->pool_size > INT32_MAX)
            failure_set(&ctx->error, FAILURE_MEMORY_LIMIT, "a Gröbner basis has over 2^31 terms");
    }
    if (b->table.overflowed)
        failure_set(&ctx->error, FAILURE_UNSUPPORTED, "a Gröbner basis needs a degree above %d", MAX_DEGREE);
    if (!f->live)
        failure_set(&ctx->error, FAILURE_INTERNAL, "eight random primes were all unlucky; try another seed");
    for (slong i = 0; i < l.pending.count; i++)
        flint_free(l.pending.at[i].polynomial.tail);
    flint_free(l.pending.at);
}

void f4_learn(context *ctx, f4_trace *trace, field *f, const poly_list *equations, const ring *r,
              f4_variables variables) {
    learn(ctx, trace, f, equations, r, variables);
    poly_list better = {0};
    if (context_ok(ctx))
        shortcut_find(&better, trace, f, equations, r, variables);
    if (better.count > 0) {
        poly_list_extend(&better, equations, r);
        f4_clear(trace);
        learn(ctx, trace, f, &better, r, variables);
    }
    poly_list_clear(&better, r);
}

void f4_clear(f4_trace *trace) {
    basis_clear(&trace->basis);
    for (slong i = 0; i < trace->inputs.count; i++)
        fmpz_clear(trace->inputs.at + i);
    for (slong i = 0; i < trace->steps.count; i++)
        clear_step(&trace->steps.at[i]);
    flint_free(trace->inputs.at);
    flint_free(trace->parameter_powers.at);
    flint_free(trace->steps.at);
    lanes_free(trace->pool);
}

lanes *f4_take_pool(f4_trace *trace) {
    lanes *pool = trace->pool;
    trace->pool = NULL;
    return pool;
}

lanes *f4_replay(const f4_trace *trace, field *f, const lanes *parameter) {
    lanes *pool = new_pool(trace, f, trace->pool_size, parameter);
    for (slong i = 0; i < trace->steps.count; i++) {
        const f4_step *step = &trace->steps.at[i];
        const reduction *r = &step->reduction;
        lanes *dense = reduction_run(r, f, pool);
        dense_echelon(f, dense, r->row_count, r->free_count, step->is_pivot, false);
        store_rules(step, f, pool, dense);
        lanes_free(dense);
    }
    return pool;
}

void f4_push_term(poly *p, const fmpz_t coefficient, monomial m, const f4_trace *trace, const ring *r,
                  const slong *positions) {
    ulong *exponents = NEW(ulong, r->nvars);
    for (slong v = 0; v < r->nvars; v++)
        exponents[v] = (ulong)monomial_exponent(&trace->basis.table, m, positions ? positions[v] : v);
    fmpq_mpoly_push_term_fmpz_ui(p, coefficient, exponents, r->flint);
    flint_free(exponents);
}

void f4_normal_forms(f4_trace *trace, reduction *out, const monomial *monomials, slong count) {
    basis *b = &trace->basis;
    matrix m;
    matrix_init(&m, b);
    for (slong i = 0; i < count; i++) {
        const rule *divisor = basis_find_divisor(b, monomials[i]);
        if (divisor)
            matrix_add_row(&m, divisor, monomial_quotient(&b->table, monomials[i], divisor->lead), false);
        else
            matrix_add_monomial_row(&m, monomials[i]);
    }
    matrix_close(&m);
    reduction_init(out, &m, NULL);
    matrix_clear(&m);
}
