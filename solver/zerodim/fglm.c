#include "solver/zerodim/fglm.h"

#include <stdatomic.h>

#include "solver/modular/annihilator.h"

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
    /* For each lane: `steps` terms for 1, as many for each coordinate, and with `several` the annihilator. */
    uint64_t *outputs[LANES];
    slong degrees[LANES];
} krylov;

/* Here the lanes hold eight rows of one prime's matrix, which is then small enough for the cache. */
static void load_panels(const krylov *k, lanes *panels, int lane) {
    const reduction *r = &k->plan->normal_forms;
    for (slong c = 0; c < r->free_count; c++)
        for (slong i = 0; i < r->row_count; i++)
            panels[i / LANES * k->plan->dimension + k->plan->places[c]].at[i % LANES] =
                k->dense[c * r->row_count + i].at[lane];
}

/* One product of the matrix by a vector. */
typedef struct {
    const field *f;
    const lanes *panels;
    slong panel_count, dimension;
    const uint64_t *vector;
    lanes *results;
    slong parts;
    bool backward; /* going back and forth reuses the panels that are still in the cache */
} product;

static void multiply_part(void *data, slong part) {
    product p = *(const product *)data;
    slong first = p.panel_count * part / p.parts;
    slong count = p.panel_count * (part + 1) / p.parts - first;
    for (slong i = 0; i < count; i++) {
        slong panel = first + (p.backward ? count - 1 - i : i);
        p.f->kernel->dot_scalars(&p.f->moduli, p.results + panel, p.panels + panel * p.dimension, p.vector,
                                 p.dimension);
    }
}

/* `window + step` holds u(m t^step) for the staircase's m. The sequences for the random r go to the lanes of
 * `mixed`, and the others to `out`. */
static void run_lane(const krylov *k, field *one_prime, const lanes *panels, lanes *mixed, uint64_t *out) {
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
        /* Threads that have run out of lanes join in. */
        int parts = threads_at_hand(threads_for(k->f->threads, 4 * k->panel_count * d));
        parallel_for(
            parts, parts, multiply_part,
            &(product){one_prime, panels, k->panel_count, d, prepared + step, results, parts, step % 2});
        uint64_t *next = out + step;
        mixed[step] = results[k->panel_count - 1];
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
    return (1 + k->plan->nvars) * k->steps;
}

/* Lanes go to whoever is free. A thread keeps its panels from one to the next. */
static void run_lanes(void *data, slong thread) {
    (void)thread;
    krylov *k = data;
    if (k->next_lane >= LANES)
        return;
    slong d = k->plan->dimension;
    lanes *panels = lanes_new(k->panel_count * d);
    lanes *mixed = lanes_new_unset(k->steps);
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
        uint64_t *out = k->outputs[lane] = NEW(uint64_t, sequence_terms(k) + k->steps + 1);
        run_lane(k, &one_prime, panels, mixed, out);
        if (k->several)
            k->degrees[lane] = annihilator_find(&one_prime, out + sequence_terms(k), mixed, k->steps);
    }
    lanes_free(panels);
    lanes_free(mixed);
}

static lanes *interleave_outputs(const krylov *k, slong first, slong count) {
    lanes *all = lanes_new_unset(count);
    for (slong i = 0; i < count; i++)
        for (int lane = 0; lane < LANES; lane++)
            all[i].at[lane] = k->outputs[lane] ? k->outputs[lane][first + i] : 0;
    return all;
}

/* A prime with a lower degree than another's is unlucky. */
static quotient common_annihilator(const krylov *k, field *f) {
    slong degree = 0;
    for (int lane = 0; lane < LANES; lane++)
        degree = FLINT_MAX(degree, k->degrees[lane]);
    for (int lane = 0; lane < LANES; lane++)
        if (k->degrees[lane] < degree)
            f->live &= ~(1U << lane);
    quotient q = {degree, interleave_outputs(k, sequence_terms(k), degree + 1)};
    q.modulus[degree] = f->moduli.one;
    return q;
}

void fglm_run(const fglm_plan *plan, field *f, const coefficient_pool *pool, modular_points *out) {
    slong d = plan->dimension;
    lanes *dense = reduction_run(&plan->normal_forms, f, pool);
    krylov k = {plan, f, dense, plan->chain_ends.count >= MANY_CHAINS, .seed = random_next(&f->random)};
    k.steps = k.several ? d + d / LANES + 3 : 2 * d;
    k.panel_count = (plan->normal_forms.row_count + LANES - 1) / LANES + k.several;
    int threads = threads_for(f->threads, LANES * k.steps * k.panel_count * d);
    parallel_for(threads, FLINT_MIN(threads, LANES), run_lanes, &k);
    lanes_free(dense);
    lanes *sequences = interleave_outputs(&k, 0, sequence_terms(&k));
    if (k.several)
        out->q = common_annihilator(&k, f);
    for (int lane = 0; lane < LANES; lane++)
        flint_free(k.outputs[lane]);
    if (k.several)
        modular_points_from_modulus(f, out, sequences, k.steps, plan->nvars);
    else
        modular_points_from_sequences(f, out, sequences, d, sequences + k.steps, k.steps, plan->nvars);
    lanes_free(sequences);
}
