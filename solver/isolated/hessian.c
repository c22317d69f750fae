/* Near the point, a largest set of equations with independent gradients defines a manifold. Each other
 * equation, less its combination of those (its self-stress, for a framework), has a critical point there. If
 * one of them has a definite Hessian on the manifold, the point is isolated. If there is only one and its
 * Hessian takes both signs, its zeros come arbitrarily close. */
#include "solver/isolated/hessian.h"

#include "solver/geometry/jacobian.h"
#include "solver/zerodim/point_matrix.h"

typedef struct {
    context *ctx;
    point *at;
    const poly_list *equations;
    const ring *ring;
    poly_list jacobian;
    echelon_pattern pattern;
} local_picture;

static bool contains(const index_list *list, slong item) {
    for (slong i = 0; i < list->count; i++)
        if (list->at[i] == item)
            return true;
    return false;
}

static void evaluate_hessian(arb_mat_t out, const local_picture *l, slong equation, slong bits) {
    const ring *r = l->ring;
    POLY(entry, r);
    for (slong i = 0; i < r->nvars; i++)
        for (slong j = 0; j <= i; j++) {
            fmpq_mpoly_derivative(entry, &l->jacobian.at[equation * r->nvars + i], j, r->flint);
            point_evaluate(arb_mat_entry(out, i, j), l->at, entry, bits);
            arb_set(arb_mat_entry(out, j, i), arb_mat_entry(out, i, j));
        }
    poly_clear(entry, r);
}

static void evaluate_gradient(const local_picture *l, arb_t out, slong equation, slong variable, slong bits) {
    point_evaluate(out, l->at, &l->jacobian.at[equation * l->ring->nvars + variable], bits);
}

/* The Hessian of one equation less the combination of pivot equations that has its gradient. */
static void stressed_hessian(arb_mat_t out, const local_picture *l, const arb_mat_t inverse, slong equation,
                             slong bits) {
    slong rank = l->pattern.rows.count;
    arb_mat_t gradient, weights, other;
    arb_mat_init(gradient, 1, rank);
    arb_mat_init(weights, 1, rank);
    arb_mat_init(other, l->ring->nvars, l->ring->nvars);
    for (slong k = 0; k < rank; k++)
        evaluate_gradient(l, arb_mat_entry(gradient, 0, k), equation, l->pattern.columns.at[k], bits);
    arb_mat_mul(weights, gradient, inverse, bits);
    arb_mat_neg(weights, weights);
    evaluate_hessian(out, l, equation, bits);
    for (slong k = 0; k < rank; k++) {
        evaluate_hessian(other, l, l->pattern.rows.at[k], bits);
        arb_mat_scalar_addmul_arb(out, other, arb_mat_entry(weights, 0, k), bits);
    }
    arb_mat_clear(gradient);
    arb_mat_clear(weights);
    arb_mat_clear(other);
}

/* Random tangent vectors, as columns. In a random basis no early pivot of the Hessian vanishes needlessly. */
static void tangent_vectors(arb_mat_t out, const local_picture *l, const arb_mat_t inverse, slong bits) {
    slong n = l->ring->nvars;
    slong rank = l->pattern.rows.count;
    arb_mat_t rows, residual, correction;
    arb_mat_init(rows, rank, n);
    arb_mat_init(residual, rank, n - rank);
    arb_mat_init(correction, rank, n - rank);
    for (slong v = 0; v < n; v++) {
        for (slong j = 0; j < n - rank; j++)
            arb_set_si(arb_mat_entry(out, v, j),
                       contains(&l->pattern.columns, v) ? 0 : random_nonzero(&l->ctx->choices, 1000));
        for (slong k = 0; k < rank; k++)
            evaluate_gradient(l, arb_mat_entry(rows, k, v), l->pattern.rows.at[k], v, bits);
    }
    arb_mat_mul(residual, rows, out, bits);
    arb_mat_mul(correction, inverse, residual, bits);
    for (slong k = 0; k < rank; k++)
        for (slong j = 0; j < n - rank; j++)
            arb_neg(arb_mat_entry(out, l->pattern.columns.at[k], j), arb_mat_entry(correction, k, j));
    arb_mat_clear(rows);
    arb_mat_clear(residual);
    arb_mat_clear(correction);
}

/* Counts the signs of the pivots of a symmetric matrix, up to the first that may be zero. */
static void count_pivots(slong signs[2], arb_mat_t m, slong bits) {
    arb_t factor;
    arb_init(factor);
    signs[0] = signs[1] = 0;
    for (slong k = 0; k < m->r && !arb_contains_zero(arb_mat_entry(m, k, k)); k++) {
        signs[arb_is_positive(arb_mat_entry(m, k, k)) != 0]++;
        for (slong i = k + 1; i < m->r; i++) {
            arb_div(factor, arb_mat_entry(m, k, i), arb_mat_entry(m, k, k), bits);
            for (slong j = i; j < m->r; j++)
                arb_submul(arb_mat_entry(m, i, j), factor, arb_mat_entry(m, k, j), bits);
        }
    }
    arb_clear(factor);
}

static isolation test_at_precision(const local_picture *l, slong bits) {
    slong n = l->ring->nvars;
    slong rank = l->pattern.rows.count;
    arb_mat_t inverse, tangents, transposed, hessian, half, restricted;
    arb_mat_init(inverse, rank, rank);
    arb_mat_init(tangents, n, n - rank);
    arb_mat_init(transposed, n - rank, n);
    arb_mat_init(hessian, n, n);
    arb_mat_init(half, n, n - rank);
    arb_mat_init(restricted, n - rank, n - rank);
    for (slong i = 0; i < rank * rank; i++)
        evaluate_gradient(l, arb_mat_entry(inverse, i / rank, i % rank), l->pattern.rows.at[i / rank],
                          l->pattern.columns.at[i % rank], bits);
    bool usable = arb_mat_inv(inverse, inverse, bits);
    tangent_vectors(tangents, l, inverse, bits);
    arb_mat_transpose(transposed, tangents);
    isolation verdict = UNDECIDED;
    for (slong i = 0; usable && verdict == UNDECIDED && i < l->equations->count; i++) {
        if (contains(&l->pattern.rows, i))
            continue;
        stressed_hessian(hessian, l, inverse, i, bits);
        arb_mat_mul(half, hessian, tangents, bits);
        arb_mat_mul(restricted, transposed, half, bits);
        slong signs[2];
        count_pivots(signs, restricted, bits);
        if (FLINT_MAX(signs[0], signs[1]) == n - rank)
            verdict = ISOLATED;
        else if (signs[0] > 0 && signs[1] > 0 && l->equations->count == rank + 1)
            verdict = NOT_ISOLATED;
    }
    arb_mat_clear(inverse);
    arb_mat_clear(tangents);
    arb_mat_clear(transposed);
    arb_mat_clear(hessian);
    arb_mat_clear(half);
    arb_mat_clear(restricted);
    return verdict;
}

isolation second_order_test(context *ctx, point *at, const poly_list *equations, const ring *r) {
    local_picture l = {ctx, at, equations, .ring = r};
    jacobian_append(&l.jacobian, equations, r->nvars, r);
    point_matrix_echelon(ctx, &l.pattern, at, l.jacobian.at, equations->count, r->nvars);
    slong rank = l.pattern.rows.count;
    isolation verdict = rank == r->nvars ? ISOLATED : rank == equations->count ? NOT_ISOLATED : UNDECIDED;
    for (slong bits = 128; verdict == UNDECIDED && bits <= 2048; bits *= 4)
        verdict = test_at_precision(&l, bits);
    echelon_pattern_clear(&l.pattern);
    poly_list_clear(&l.jacobian, r);
    return verdict;
}
