#include "factor/box_bound.h"

#include "base/dense.h"
#include "relax/splitting.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* More cuts and sweeps save iterations, and make each one slower. */
enum { NEW_CUTS_A_ROW = 20, CUTS_A_ROW = 200, SWEEPS = 15 };
static const double LEAST_VIOLATION = 1e-4;

/* sum signs[e] Z[entries[e]] >= -1, on three entries below the diagonal. */
typedef struct cut {
    int entries[3], signs[3];
    double multiplier, violation;
} cut;

typedef struct box_relaxation {
    mz_relaxation base;
    const mz_matrix *box;
    mz_best_point *best;
    double offset, scale; /* minus the objective is offset + scale <cost, Z> */
    double rounding;      /* in that identity */
    cut *cuts;            /* those in force, with room for two rounds of candidates after them */
    size_t count;

    double *point;
} box_relaxation;

static double slack(const cut *each, const double *z) {
    return 1 + each->signs[0] * z[each->entries[0]] + each->signs[1] * z[each->entries[1]] +
           each->signs[2] * z[each->entries[2]];
}

static void add_normal(const cut *each, double factor, double *z) {
    for (int e = 0; e < 3; e++)
        z[each->entries[e]] += factor * each->signs[e];
}

/* Hildreth's method, from the last multipliers. */
static void project(mz_relaxation *base, double *z) {
    const box_relaxation *self = (box_relaxation *)base;
    cut *const end = self->cuts + self->count;
    for (const cut *each = self->cuts; each < end; each++)
        add_normal(each, each->multiplier, z);
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (cut *each = self->cuts; each < end; each++) {
            const double change = MZ_MAX(slack(each, z) * (-1.0 / 3), -each->multiplier);
            each->multiplier += change;
            add_normal(each, change, z);
        }
    mz_mirror_lower(z, base->n);
    for (size_t i = 0; i < (size_t)base->n; i++)
        z[i * base->n + i] = i ? fmin(z[i * base->n + i], 1) : 1;
}

/* Take from the cost the cuts' normals times their multipliers, and a diagonal that is not positive
 * after its first entry. The rest is nearly semidefinite, and Z's trace is at most its order. */
static double certify(mz_relaxation *base, mz_spectral *spectral, double *s, double penalty) {
    const box_relaxation *self = (box_relaxation *)base;
    const size_t n = base->n;
    long double bound = 0, magnitude = 0;
    for (size_t i = 0; i < n; i++) {
        const double *row = base->cost + i * n, wanted = row[i] - s[i * n + i];
        const double diagonal = i ? fmin(wanted, 0) : wanted;
        memcpy(s + i * n, row, i * sizeof *s);
        s[i * n + i] = row[i] - diagonal;
        bound += diagonal;
        magnitude += fabs(diagonal);
    }
    for (const cut *each = self->cuts; each < self->cuts + self->count; each++) {
        const double multiplier = penalty * fmax(each->multiplier, 0);
        add_normal(each, -multiplier, s);
        bound -= 2 * multiplier;
        magnitude += 6 * multiplier;
    }
    mz_mirror_lower(s, n);
    /* An entry has at most 4n cuts, and the cost has a norm of 1. */
    const double rounding = 8 * (double)n * DBL_EPSILON * ((double)magnitude + (double)n);
    return (double)bound + (double)n * fmin(0, mz_eigenvalue_floor(spectral, s, NAN)) - rounding;
}

static int by_violation(const void *a, const void *b) {
    const cut *first = a, *second = b;
    if (first->violation != second->violation)
        return first->violation > second->violation ? -1 : 1;
    return memcmp(a, b, offsetof(cut, multiplier));
}

/* Equal cuts come together, and the one in force first. */
static int by_identity(const void *a, const void *b) {
    const int order = memcmp(a, b, offsetof(cut, multiplier));
    return order ? order : ((const cut *)a)->multiplier > ((const cut *)b)->multiplier ? -1 : 1;
}

/* Of the four cuts on three entries, the one that z comes nearest to violating. */
static cut tightest_cut(const double *z, int ij, int ik, int jk) {
    const int a = fabs(z[ij] + z[ik]) - z[jk] > fabs(z[ij] - z[ik]) + z[jk] ? 1 : -1;
    const int b = z[ij] + a * z[ik] < 0 ? 1 : -1;
    return (cut){{ij, ik, jk}, {b, a * b, a}};
}

/* Writes the `most` cuts that z violates most, with room for twice as many. Returns their number.
 */
static size_t find_cuts(const box_relaxation *self, const double *z, cut *found, size_t most) {
    const int n = self->base.n;
    size_t count = 0;
    double least = LEAST_VIOLATION;
    for (int i = 2; i < n && !mz_run_over(self->best->run); i++)
        for (int j = 1; j < i; j++)
            for (int k = 0; k < j; k++) {
                const double ij = z[i * n + j], ik = z[i * n + k], jk = z[j * n + k];
                const double violation = MZ_MAX(fabs(ij + ik) - jk, fabs(ij - ik) + jk) - 1;
                if (!(violation > least))
                    continue;
                found[count] = tightest_cut(z, i * n + j, i * n + k, j * n + k);
                found[count++].violation = violation;
                if (count == 2 * most) {
                    qsort(found, count, sizeof *found, by_violation);
                    least = found[(count = most) - 1].violation;
                }
            }
    qsort(found, count, sizeof *found, by_violation);
    return MZ_MIN(count, most);
}

/* Drops the cuts that are idle, and adds violated ones. Returns whether more than a few are new. */
static bool separate(box_relaxation *self, const double *z) {
    const size_t n = self->base.n;
    size_t kept = 0;
    for (size_t c = 0; c < self->count; c++)
        if (self->cuts[c].multiplier > 0 || slack(self->cuts + c, z) < 1e-2)
            self->cuts[kept++] = self->cuts[c];
    const size_t room = MZ_MIN(NEW_CUTS_A_ROW * n, CUTS_A_ROW * n - kept);
    const size_t listed = kept + (room ? find_cuts(self, z, self->cuts + kept, room) : 0);
    qsort(self->cuts, listed, sizeof *self->cuts, by_identity);
    self->count = 0;
    for (size_t c = 0; c < listed; c++)
        if (!c ||
            memcmp(self->cuts + c, self->cuts + self->count - 1, offsetof(cut, multiplier)) != 0)
            self->cuts[self->count++] = self->cuts[c];
    return self->count > kept + kept / 20;
}

static bool inspect(mz_relaxation *base, const double *z) {
    box_relaxation *self = (box_relaxation *)base;
    for (int i = 1; i < base->n; i++)
        self->point[i - 1] = fmax(0, fmin(1, (1 + z[i]) / 2));
    mz_box_ascend(self->box, self->best, self->point, INT64_MAX, "semidefinite");
    return separate(self, z);
}

static double in_units(const box_relaxation *self, double bound) {
    return self->offset + self->scale * bound * (1 + copysign(4 * DBL_EPSILON, -bound)) -
           self->rounding;
}

static bool on_bound(mz_relaxation *base, double bound) {
    const box_relaxation *self = (box_relaxation *)base;
    mz_best_point_tighten(self->best, in_units(self, bound), "semidefinite");
    return !mz_best_point_satisfied(self->best);
}

/* A bound that will not prove the value needs only a few digits of the gap. */
static double tolerance(const mz_relaxation *base, double bound) {
    const box_relaxation *self = (const box_relaxation *)base;
    const double value = self->best->value, gap = self->best->run->options->gap;
    return fmax(fmax(gap * fabs(value) / 4, 1e-2 * (value - in_units(self, bound))) / self->scale,
                1e-9);
}

/* False if the objective is constant, or too large, or if the run is over. */
static bool set_cost(box_relaxation *self, double *cost) {
    const size_t n = self->box->n, order = n + 1;
    long double offset = 0, magnitude = 0, squares = 0;
    for (size_t i = 0; i < n; i++) {
        const double *row = self->box->q + i * n,
                     linear = self->box->linear ? self->box->linear[i] : 0;
        long double sum = 0;
        if (mz_run_over(self->best->run))
            return false;
        for (size_t j = 0; j < n; j++) {
            cost[(i + 1) * order + j + 1] = -row[j] / 8;
            sum += row[j];
            magnitude += fabs(row[j]);
        }
        cost[i + 1] = cost[(i + 1) * order] = (double)(-sum / 8 - linear / 4);
        offset -= sum / 8 + linear / 2;
        magnitude += fabs(linear);
    }
    for (size_t k = 0; k < order * order; k++)
        squares += (long double)cost[k] * cost[k];
    self->offset = (double)offset;
    self->scale = (double)sqrtl(squares);
    self->rounding = (double)((4 * DBL_EPSILON + 2 * order * LDBL_EPSILON) * magnitude);
    mz_scale(cost, 1 / self->scale, order * order);
    return self->scale > 1e-290 && magnitude < 1e290;
}

static void start(mz_relaxation *base, double *v, double *penalty) {
    mz_best_point *best = ((box_relaxation *)base)->best;
    const double *x = best->x;
    pthread_mutex_lock(&best->lock);
    for (size_t i = 0; i < (size_t)base->n; i++)
        for (size_t j = 0; j < (size_t)base->n; j++)
            v[i * base->n + j] = (i ? 2 * x[i - 1] - 1 : 1) * (j ? 2 * x[j - 1] - 1 : 1);
    pthread_mutex_unlock(&best->lock);
    *penalty = 1.0 / base->n;
}

mz_code mz_box_semidefinite_bound(void *problem, mz_run *run, mz_error *error) {
    const mz_matrix *box = ((mz_box *)problem)->matrix;
    mz_best_point *best = &((mz_box *)problem)->best;
    const size_t order = box->n + 1;
    mz_pool pool = {0};
    double *cost = mz_pool_alloc(&pool, order * order, sizeof *cost);
    box_relaxation self = {{(int)order, 1, cost, project, certify, on_bound, tolerance, start,
                            inspect, .balance = 1, .most_starts = 10},
                           box,
                           best};
    MZ_ALLOC(&pool, self.cuts, (CUTS_A_ROW + 2 * NEW_CUTS_A_ROW) * order);
    MZ_ALLOC(&pool, self.point, 2 * order);
    mz_code code = pool.failed ? mz_out_of_memory(error) : MZ_OK;
    if (code == MZ_OK && set_cost(&self, cost))
        code = mz_solve_relaxation(&self.base, run, INFINITY, &(mz_relaxed){0}, error);
    mz_pool_free(&pool);
    return code;
}
