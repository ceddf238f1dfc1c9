/* Every exact method against rational brute force, on matrices that doubles find hard.
 * MOTZKIN_TRIALS asks for more than CI tries. */
#include "base/random.h"
#include "support/simplex.h"

#include <gmp.h>

enum { LARGEST = 7, PENALTY = 0, OFFSET, LOW_RANK, MIXED_SCALE, KINDS };

static mz_matrix *hard_matrix(int kind, int n, mz_random *random) {
    double q[LARGEST * LARGEST], a[LARGEST], b[LARGEST], linear[LARGEST];
    const double large = pow(10, 4 + mz_random_below(random, 10));
    const bool whole = mz_random_below(random, 2);
    for (int i = 0; i < n; i++) {
        a[i] = kind == MIXED_SCALE ? pow(10, mz_random_below(random, 13) - 6)
                                   : mz_random_below(random, 7) - 3;
        b[i] = whole ? mz_random_below(random, 7) - 3 : mz_random_normal(random);
        linear[i] = mz_random_below(random, 9) - 4;
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++) {
            const double small =
                whole ? mz_random_below(random, 12) - 2 : 2 * mz_random_real(random) - 0.5;
            q[i * n + j] = q[j * n + i] = kind == PENALTY    ? small + large * a[i] * a[j]
                                          : kind == OFFSET   ? small - large * (a[0] < 0 ? 1 : -1)
                                          : kind == LOW_RANK ? a[i] * a[j] + b[i] * b[j]
                                          : whole            ? small * a[i] * a[j]
                                                  : small * a[mz_random_below(random, n)];
        }
    return matrix_of(n, q, mz_random_below(random, 5) ? NULL : linear);
}

/* Gauss-Jordan on a system whose right side is its last column. False if it is singular. */
static bool solve(mpq_t a[][LARGEST + 2], int size, mpq_t term) {
    for (int c = 0; c < size; c++) {
        int pivot = c;
        while (pivot < size && !mpq_sgn(a[pivot][c]))
            pivot++;
        if (pivot == size)
            return false;
        for (int k = c; k <= size; k++)
            mpq_swap(a[c][k], a[pivot][k]);
        for (int k = size; k >= c; k--)
            mpq_div(a[c][k], a[c][k], a[c][c]);
        for (int r = 0; r < size; r++)
            for (int k = size; k >= c && r != c; k--) {
                mpq_mul(term, a[r][c], a[c][k]);
                mpq_sub(a[r][k], a[r][k], term);
            }
    }
    return true;
}

/* Twice the least of sign * objective. On each face, (Q + Q' + ce' + ec')x = λe gives the value λ.
 */
static void brute_force(const mz_matrix *matrix, int sign, mpq_t least) {
    mpq_t a[LARGEST + 1][LARGEST + 2], term;
    const int n = matrix->n;
    mpq_init(term);
    for (int k = 0; k < (LARGEST + 1) * (LARGEST + 2); k++)
        mpq_init(a[k % (LARGEST + 1)][k / (LARGEST + 1)]);
    for (unsigned face = 1; face < 1U << n; face++) {
        int members[LARGEST], size = 0;
        for (int i = 0; i < n; i++)
            if (face >> i & 1)
                members[size++] = i;
        for (int r = 0; r <= size; r++)
            for (int c = 0; c <= size + 1; c++) {
                mpq_set_d(a[r][c], r == size  ? c != size
                                   : c < size ? 2 * sign * matrix->q[members[r] * n + members[c]]
                                              : -(c == size));
                for (int side = 0; side < 2 && matrix->linear && r < size && c < size; side++) {
                    mpq_set_d(term, sign * matrix->linear[members[side ? r : c]]);
                    mpq_add(a[r][c], a[r][c], term);
                }
            }
        bool feasible = solve(a, size + 1, term);
        for (int r = 0; r < size; r++)
            feasible &= mpq_sgn(a[r][size + 1]) >= 0;
        if (feasible && (face == 1 || mpq_cmp(a[size][size + 1], least) < 0))
            mpq_set(least, a[size][size + 1]);
    }
    for (int k = 0; k < (LARGEST + 1) * (LARGEST + 2); k++)
        mpq_clear(a[k % (LARGEST + 1)][k / (LARGEST + 1)]);
    mpq_clear(term);
}

TEST(no_bound_passes_the_optimum_and_no_false_value_is_called_optimal) {
    static const char *const METHODS[] = {
        "auto", "faces",
#ifdef MOTZKIN_GLPK
        "kkt",  "milp1", "milp2",
#endif
    };
    const int matrices = trials(200);
    int runs = 0, proved = 0;
    mpq_t least, bound;
    mpq_inits(least, bound, NULL);
    for (int seed = 0; seed < matrices; seed++) {
        mz_random random = mz_random_stream(seed, 0);
        const int sign = seed % 9 == 8 ? -1 : 1;
        mz_matrix *matrix = hard_matrix(seed % KINDS, 2 + seed / KINDS % (LARGEST - 1), &random);
        brute_force(matrix, sign, least);
        const double truth = sign * mpq_get_d(least) / 2;
        for (size_t m = 0; m < MZ_COUNT(METHODS); m++, runs++) {
            mz_result *result =
                solved_stqp(matrix, options_from("threads=1 time-limit=5 method=%s %s", METHODS[m],
                                                 sign < 0 ? "maximize" : ""));
            const bool optimal = result->status == MZ_STATUS_OPTIMAL;
            mpq_set_d(bound, 2 * sign * result->bound);
            proved += optimal;
            if (mpq_cmp(bound, least) > 0 ||
                (optimal &&
                 fabs(result->value - truth) >
                     1.001e-6 * fabs(truth) + 1e-25 * mz_matrix_magnitude(matrix, result->x)))
                fail_msg("%s, seed %d: value %.17g and bound %.17g, for %.17g", METHODS[m], seed,
                         result->value, result->bound, truth);
            mz_result_free(result);
        }
        mz_matrix_free(matrix);
    }
    print_message("%d of %d runs were proved\n", proved, runs);
    assert_true(proved > 0.99 * runs);
    mpq_clears(least, bound, NULL);
}

RUN_TESTS(CASE(no_bound_passes_the_optimum_and_no_false_value_is_called_optimal))
