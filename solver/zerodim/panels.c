#include "solver/zerodim/panels.h"

/* The rows that are in no panel yet, with the sets of columns where they are nonzero. */
typedef struct {
    slong words;
    uint64_t *sets; /* `words` for each row of the matrix */
    slong *sizes;
    index_list left;
} supports;

static supports find_supports(const field *f, const lanes *dense, slong rows, slong columns) {
    slong words = (columns + 63) / 64;
    supports s = {words, NEW(uint64_t, rows * words), NEW(slong, rows), {0}};
    for (slong c = 0; c < columns; c++)
        for (slong i = 0; i < rows; i++)
            if (!lanes_is_zero(f, dense + c * rows + i)) {
                s.sets[i * words + c / 64] |= UINT64_C(1) << c % 64;
                s.sizes[i]++;
            }
    for (slong i = 0; i < rows; i++)
        PUSH(s.left, i);
    return s;
}

/* A column that a row brings to a panel costs all lanes a product. The first row is simply the fullest. */
static slong take_fittest(supports *s, uint64_t *panel_set, bool is_first) {
    slong best = 0;
    slong best_gain = WORD_MIN;
    for (slong k = 0; k < s->left.count; k++) {
        const uint64_t *set = s->sets + s->left.at[k] * s->words;
        slong gain = s->sizes[s->left.at[k]];
        for (slong w = 0; !is_first && gain > best_gain && w < s->words; w++)
            gain -= (slong)LANES * __builtin_popcountll(set[w] & ~panel_set[w]);
        if (gain > best_gain) {
            best = k;
            best_gain = gain;
        }
    }
    slong row = s->left.at[best];
    s->left.at[best] = s->left.at[--s->left.count];
    for (slong w = 0; w < s->words; w++)
        panel_set[w] |= s->sets[row * s->words + w];
    return row;
}

static void add_panel(panel_layout *layout, supports *s) {
    uint64_t *set = NEW(uint64_t, s->words);
    panel made = {.start = layout->columns.count};
    for (int lane = 0; lane < LANES; lane++) {
        made.rows[lane] = s->left.count > 0 ? take_fittest(s, set, lane == 0) : -1;
        if (made.rows[lane] >= 0)
            layout->slots[made.rows[lane]] = layout->panels.count * LANES + lane;
    }
    for (slong c = 0; c < layout->column_count; c++)
        if (set[c / 64] >> c % 64 & 1)
            PUSH(layout->columns, (uint32_t)c);
    made.end = layout->columns.count;
    PUSH(layout->panels, made);
    flint_free(set);
}

void panel_layout_init(panel_layout *layout, const field *f, const lanes *dense, slong rows, slong columns,
                       const slong *places) {
    *layout = (panel_layout){rows, columns, .slots = NEW(slong, rows)};
    supports s = find_supports(f, dense, rows, columns);
    while (s.left.count > 0)
        add_panel(layout, &s);
    layout->places = NEW(uint32_t, layout->columns.count);
    for (slong k = 0; k < layout->columns.count; k++)
        layout->places[k] = (uint32_t)places[layout->columns.at[k]];
    flint_free(s.sets);
    flint_free(s.sizes);
    flint_free(s.left.at);
}

void panel_layout_clear(panel_layout *layout) {
    flint_free(layout->panels.at);
    flint_free(layout->columns.at);
    flint_free(layout->places);
    flint_free(layout->slots);
}

/* All panels advance together, so that `dense` is read in its order. */
void panels_load(const panel_layout *layout, const field *f, lanes *entries, const lanes *dense, int lane) {
    slong *done = NEW(slong, layout->panels.count);
    for (slong c = 0; c < layout->column_count; c++, dense += layout->row_count)
        for (slong i = 0; i < layout->panels.count; i++) {
            const panel *p = layout->panels.at + i;
            slong k = p->start + done[i];
            if (k == p->end || layout->columns.at[k] != c)
                continue;
            for (int j = 0; j < LANES; j++)
                entries[k].at[j] = p->rows[j] >= 0 ? dense[p->rows[j]].at[lane] : 0;
            done[i]++;
        }
    f->kernel->prepare(entries, entries, layout->columns.count);
    flint_free(done);
}

typedef struct {
    const panel_layout *layout;
    const field *f;
    lanes *product;
    const lanes *entries;
    const uint64_t *vector;
    bool backward;
    slong parts;
} multiplication;

/* The fullest panels come first, so they are dealt to the parts in turn. */
static void multiply_part(void *data, slong part) {
    multiplication job = *(const multiplication *)data;
    slong count = (job.layout->panels.count - part + job.parts - 1) / job.parts;
    for (slong k = 0; k < count; k++) {
        slong i = part + job.parts * (job.backward ? count - 1 - k : k);
        const panel *p = job.layout->panels.at + i;
        job.f->kernel->dot_sparse(&job.f->moduli, job.product + i, job.entries + p->start, job.vector,
                                  job.layout->places + p->start, p->end - p->start);
    }
}

/* Threads that have nothing else to do join in. */
void panels_multiply(const panel_layout *layout, const field *f, lanes *product, const lanes *entries,
                     const uint64_t *vector, bool backward) {
    int parts = threads_at_hand(threads_for(f->threads, 4 * layout->columns.count));
    parallel_for(parts, parts, multiply_part,
                 &(multiplication){layout, f, product, entries, vector, backward, parts});
}
