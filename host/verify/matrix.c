/* Checks stored results on a matrix: of `stqp`, `bound` and `copositive`. */
#include "base/dense.h"
#include "problem/rational.h"
#include "problem/simplex_program.h"
#include "verify/claim.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The least of a t² + 2b t(1 - t) + c (1 - t)² for t in [0, 1]. */
static long double least_on_segment(long double a, long double b, long double c) {
    return b < a && b < c ? b + (a - b) * (c - b) / ((a - b) + (c - b)) : fminl(a, c);
}

/* The best value on the edges of the simplex, and on the segments from x to its vertices. */
static long double best_nearby(const mz_matrix *matrix, double sign, const double *x,
                               double value) {
    long double least = INFINITY;
    for (int i = 0; i < matrix->n; i++) {
        const long double vertex = mz_folded_entry(matrix, sign, i, i);
        long double mixed = 0;
        for (int j = 0; j < matrix->n; j++) {
            const long double entry = mz_folded_entry(matrix, sign, i, j);
            mixed += x ? entry * x[j] : 0;
            least = j > i ? least
                          : fminl(least, least_on_segment(vertex, entry,
                                                          mz_folded_entry(matrix, sign, j, j)));
        }
        least = x ? fminl(least, least_on_segment(vertex, mixed, sign * value)) : least;
    }
    return least;
}

/* No bound may pass a value that is easily seen to be feasible. `x` may be null. */
static mz_code check_bound(mz_claim *claim, const mz_matrix *matrix,
                           const mz_simplex_program *program, const double *x, double value) {
    const long double bound = program->sign * mz_claim_number(claim, "bound"),
                      rounding = 8 * program->rounding + 8 * DBL_EPSILON * fabsl(bound);
    if (isnan(bound))
        return mz_claim_is_optimal(claim)
                   ? mz_refute(claim, "the status is optimal, but there is no bound")
                   : MZ_OK;
    if (bound > program->sign * value ||
        bound > best_nearby(matrix, program->sign, x, value) + rounding)
        return mz_refute(claim, "the bound is on the wrong side of a feasible value");
    mz_claim_trust(claim, "its bound, which is consistent but not proved again");
    return MZ_OK;
}

/* Release 0.1.0 allowed more near 0. That stands where the gap is still small, or the value is 0.
 */
static bool was_optimal_in_first_release(const mz_claim *claim, const mz_matrix *matrix,
                                         const mz_simplex_program *program, const double *x) {
    const double value = mz_claim_number(claim, "value"),
                 gap = fabs(value - mz_claim_number(claim, "bound"));
    const long double allowed =
        program->gap * program->scale * mz_program_value(program, x) / 999 + 8 * program->rounding;
    return mz_claim_says(claim, "version", "0.1.0") && gap <= allowed &&
           (gap <= 1e-3 * fabs(value) ||
            fabs(value) <= 2 * DBL_EPSILON * mz_matrix_magnitude(matrix, x));
}

static mz_code check_stqp(mz_claim *claim, const mz_matrix *matrix, double *x, mz_pool *pool) {
    mz_simplex_program program;
    double gap;
    MZ_TRY(mz_claim_gap_limit(claim, &gap));
    MZ_TRY(
        mz_simplex_program_of(matrix, claim->options.maximize, gap, &program, pool, claim->error));
    MZ_TRY(mz_claim_point(claim, matrix->n, x));
    if (!(fabs(mz_sum(x, matrix->n) - 1) <= 4 * (matrix->n + 16) * DBL_EPSILON))
        return mz_refute(claim, "x sums to %.17g, not 1", mz_sum(x, matrix->n));
    const double actual = mz_matrix_objective(matrix, x), value = mz_claim_number(claim, "value"),
                 bound = mz_claim_number(claim, "bound");
    MZ_TRY(mz_claim_value(claim, actual,
                          1e-12 * fabs(actual) + 4 * DBL_EPSILON * mz_matrix_magnitude(matrix, x) +
                              (matrix->asymmetric ? (double)(8 * program.rounding) : 0)));
    MZ_TRY(check_bound(claim, matrix, &program, x, value));
    if (mz_claim_is_optimal(claim) && !mz_gap_is_closed(matrix, x, value, bound, 1.001 * gap)) {
        if (!was_optimal_in_first_release(claim, matrix, &program, x))
            return mz_refute(claim, "the status is optimal, but the bound does not meet the value");
        mz_claim_trust(claim, "that it is from release 0.1.0, where a gap of %.2g was optimal",
                       fabs(value - bound));
    }
    mz_buffer_print(&claim->verdict, "a point of the simplex with value %.15g", value);
    return mz_claim_gap(claim);
}

/* The value and the bound that go with a verdict. Without a witness, there is no point to go by. */
static mz_code check_minimum(mz_claim *claim, const mz_matrix *matrix, const double *x,
                             mz_pool *pool) {
    mz_simplex_program program;
    const double value = mz_claim_number(claim, "value"), bound = mz_claim_number(claim, "bound");
    MZ_TRY(mz_simplex_program_of(matrix, /*maximize=*/false, claim->options.gap, &program, pool,
                                 claim->error));
    const double rounding = (double)(8 * program.rounding) + 1e-12 * fabs(value);
    if (x && !isnan(value))
        MZ_TRY(mz_claim_value(claim, mz_matrix_objective(matrix, x), rounding));
    if (value < program.shift - rounding ||
        (!x && value > program.shift + (program.trivial ? 0 : program.scale) + rounding))
        return mz_refute(claim, "the value is outside the range that the minimum has");
    MZ_TRY(check_bound(claim, matrix, &program, x, isnan(value) ? INFINITY : value));
    if (mz_claim_is_optimal(claim) &&
        !(value - bound <=
          1.001 * program.gap * fmax(fabs(value), (double)(value - program.shift) / 1000) +
              rounding))
        return mz_refute(claim, "the status is optimal, but the bound does not meet the value");
    if (!x && !isnan(value))
        mz_claim_trust(claim, "its value");
    return MZ_OK;
}

static mz_code check_witness(mz_claim *claim, const mz_matrix *matrix, double *x,
                             mz_arithmetic *math) {
    const json_t *fractions = json_object_get(claim->result, "x_exact");
    mz_rational *witness = mz_pool_alloc(&math->pool, matrix->n, sizeof *witness);
    MZ_TRY(mz_claim_point(claim, matrix->n, x));
    for (int i = 0; i < matrix->n && witness; i++) {
        const char *text = json_string_value(json_array_get(fractions, i));
        if (!fractions)
            mz_rational_set(math, witness + i, x[i]);
        else if (!text || !mz_rational_parse(math, witness + i, text))
            return mz_claim_lacks(claim, "x_exact");
        if (fabs(mz_rational_value(witness + i) - x[i]) > 1e-12)
            return mz_refute(claim, "x and x_exact differ");
    }
    if (!witness || !mz_is_witness(math, matrix, witness))
        return mz_refute(claim, "x'Qx is not negative");
    mz_buffer_print(&claim->verdict,
                    "x'Qx < 0 in rational arithmetic, so the matrix is not copositive");
    return MZ_OK;
}

/* A yes carries no certificate, so it is decided again. */
static mz_code check_copositive(mz_claim *claim, const mz_matrix *matrix) {
    mz_result *again;
    bool exact = false;
    const mz_code code = claim->decide(matrix, &claim->options, &again, claim->error);
    const int verdict = code == MZ_OK ? mz_result_copositive(again, &exact) : -1;
    const double least = code == MZ_OK ? mz_result_bound(again) : NAN,
                 most = code == MZ_OK ? mz_result_value(again) : NAN;
    mz_result_free(again);
    MZ_TRY(code);
    if (verdict < 0)
        return mz_refute(claim, "the matrix could not be decided again within the time limit");
    if (verdict == 0)
        return mz_refute(claim, "the matrix is not copositive");
    if (mz_claim_number(claim, "value") < least - 1e-9 * most ||
        mz_claim_number(claim, "bound") > most + 1e-9 * most + 1e-15 * fabs(matrix->q[0]))
        return mz_refute(
            claim, "the minimum is between %.9g and %.9g, which the value or the bound contradicts",
            least, most);
    if (!exact && json_is_true(json_object_get(claim->result, "exact")))
        mz_claim_trust(claim, "that the verdict is exact");
    mz_buffer_print(&claim->verdict, "the matrix was decided again, and is copositive");
    return MZ_OK;
}

static mz_code check_labels(const mz_claim *claim, const mz_matrix *matrix) {
    const json_t *labels = json_object_get(claim->result, "labels");
    const char *name = matrix->names;
    if (labels && (!name || json_array_size(labels) != (size_t)matrix->n))
        return mz_refute(claim, "the result's labels are not the matrix's");
    for (int i = 0; i < matrix->n && labels; i++, name = strchr(name, 0) + 1) {
        char digits[24];
        const char *text = mz_stored_label(json_array_get(labels, i), digits);
        if (!text || strcmp(text, name) != 0)
            return mz_refute(claim, "label %d is not %s", i + 1, name);
    }
    return MZ_OK;
}

static mz_code check(mz_claim *claim, const mz_matrix *matrix, bool copositivity, mz_pool *pool) {
    double *x;
    if (!MZ_ALLOC(pool, x, matrix->n))
        return mz_out_of_memory(claim->error);
    MZ_TRY(mz_claim_count(claim, "n", matrix->n));
    MZ_TRY(check_labels(claim, matrix));
    if (!copositivity)
        return check_stqp(claim, matrix, x, pool);
    const json_t *verdict = json_object_get(claim->result, "copositive");
    if (json_is_true(verdict)) {
        MZ_TRY(check_copositive(claim, matrix));
        return check_minimum(claim, matrix, NULL, pool);
    }
    if (json_is_null(verdict)) {
        mz_buffer_print(&claim->verdict, "the result gives no verdict");
        return check_minimum(claim, matrix, NULL, pool);
    }
    if (!json_is_false(verdict))
        return mz_claim_lacks(claim, "copositive");
    mz_arithmetic math = {0};
    const mz_code code = check_witness(claim, matrix, x, &math);
    const bool enough = !math.pool.failed;
    mz_pool_free(&math.pool);
    MZ_TRY(enough ? code : mz_out_of_memory(claim->error));
    if (!(fabs(mz_sum(x, matrix->n) - 1) <= 1e-9))
        return mz_refute(claim, "x sums to %.17g, not 1", mz_sum(x, matrix->n));
    return check_minimum(claim, matrix, x, pool);
}

/* A result carries its linear term. Without the option "linear", that is all there is to go by. */
static mz_code settle_linear_term(mz_claim *claim, mz_matrix *matrix, bool copositivity) {
    const json_t *stored = json_object_get(claim->result, "linear");
    const bool given = matrix->linear;
    if (!stored)
        return given
                   ? mz_refute(claim, "the result answers another question: it has no linear term")
                   : MZ_OK;
    if (copositivity || json_array_size(stored) != (size_t)matrix->n)
        return mz_refute(claim, "the linear term does not fit the problem");
    if (!given && !(matrix->linear = calloc(matrix->n, sizeof *matrix->linear)))
        return mz_out_of_memory(claim->error);
    for (int i = 0; i < matrix->n; i++) {
        const double entry = json_number_value(json_array_get(stored, i));
        if (!json_is_number(json_array_get(stored, i)))
            return mz_claim_lacks(claim, "linear");
        if (given && entry != matrix->linear[i])
            return mz_refute(claim, "entry %d of the result's linear term is not that of --linear",
                             i + 1);
        matrix->linear[i] = entry;
    }
    if (!given)
        mz_claim_trust(claim, "its linear term, which --linear would check");
    return MZ_OK;
}

mz_code mz_verify_matrix_claim(mz_claim *claim, bool copositivity) {
    mz_matrix *own = NULL;
    if (!claim->matrix)
        MZ_TRY(mz_matrix_read(claim->input_path, &claim->options, &own, claim->error));
    mz_matrix *matrix = own ? own : claim->matrix;
    mz_pool pool = {0};
    mz_code code = settle_linear_term(claim, matrix, copositivity);
    if (code == MZ_OK)
        code = check(claim, matrix, copositivity, &pool);
    if (code == MZ_OK)
        code = mz_claim_digest(claim, mz_matrix_digest(matrix));
    mz_pool_free(&pool);
    mz_matrix_free(own);
    return code;
}
