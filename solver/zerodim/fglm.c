#include "solver/zerodim/fglm.h"

#include <stdatomic.h>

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

/* One sequence u(t^k) must run to twice the dimension. With this many chains it pays to take eight, u(r t^k)
 * for random r, which need an eighth more than the dimension. */
enum { MANY_CHAINS = 48 };

typedef struct {
    const fglm_plan *plan;
    const field *f;
    const lanes *dense;
    bool several;
    slong steps, panel_count;
    atomic_int next_lane;
    uint64_t seed;
    lanes *sequences; /* `steps` terms each: for the random r, then for 1, then for the coordinates */
} krylov;

/* Here the lanes hold eight rows of one prime's matrix, which is then small enough for the cache. */
static void load_panels(const krylov *k, lanes *panels, int lane) {
    const reduction *r = &k->plan->normal_forms;
    for (slong c = 0; c < r->free_count; c++)
        for (slong i = 0; i < r->row_count; i++)
            panels[i / LANES * k->plan->dimension + k->plan->places[c]].at[i % LANES] =
                k->dense[c * r->row_count + i].at[lane];
}

/* `window + step` holds u(m t^step) for the staircase's m. Sequences are written to `out`, one after another.
 */
static void run_lane(const krylov *k, field *one_prime, const lanes *panels, uint64_t *out) {
    const fglm_plan *plan = k->plan;
    slong d = plan->dimension;
    lanes *results = lanes_new(k->panel_count);
    const uint64_t *products = (const uint64_t *)results;
    lanes *prepared_results = lanes_new(k->panel_count);
    lanes *start = lanes_new((d + k->steps) / LANES + 1);
    lanes *prepared_start = lanes_new((d + k->steps) / LANES + 1);
    uint64_t *window = (uint64_t *)start;
    uint64_t *prepared = (uint64_t *)prepared_start; /* a copy of the window, for the kernel */
    for (slong i = 0; i < d; i++)
        window[i] = random_next(&one_prime->random) >> (64 - PRIME_BITS + 1);
    one_prime->kernel->prepare(prepared_start, start, d / LANES + 1);
    for (slong step = 0; step < k->steps; step++) {
        uint64_t *values = window + step;
        /* Going back and forth reuses the panels that are still in the cache. */
        for (slong i = 0; i < k->panel_count; i++) {
            slong panel = step % 2 ? k->panel_count - 1 - i : i;
            one_prime->kernel->dot_scalars(&one_prime->moduli, results + panel, panels + panel * d,
                                           prepared + step, d);
        }
        uint64_t *next = out + step;
        for (int j = 0; k->several && j < LANES; j++, next += k->steps)
            *next = results[k->panel_count - 1].at[j];
        *next = values[0];
        for (slong v = 0; v < plan->nvars; v++)
            next[(v + 1) * k->steps] = plan->taps[v] >= 0 ? values[plan->taps[v]] : products[~plan->taps[v]];
        one_prime->kernel->prepare(prepared_results, results, k->panel_count);
        for (slong i = 0; i < plan->chain_ends.count; i++) {
            values[plan->chain_ends.at[i] + 1] = products[i];
            prepared[step + plan->chain_ends.at[i] + 1] = prepared_results[i / LANES].at[i % LANES];
        }
    }
    lanes_free(results);
    lanes_free(prepared_results);
    lanes_free(start);
    lanes_free(prepared_start);
}

static slong sequence_terms(const krylov *k) {
    return (k->several * LANES + 1 + k->plan->nvars) * k->steps;
}

/* Lanes go to whoever is free. A thread keeps its panels from one to the next. */
static void run_lanes(void *data, slong thread) {
    (void)thread;
    krylov *k = data;
    if (k->next_lane >= LANES)
        return;
    slong d = k->plan->dimension;
    lanes *panels = lanes_new(k->panel_count * d);
    uint64_t *terms = NEW(uint64_t, sequence_terms(k));
    for (int lane = k->next_lane++; lane < LANES; lane = k->next_lane++) {
        if (!lane_is_live(k->f, lane) || field_is_abandoned(k->f))
            continue;
        field one_prime;
        field_init_uniform(&one_prime, k->f->moduli.prime.at[lane],
                           random_next(&(random_stream){k->seed + (uint64_t)lane}));
        load_panels(k, panels, lane);
        if (k->several)
            lanes_random(&one_prime, panels + (k->panel_count - 1) * d, d);
        one_prime.kernel->prepare(panels, panels, k->panel_count * d);
        run_lane(k, &one_prime, panels, terms);
        for (slong i = 0; i < sequence_terms(k); i++)
            k->sequences[i].at[lane] = terms[i];
    }
    lanes_free(panels);
    flint_free(terms);
}

void fglm_run(const fglm_plan *plan, field *f, const coefficient_pool *pool, modular_points *out) {
    slong d = plan->dimension;
    lanes *dense = reduction_run(&plan->normal_forms, f, pool);
    krylov k = {plan, f, dense, plan->chain_ends.count >= MANY_CHAINS, .seed = random_next(&f->random)};
    k.steps = k.several ? d + d / LANES + 3 : 2 * d;
    k.panel_count = (plan->normal_forms.row_count + LANES - 1) / LANES + k.several;
    int threads = threads_for(f->threads, LANES * k.steps * k.panel_count * d);
    k.sequences = lanes_new(sequence_terms(&k));
    parallel_for(threads, FLINT_MIN(threads, LANES), run_lanes, &k);
    lanes_free(dense);
    if (k.several) {
        quotient_from_sequences(f, &out->q, k.sequences, LANES, k.steps);
        modular_points_from_modulus(f, out, k.sequences + LANES * k.steps, k.steps, plan->nvars);
    } else {
        modular_points_from_sequences(f, out, k.sequences, d, k.sequences + k.steps, k.steps, plan->nvars);
    }
    lanes_free(k.sequences);
}
