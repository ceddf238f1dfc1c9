#include "clique/bound/theta.h"

#include "clique/prover.h"

#include <math.h>

/* Beside a search, it stops this near to convergence. */
static const double PROVER_GAP = 4e-3;

/* It minimises <C, X>, where C is -1 everywhere; with weights, C_ij = -sqrt(w_i w_j) / unit. */
typedef struct theta {
    mz_relaxation base;
    const mz_conflicts *graph;
    bool nonnegative;
    double clique, unit;
    mz_run *run;
    mz_prover_task *task; /* which hears of each bound; or null */
} theta;

static void project(mz_relaxation *base, double *x) {
    const theta *self = (theta *)base;
    const size_t n = base->n;
    double trace = 0;
    for (size_t i = 0; i < n; i++)
        trace += x[i * n + i];
    for (int i = 0; i < base->n; i++, x += n) {
        const uint64_t *conflicts = mz_conflict_row(self->graph, i);
        const double diagonal = x[i] + (1 - trace) / (double)n;
        for (size_t j = 0; j < n; j++)
            x[j] = mz_bit(conflicts, j) || (self->nonnegative && x[j] < 0) ? 0 : x[j];
        x[i] = diagonal;
    }
}

/* Take M equal to C on the diagonal and on the edges (for θ', at most C), and anything on the
 * conflicts. Then <C, X> >= <M, X>, which is at least M's least eigenvalue. */
static double certify(mz_relaxation *base, mz_spectral *spectral, double *s, double penalty) {
    (void)penalty;
    const theta *self = (theta *)base;
    for (int i = 0; i < base->n; i++)
        for (int j = 0; j < base->n; j++) {
            const size_t k = (size_t)i * base->n + j;
            if (!mz_bit(mz_conflict_row(self->graph, i), j))
                s[k] = self->nonnegative && i != j ? fmin(s[k], base->cost[k]) : base->cost[k];
        }
    return mz_eigenvalue_floor(spectral, s, NAN);
}

static double tolerance(const mz_relaxation *base, double bound) {
    const theta *self = (const theta *)base;
    return (self->task ? PROVER_GAP : self->run->options->gap) * fabs(bound) / 2;
}

static bool on_bound(mz_relaxation *base, double bound) {
    const theta *self = (theta *)base;
    const double in_weights = -bound * self->unit * (1 + 1e-12); /* C was rounded */
    if (self->task && in_weights < (double)self->task->bound)
        mz_prover_report(self->task, (int64_t)in_weights);
    mz_run_show_bound(self->run, -bound);
    return -bound - self->clique > tolerance(base, bound);
}

static mz_code solve(theta *self, const int64_t *weights, double until, mz_relaxed *outcome,
                     mz_error *error) {
    const int n = self->graph->n;
    mz_pool pool = {0};
    double *cost;
    if (!MZ_ALLOC(&pool, cost, (size_t)n * n))
        return mz_out_of_memory(error);
    self->unit =
        weights ? 1 + (double)mz_set_weight(self->graph, mz_conflict_row(self->graph, n + 1)) / n
                : 1;
    for (int i = 0; i < n && !mz_run_over(self->run); i++)
        for (int j = 0; j < n; j++)
            cost[(size_t)i * n + j] =
                weights ? -sqrt((double)weights[i] * (double)weights[j]) / self->unit : -1;
    self->base = (mz_relaxation){n, 1, cost, project, certify, on_bound, tolerance, .balance = 1};
    const mz_code code = mz_solve_relaxation(&self->base, self->run, until, outcome, error);
    mz_pool_free(&pool);
    return code;
}

mz_code mz_theta_bound(const mz_conflicts *graph, bool nonnegative, int clique, mz_run *run,
                       mz_relaxed *outcome, mz_error *error) {
    theta self = {.graph = graph, .nonnegative = nonnegative, .clique = clique, .run = run};
    MZ_TRY(solve(&self, NULL, INFINITY, outcome, error));
    outcome->bound = fmin(-outcome->bound, graph->n);
    outcome->converged |= outcome->bound - clique <= tolerance(&self.base, outcome->bound);
    return MZ_OK;
}

/* An iteration that is cut short is lost, so the last one begins in good time. */
mz_code mz_tighten_by_theta(void *data, mz_run *run, mz_error *error) {
    mz_prover_task *task = data;
    theta self = {.graph = task->matrix, .nonnegative = true, .run = run, .task = task};
    return solve(&self, task->matrix->weights,
                 run->time_limit - 3 * mz_splitting_iteration_seconds(task->matrix->n),
                 &(mz_relaxed){0}, error);
}
