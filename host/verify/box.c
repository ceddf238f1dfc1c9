/* Checks stored results of `boxqp`. */
#include "base/dense.h"
#include "problem/simplex_program.h"
#include "verify/claim.h"

#include <math.h>

/* The most that moving one coordinate to a side of the box gains. */
static double best_gain(const mz_matrix *box, double sign, const double *x) {
    double best = 0;
    for (size_t i = 0; i < (size_t)box->n; i++) {
        const double *row = box->q + i * box->n, slope = mz_dot(row, x, box->n) + box->linear[i];
        for (int side = 0; side < 2; side++)
            best = fmax(best, sign * (side - x[i]) * (slope + (side - x[i]) * row[i] / 2));
    }
    return best;
}

static mz_code check_box(mz_claim *claim, const mz_matrix *box, mz_pool *pool) {
    double *x;
    if (!MZ_ALLOC(pool, x, box->n))
        return mz_out_of_memory(claim->error);
    MZ_TRY(mz_claim_count(claim, "n", box->n));
    MZ_TRY(mz_claim_point(claim, box->n, x));
    for (int i = 0; i < box->n; i++)
        if (x[i] > 1)
            return mz_refute(claim, "entry %d of x is above 1", i + 1);
    const double value = mz_box_objective(box, x);
    MZ_TRY(mz_claim_value(claim, value, 1e-12 * fabs(value)));
    const double sign = claim->options.minimize ? -1 : 1,
                 gap = sign * (mz_claim_number(claim, "bound") - value);
    if (gap < best_gain(box, sign, x) - 1e-12 * (fabs(value) + mz_matrix_magnitude(box, x)))
        return mz_refute(claim, "the bound is on the wrong side of a feasible value");
    double gap_limit;
    MZ_TRY(mz_claim_gap_limit(claim, &gap_limit));
    if (mz_claim_is_optimal(claim) &&
        !mz_gap_is_closed(box, x, value, value + gap, 1.001 * gap_limit))
        return mz_refute(claim, "the status is optimal, but the bound does not meet the value");
    mz_buffer_print(&claim->verdict, "a point of the box with value %.15g", value);
    if (!isnan(gap))
        mz_claim_trust(claim, "its bound, which is consistent but not proved again");
    return mz_claim_gap(claim);
}

mz_code mz_verify_box_claim(mz_claim *claim) {
    mz_matrix *own = NULL;
    mz_pool pool = {0};
    if (!claim->matrix)
        MZ_TRY(mz_boxqp_read(claim->input_path, &claim->options, &own, claim->error));
    const mz_matrix *box = own ? own : claim->matrix;
    mz_code code = check_box(claim, box, &pool);
    if (code == MZ_OK)
        code = mz_claim_digest(claim, mz_matrix_digest(box));
    mz_pool_free(&pool);
    mz_matrix_free(own);
    return code;
}
