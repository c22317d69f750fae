#include "solver/zerodim/fglm.h"

/* The monomials of the staircase that are free of t. Each is reached once, by way of its last variable. */
static monomial_list chain_heads(basis *b) {
    monomial_table *table = &b->table;
    monomial_list heads = {0};
    PUSH(heads, MONOMIAL_ONE);
    for (slong i = 0; i < heads.count; i++)
        for (slong v = table->nvars - 2; v >= 0; v--) {
            monomial next = monomial_product(table, heads.at[i], monomial_variable(table, v));
            if (!basis_find_divisor(b, next))
                PUSH(heads, next);
            if (monomial_exponent(table, heads.at[i], v) > 0)
                break;
        }
    return heads;
}

void fglm_init(fglm_plan *plan, f4_trace *trace, const slong *positions, slong nvars) {
    basis *b = &trace->basis;
    monomial_table *table = &b->table;
    *plan = (fglm_plan){.nvars = nvars, .taps = NEW(slong, nvars)};
    monomial t = monomial_variable(table, table->nvars - 1);
    monomial_list heads = chain_heads(b);
    monomial_list staircase = {0};
    monomial_list rows = {0};
    for (slong i = 0; i < heads.count; i++) {
        monomial m = heads.at[i];
        for (; !basis_find_divisor(b, m); m = monomial_product(table, m, t))
            PUSH(staircase, m);
        PUSH(plan->chain_ends, staircase.count - 1);
        PUSH(rows, m);
    }
    plan->dimension = staircase.count;
    slong *place_of = NEW(slong, table->summaries.count);
    for (slong i = 0; i < staircase.count; i++)
        place_of[staircase.at[i]] = i;
    for (slong v = 0; v < nvars; v++) {
        monomial x = monomial_variable(table, positions[v]);
        plan->taps[v] = basis_find_divisor(b, x) ? ~rows.count : place_of[x];
        if (plan->taps[v] < 0)
            PUSH(rows, x);
    }
    f4_normal_forms(trace, &plan->normal_forms, rows.at, rows.count);
    plan->places = NEW(slong, plan->normal_forms.free_count);
    for (slong c = 0; c < plan->normal_forms.free_count; c++)
        plan->places[c] = place_of[plan->normal_forms.free_monomials[c]];
    flint_free(place_of);
    flint_free(heads.at);
    flint_free(staircase.at);
    flint_free(rows.at);
}

void fglm_clear(fglm_plan *plan) {
    flint_free(plan->chain_ends.at);
    flint_free(plan->taps);
    reduction_clear(&plan->normal_forms);
    flint_free(plan->places);
}

/* Here the lanes hold eight rows of one prime's matrix, which is then small enough for the cache. */
typedef struct {
    const fglm_plan *plan;
    slong panel_count;
    lanes *panels;
    lanes *products;
    uint64_t *window; /* u(m t^k) for the staircase's m is at window + k */
} krylov;

static void load_panels(const krylov *k, const lanes *dense, int lane) {
    const reduction *r = &k->plan->normal_forms;
    for (slong c = 0; c < r->free_count; c++)
        for (slong i = 0; i < r->row_count; i++)
            k->panels[i / LANES * k->plan->dimension + k->plan->places[c]].at[i % LANES] =
                dense[c * r->row_count + i].at[lane];
}

static void run_lane(const krylov *k, field *f, int lane, lanes *sequences) {
    const fglm_plan *plan = k->plan;
    slong d = plan->dimension;
    field one_prime;
    field_init_uniform(&one_prime, f->moduli.prime.at[lane], 0);
    const uint64_t *products = (const uint64_t *)k->products;
    for (slong i = 0; i < d; i++)
        k->window[i] = random_next(&f->random) >> (64 - PRIME_BITS + 1);
    for (slong step = 0; step < 2 * d; step++) {
        uint64_t *values = k->window + step;
        /* Going back and forth reuses the panels that are still in the cache. */
        for (slong i = 0; i < k->panel_count; i++) {
            slong panel = step % 2 ? k->panel_count - 1 - i : i;
            f->kernel->dot_scalars(&one_prime.moduli, k->products + panel, k->panels + panel * d, values, d);
        }
        sequences[step].at[lane] = values[0];
        for (slong v = 0; step < d && v < plan->nvars; v++)
            sequences[(v + 2) * d + step].at[lane] =
                plan->taps[v] >= 0 ? values[plan->taps[v]] : products[~plan->taps[v]];
        for (slong i = 0; i < plan->chain_ends.count; i++)
            values[plan->chain_ends.at[i] + 1] = products[i];
    }
}

void fglm_run(const fglm_plan *plan, field *f, const lanes *pool, modular_points *out) {
    slong d = plan->dimension;
    slong panel_count = (plan->normal_forms.row_count + LANES - 1) / LANES;
    lanes *dense = reduction_run(&plan->normal_forms, f, pool);
    lanes *sequences = lanes_new((plan->nvars + 2) * d);
    krylov k = {plan, panel_count, lanes_new(panel_count * d), lanes_new(panel_count), NEW(uint64_t, 3 * d)};
    for (int lane = 0; lane < LANES; lane++)
        if (lane_is_live(f, lane)) {
            load_panels(&k, dense, lane);
            run_lane(&k, f, lane, sequences);
        }
    lanes_free(dense);
    lanes_free(k.panels);
    lanes_free(k.products);
    flint_free(k.window);
    modular_points_from_sequences(f, out, sequences, d, sequences + 2 * d, d, plan->nvars);
    lanes_free(sequences);
}
