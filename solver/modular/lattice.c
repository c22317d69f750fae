#include "solver/modular/lattice.h"

#include <math.h>

#include "solver/base/memory.h"

enum { N = LATTICE_ENTRIES + 1, MAX_STEPS = 20000, MAX_IMBALANCE_BITS = 150 };

struct denominator_lattice {
    fmpz_mat_t basis; /* by rows */
    fmpz_t known;     /* the rationals are multiplied by this */
    bool is_spent;    /* if the entries were too special, single fractions will finish the job */
};

denominator_lattice *denominator_lattice_new(const fmpz_t known) {
    denominator_lattice *lattice = NEW(denominator_lattice, 1);
    fmpz_init_set(lattice->known, known);
    fmpz_mat_init(lattice->basis, N, N);
    fmpz_mat_one(lattice->basis);
    return lattice;
}

void denominator_lattice_free(denominator_lattice *lattice) {
    fmpz_mat_clear(lattice->basis);
    fmpz_clear(lattice->known);
    flint_free(lattice);
}

bool denominator_lattice_is_spent(const denominator_lattice *lattice) {
    return lattice->is_spent;
}

/* A sublattice in the coordinates of the old basis, where its vectors fit a word. */
typedef struct {
    slong rows[N][N];
    double metric[N][N]; /* the old basis, scaled */
    double orthogonal[N][N];
    double norms[N];
} sublattice;

static bool set_metric(sublattice *s, const fmpz_mat_t basis) {
    slong top = FLINT_ABS(fmpz_mat_max_bits(basis));
    for (int i = 0; i < N; i++) {
        if (top - FLINT_ABS(_fmpz_vec_max_bits(fmpz_mat_entry(basis, i, 0), N)) > MAX_IMBALANCE_BITS)
            return false;
        for (int j = 0; j < N; j++) {
            slong exponent;
            double mantissa = fmpz_get_d_2exp(&exponent, fmpz_mat_entry(basis, i, j));
            s->metric[i][j] = ldexp(mantissa, (int)FLINT_MAX(exponent - top, -400));
        }
    }
    return true;
}

static double inner(const double *a, const double *b) {
    double sum = 0;
    for (int j = 0; j < N; j++)
        sum += a[j] * b[j];
    return sum;
}

static void embed(const sublattice *s, double *out, int k) {
    for (int j = 0; j < N; j++) {
        out[j] = 0;
        for (int i = 0; i < N; i++)
            out[j] += (double)s->rows[k][i] * s->metric[i][j];
    }
}

/* Reduces row k by the earlier ones and orthogonalizes it. False on overflow. */
static bool size_reduce(sublattice *s, int k, double *last_projection) {
    double *v = s->orthogonal[k];
    embed(s, v, k);
    for (int i = k - 1; i >= 0; i--) {
        double multiple = nearbyint(inner(v, s->orthogonal[i]) / s->norms[i]);
        if (multiple == 0)
            continue;
        if (!(fabs(multiple) < 0x1p60))
            return false;
        for (int j = 0; j < N; j++) {
            slong product;
            if (__builtin_mul_overflow((slong)multiple, s->rows[i][j], &product) ||
                __builtin_sub_overflow(s->rows[k][j], product, &s->rows[k][j]))
                return false;
        }
        embed(s, v, k);
    }
    for (int i = 0; i < k; i++) {
        *last_projection = inner(v, s->orthogonal[i]) / s->norms[i];
        for (int j = 0; j < N; j++)
            v[j] -= *last_projection * s->orthogonal[i][j];
    }
    s->norms[k] = inner(v, v);
    return true;
}

/* Lenstra, Lenstra and Lovász. */
static bool reduce(sublattice *s) {
    for (int k = 0, steps = 0; k < N; steps++) {
        double projection = 0;
        if (steps > MAX_STEPS || !size_reduce(s, k, &projection))
            return false;
        if (k == 0 || s->norms[k] >= (0.75 - projection * projection) * s->norms[k - 1]) {
            k++;
            continue;
        }
        for (int j = 0; j < N; j++) {
            slong swapped = s->rows[k][j];
            s->rows[k][j] = s->rows[k - 1][j];
            s->rows[k - 1][j] = swapped;
        }
        k--;
    }
    return true;
}

/* The combinations of the basis that have no defect: multiples of p, and one more vector. Shortly before the
 * true vector joins the basis it is that one, and may then leave out any of the basis. */
static bool set_rows(sublattice *s, const nmod_mat_t defects) {
    mp_limb_t p = defects->mod.n;
    nmod_mat_t kernel;
    nmod_mat_init(kernel, N, N, p);
    bool regular = nmod_mat_nullspace(kernel, defects) == 1;
    int last = N - 1;
    while (regular && nmod_mat_entry(kernel, last, 0) == 0)
        last--;
    mp_limb_t scale = regular ? n_invmod(nmod_mat_entry(kernel, last, 0), p) : 0;
    for (int j = 0; j < N; j++) {
        if (j != last)
            s->rows[j - (j > last)][j] = (slong)p;
        s->rows[N - 1][j] = (slong)nmod_mul(nmod_mat_entry(kernel, j, 0), scale, defects->mod);
    }
    nmod_mat_clear(kernel);
    return regular;
}

static void apply(fmpz_mat_t basis, const sublattice *s) {
    fmpz_mat_t product;
    fmpz_mat_init(product, N, N);
    for (int i = 0; i < N; i++)
        for (int k = 0; k < N; k++)
            _fmpz_vec_scalar_addmul_si(fmpz_mat_entry(product, i, 0), fmpz_mat_entry(basis, k, 0), N,
                                       s->rows[i][k]);
    fmpz_mat_swap(basis, product);
    fmpz_mat_clear(product);
}

bool denominator_lattice_add(denominator_lattice *lattice, fmpz_t denominator,
                             const mp_limb_t residues[LATTICE_ENTRIES], nmod_t mod) {
    if (lattice->is_spent)
        return false;
    mp_limb_t known = fmpz_fdiv_ui(lattice->known, mod.n);
    nmod_mat_t defects;
    nmod_mat_init(defects, LATTICE_ENTRIES, N, mod.n);
    bool confirmed = false;
    for (int i = 0; i < N && !confirmed; i++) {
        const fmpz *row = fmpz_mat_entry(lattice->basis, i, 0);
        mp_limb_t d = nmod_mul(fmpz_fdiv_ui(row, mod.n), known, mod);
        confirmed = d != 0;
        for (int k = 0; k < LATTICE_ENTRIES; k++) {
            mp_limb_t defect = nmod_sub(fmpz_fdiv_ui(row + 1 + k, mod.n), nmod_mul(d, residues[k], mod), mod);
            nmod_mat_entry(defects, k, i) = defect;
            confirmed = confirmed && defect == 0;
        }
        if (confirmed) {
            fmpz_abs(denominator, row);
            fmpz_mul(denominator, denominator, lattice->known);
        }
    }
    sublattice s = {0};
    lattice->is_spent = confirmed || !set_metric(&s, lattice->basis) || !set_rows(&s, defects) || !reduce(&s);
    if (!lattice->is_spent)
        apply(lattice->basis, &s);
    nmod_mat_clear(defects);
    return confirmed;
}
