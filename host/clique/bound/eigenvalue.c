/* The eigenvalue bound; see prover.h.
 *
 * Let u hold the roots of the weights, scaled to length 1, and let S be symmetric and zero off the
 * conflicts. No clique has a greater share of the total weight than the largest eigenvalue of
 * M = uu' - tS. Sinkhorn's scaling brings Su near u. With λ the least eigenvalue of S, the best t
 * is then 1 / (1 - λ), and the share is -tλ.
 *
 * A Chebyshev polynomial is at most 1 on an interval, and huge just beyond it. If it leaves a
 * normal random vector short, then M has no eigenvalue beyond, or the vector was all but orthogonal
 * to one. */
#include "base/random.h"
#include "clique/prover.h"

#include <math.h>
#include <string.h>

/* Each vector is that unlucky with a chance under CHANCE, which is far above the rounding errors.
 */
enum { VECTORS = 4, SCALINGS = 16, ESTIMATES = 3, ESTIMATE_DEGREE = 16, ATTEMPTS = 6 };
static const double CHANCE = 1e-8;

/* A smaller margin over the estimate gives a better bound, from a polynomial of higher degree. */
static const double MARGIN = 0.07;

typedef double entry[VECTORS];

typedef struct problem {
    const mz_lists *graph;
    mz_run *run;
    double *u, *scale; /* S has scale[i] scale[j] on each conflict */
    double t;
    entry *x, *before, *scaled;
    mz_random random;
} problem;

static void scale_conflicts(problem *self) {
    for (int round = 0; round < SCALINGS && !mz_run_over(self->run); round++)
        for (int v = 0; v < self->graph->n; v++) {
            double sum = 0;
            MZ_FOR_NEIGHBOURS(other, self->graph, v) {
                sum += self->scale[*other] * self->u[*other];
            }
            self->scale[v] = sum > 0 ? sqrt(self->scale[v] * self->u[v] / sum) : 0;
        }
}

/* before = factor (M - centre) x - before, and then the two change places. */
static void recur(problem *self, double factor, double centre) {
    entry along = {0}, *next = self->before;
    for (int v = 0; v < self->graph->n; v++)
        for (int k = 0; k < VECTORS; k++) {
            along[k] += self->u[v] * self->x[v][k];
            self->scaled[v][k] = self->scale[v] * self->x[v][k];
        }
    for (int v = 0; v < self->graph->n && !mz_run_over_at(self->run, v); v++) {
        entry sum = {0};
        MZ_FOR_NEIGHBOURS(other, self->graph, v) {
            for (int k = 0; k < VECTORS; k++)
                sum[k] += self->scaled[*other][k];
        }
        for (int k = 0; k < VECTORS; k++)
            next[v][k] = factor * (self->u[v] * along[k] - self->t * self->scale[v] * sum[k] -
                                   centre * self->x[v][k]) -
                         next[v][k];
    }
    self->before = self->x;
    self->x = next;
}

/* Multiplies x by the polynomial of that degree for [low, high]. */
static void filter(problem *self, double low, double high, int degree) {
    memset(self->before, 0, self->graph->n * sizeof *self->before);
    for (int k = 0; k < degree && !mz_run_over(self->run); k++)
        recur(self, (k ? 4 : 2) / (high - low), (high + low) / 2);
}

static void draw_vectors(problem *self) {
    for (int v = 0; v < self->graph->n; v++)
        for (int k = 0; k < VECTORS; k++)
            self->x[v][k] = mz_random_normal(&self->random);
}

static double inner_product(const problem *self, entry *a, entry *b) {
    double sum = 0;
    for (int v = 0; v < self->graph->n; v++)
        for (int k = 0; k < VECTORS; k++)
            sum += a[v][k] * b[v][k];
    return sum;
}

/* With t = 1, M has the eigenvalue 0 along u, and its largest is -λ. */
static double estimate_least_eigenvalue(problem *self) {
    double largest = 0;
    self->t = 1;
    draw_vectors(self);
    for (int round = 0; round < ESTIMATES; round++) {
        filter(self, -1.01, largest, ESTIMATE_DEGREE);
        filter(self, -1, 1, 1);
        largest = inner_product(self, self->x, self->before) /
                  inner_product(self, self->before, self->before);
    }
    return -largest;
}

/* A share that holds, or 1. */
static double certify(problem *self, double estimate) {
    const double low = -1.05 * self->t;
    for (int attempt = 0; attempt < ATTEMPTS && estimate < 1 && !self->run->stopped; attempt++) {
        const double high = estimate * (1 + MARGIN / 3), share = estimate * (1 + MARGIN);
        const double growth = acosh(1 + 2 * (share - high) / (high - low));
        const double length = 2 * sqrt((double)VECTORS * self->graph->n);
        const double degree = ceil(acosh(2 * length / CHANCE) / growth);
        if (!(degree < 5000))
            break;
        draw_vectors(self);
        filter(self, low, high, (int)degree);
        if (!self->run->stopped && inner_product(self, self->x, self->x) < length * length)
            return share;
        estimate *= 1 + MARGIN * (1 << attempt);
    }
    return 1;
}

static void set_bound(problem *self, mz_prover_task *task) {
    const int64_t *weights = task->incumbent->weights;
    double total = 0;
    for (int v = 0; v < self->graph->n; v++)
        total += (double)mz_weight_of(weights, v);
    for (int v = 0; v < self->graph->n; v++) {
        self->u[v] = sqrt((double)mz_weight_of(weights, v) / total);
        self->scale[v] = 1;
    }
    scale_conflicts(self);
    const double least = estimate_least_eigenvalue(self);
    self->t = 1 / (1 - least);
    if (!(least < 0 && -self->t * least * total * (1 + MARGIN) < (double)task->incumbent->bound))
        return;
    const double bound = certify(self, -self->t * least) * total * (1 + 1e-7);
    if (!(bound < (double)task->incumbent->bound))
        return;
    task->bound = (int64_t)bound;
    mz_incumbent_suggest_bound(task->incumbent, task->bound, task->name);
}

mz_code mz_bound_by_eigenvalue(void *data, mz_run *run, mz_error *error) {
    mz_prover_task *task = data;
    const size_t n = task->conflicts.n;
    problem self = {&task->conflicts, run,
                    .random = mz_random_stream(run->options->seed, UINT64_MAX)};
    mz_pool pool = {0};
    MZ_ALLOC(&pool, self.u, n);
    MZ_ALLOC(&pool, self.scale, n);
    MZ_ALLOC(&pool, self.x, n);
    MZ_ALLOC(&pool, self.before, n);
    MZ_ALLOC(&pool, self.scaled, n);
    const mz_code code = pool.failed ? mz_out_of_memory(error) : MZ_OK;
    if (code == MZ_OK)
        set_bound(&self, task);
    mz_pool_free(&pool);
    return code;
}
