/* The conditions on a problem's mathematics: a matrix is symmetric and linear, and query points lie in the
 * set. They are checked by evaluating the text at points, which costs little however large its expansion. */
#include "schema/request_internal.h"
#include "solver/base/context.h"

static bool refuse_asymmetric(request *r, slong row, slong column) {
    return request_refuse(
        r, (field_path){"matrix", row, column}, FAILURE_INVALID_PROBLEM,
        "the matrix must be symmetric, but row %ld, column %ld differs from row %ld, column %ld", row + 1,
        column + 1, column + 1, row + 1);
}

static bool refuse_nonlinear(request *r, slong row, slong column) {
    return request_refuse(r, (field_path){"matrix", row, column}, FAILURE_INVALID_PROBLEM,
                          "the matrix must be linear in the variables, but row %ld, column %ld is not",
                          row + 1, column + 1);
}

enum { PROBE_COUNT = 3 };

/* Three evenly spaced points on a random line along which the parameters stay the same. */
static fmpq *probe_points(const request *r, slong names) {
    fmpq *probes = _fmpq_vec_init(PROBE_COUNT * names + 1);
    random_stream stream = {0};
    for (slong i = 0; i < names; i++) {
        slong start = random_nonzero(&stream, 1 << 20);
        slong step = i < r->parameter_count ? 0 : random_nonzero(&stream, 1 << 20);
        for (slong k = 0; k < PROBE_COUNT; k++)
            fmpq_set_si(&probes[k * names + i], start + k * step, 1);
    }
    return probes;
}

/* A difference at a probe proves a fault. Agreement, or running out of work, leaves it to the exact check. */
bool request_check_matrix(request *r) {
    slong names = r->parser.names.spellings.count;
    slong n = r->matrix_size;
    fmpq *probes = probe_points(r, names);
    fmpq *values = _fmpq_vec_init(PROBE_COUNT + 1);
    failure exhausted = {0};
    r->parser.error = &exhausted;
    bool ok = true;
    for (slong index = 0; ok && index < n * n; index++) {
        slong row = index / n;
        slong column = index % n;
        if (row > column)
            continue;
        for (slong k = 0; k < PROBE_COUNT; k++)
            expression_value(&r->parser, &values[k], r->matrix.at[index], probes + k * names);
        expression_value(&r->parser, &values[PROBE_COUNT], r->matrix.at[column * n + row], probes);
        if (exhausted.code != FAILURE_NONE)
            break;
        fmpq_add(&values[2], &values[2], &values[0]);
        fmpq_mul_2exp(&values[1], &values[1], 1);
        if (!fmpq_equal(&values[0], &values[PROBE_COUNT]))
            ok = refuse_asymmetric(r, row, column);
        else if (!fmpq_equal(&values[1], &values[2]))
            ok = refuse_nonlinear(r, row, column);
    }
    r->parser.error = r->error;
    _fmpq_vec_clear(values, PROBE_COUNT + 1);
    _fmpq_vec_clear(probes, PROBE_COUNT * names + 1);
    return ok;
}

static bool is_linear(const problem *p, const poly *entry, ulong *exponents) {
    for (slong term = 0; term < fmpq_mpoly_length(entry, p->ring.flint); term++) {
        fmpq_mpoly_get_term_exp_ui(exponents, entry, term, p->ring.flint);
        ulong degree = 0;
        for (slong i = 0; i < p->variable_count; i++)
            degree += exponents[i];
        if (degree > 1)
            return false;
    }
    return true;
}

bool request_confirm_matrix(request *r, const problem *p) {
    slong n = p->matrix_size;
    ulong *exponents = NEW(ulong, p->ring.nvars);
    bool ok = true;
    for (slong row = 0; ok && row < n; row++) {
        for (slong column = row; ok && column < n; column++) {
            const poly *entry = &p->matrix.at[row * n + column];
            if (!fmpq_mpoly_equal(entry, &p->matrix.at[column * n + row], p->ring.flint))
                ok = refuse_asymmetric(r, row, column);
            else if (!is_linear(p, entry, exponents))
                ok = refuse_nonlinear(r, row, column);
        }
    }
    flint_free(exponents);
    return ok;
}

static bool refuse_point(request *r, slong point, const char *constraint_text) {
    enum { QUOTED = 200 };
    field_path broken = request_path_of(r, constraint_text);
    return request_refuse(r, (field_path){"points", point, -1}, FAILURE_INVALID_PROBLEM,
                          "point %ld is not in the set: it breaks constraint %ld, '%.*s%s'", point + 1,
                          FLINT_MAX(broken.row, 0) + 1, QUOTED, constraint_text,
                          strlen(constraint_text) > QUOTED ? "…" : "");
}

/* `values` has room for each name and two more. */
static bool check_point(request *r, slong point, fmpq *values) {
    slong names = request_variable_count(r);
    for (slong i = 0; i < names; i++)
        fmpq_set(&values[i], &r->points[point * names + r->generators[i]]);
    fmpq *left = &values[names];
    fmpq *right = &values[names + 1];
    for (const comparison *c = r->constraints.at; c < r->constraints.at + r->constraints.count; c++) {
        if (!expression_value(&r->parser, left, c->left, values) ||
            !expression_value(&r->parser, right, c->right, values))
            return request_locate_failure(r);
        if (!relation_holds(c->op, fmpq_cmp(left, right)))
            return refuse_point(r, point, c->left.text);
    }
    return true;
}

bool request_check_points(request *r) {
    if (r->coordinates.count > 0)
        r->points = _fmpq_vec_init(r->coordinates.count);
    for (slong i = 0; i < r->coordinates.count; i++)
        if (!expression_value(&r->parser, &r->points[i], r->coordinates.at[i], NULL))
            return request_locate_failure(r);
    slong size = request_variable_count(r) + 2;
    fmpq *values = _fmpq_vec_init(size);
    bool ok = true;
    for (slong point = 0; ok && r->constraints.count > 0 && point < r->point_count; point++)
        ok = check_point(r, point, values);
    _fmpq_vec_clear(values, size);
    return ok;
}
