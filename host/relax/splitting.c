#include "relax/splitting.h"

#include "base/dense.h"

#include <math.h>
#include <string.h>

/* Certifying often ends the run sooner, but each time costs about an iteration. */
enum { CERTIFY_EVERY = 10, ITERATIONS_A_START = 100 };
static const double OVER_RELAXATION = 1.6;

/* A certificate costs about an iteration. When the run is over, only a quick one is still made. */
static const double LONGEST_LAST_CHECK = 0.05;

/* Where rounding keeps a run from converging, it ends so many iterations after its last gain. */
enum { PATIENCE = 2000 };

/* A positive part may err by this share of the last residual. */
static const double INEXACTNESS = 0.02;

/* The norm of a matrix is estimated from its products with this many random vectors. */
enum { PROBES = 4 };

double mz_splitting_iteration_seconds(int n) {
    return 2e-10 * n * n * (n + 400);
}

double mz_splitting_beginning_seconds(int n) {
    return 3e-3 + mz_splitting_iteration_seconds(n);
}

/* Newton's method on the convex function sum (x - t)+. After one step it is left of the root, and
 * then rises until the set above t stays the same, as in Michelot's method. */
void mz_project_on_simplex(double *x, size_t count, double *threshold) {
    double t = *threshold, before = INFINITY;
    for (bool first = true;; first = false) {
        double sum = 0, above = 0;
#pragma omp simd reduction(+ : sum, above)
        for (size_t k = 0; k < count; k++) {
            sum += x[k] > t ? x[k] : 0;
            above += x[k] > t ? 1.0 : 0.0;
        }
        if (!first && (above >= before || above == 0))
            break;
        t = above > 0 ? (sum - 1) / above : (mz_sum(x, count) - 1) / (double)count;
        before = first ? INFINITY : above;
    }
    for (size_t k = 0; k < count; k++)
        x[k] = MZ_MAX(x[k] - t, 0);
    *threshold = t;
}

static double norm(const mz_splitting *self, const double *vector) {
    return sqrt(mz_dot(vector, vector, self->length));
}

/* At large orders even a pass over the entries takes long, so an iteration is not finished. */
static bool breaks_off(const mz_splitting *self) {
    return self->spectral.pieces.run && mz_run_over(self->run);
}

/* Sets X, and the residual Y - X with Y in P. False if LAPACK failed, or there is no time left. */
static bool evaluate(mz_splitting *self) {
    mz_relaxation *relaxation = self->relaxation;
    const size_t block = self->length / relaxation->blocks;
    const double began = mz_now();
    const bool inexact = relaxation->blocks == 1 && !self->doubts_lanczos;
    self->doubts_lanczos = false;
    for (int b = 0; b < relaxation->blocks; b++) {
        mz_positive_part(&self->spectral, self->v + b * block,
                         inexact ? INEXACTNESS * self->last_norm : 0, self->x + b * block,
                         self->ranks + b);
        self->ended = self->ranks[b] < 0;
        if (self->ended || (mz_run_over(self->run) && mz_now() - began > LONGEST_LAST_CHECK))
            return false;
    }
    const double step = 1 / self->penalty;
    for (size_t k = 0; k < self->length; k++)
        self->residual[k] = 2 * self->x[k] - self->v[k] - step * relaxation->cost[k];
    if (breaks_off(self))
        return false;
    relaxation->project(relaxation, self->residual);
    mz_add_multiple(self->residual, -1, self->x, self->length);
    return !breaks_off(self);
}

/* Turns X into S, and makes a bound of that. The residual, weighted by S, is what X and Y may yet
 * cost. `penalty` is that of the last projection. */
static void certify(mz_splitting *self, double penalty) {
    mz_relaxation *relaxation = self->relaxation;
    mz_relaxed *outcome = &self->outcome;
    const bool changed = relaxation->inspect && relaxation->inspect(relaxation, self->x);
    const double at_y = mz_dot(relaxation->cost, self->x, self->length) +
                        mz_dot(relaxation->cost, self->residual, self->length);
    double *s = self->x;
    for (size_t k = 0; k < self->length; k++)
        s[k] = self->penalty * (self->x[k] - self->v[k]);
    const double corrected = at_y - mz_dot(s, self->residual, self->length);
    self->spectral.inexactness *= self->penalty;
    const double bound = relaxation->certify(relaxation, &self->spectral, s, penalty);
    const bool better = bound > outcome->bound;
    outcome->bound = fmax(outcome->bound, bound);
    const double tolerance = relaxation->tolerance(relaxation, outcome->bound);
    outcome->converged =
        !changed &&
        fmax(fabs(at_y - outcome->bound), fabs(corrected - outcome->bound)) <= tolerance &&
        norm(self, self->residual) * norm(self, relaxation->cost) <= 1e3 * tolerance;
    self->improved_at = better ? self->iterations : self->improved_at;
    const bool stalled = self->iterations > 2 * self->improved_at + PATIENCE;
    self->ended =
        (better && !relaxation->on_bound(relaxation, bound)) || outcome->converged || stalled;
    self->doubts_lanczos = !better && self->spectral.krylov.known; /* it may miss an eigenvalue */
    if (changed)
        self->anderson.steps = 0;
}

/* How far S has moved since the last look, for each unit that X has. */
static double ratio_of_moves(mz_splitting *self) {
    const size_t n = self->relaxation->n;
    double *sketch = self->sketches, of_x = 0, of_s = 0;
    for (size_t row = 0; row < self->length; row += n)
        for (const double *probe = self->probes; probe < self->probes + PROBES * n; probe += n) {
            const double x = mz_dot(self->x + row, probe, n),
                         s = self->penalty * (x - mz_dot(self->v + row, probe, n));
            of_x += (x - sketch[0]) * (x - sketch[0]);
            of_s += (s - sketch[1]) * (s - sketch[1]);
            *sketch++ = x;
            *sketch++ = s;
        }
    return sqrt(of_s / of_x);
}

/* The method does best when X and S/ρ, the two parts of v, have about as far to go. How far they
 * came since the last look is the guide to that. */
static bool rebalance(mz_splitting *self) {
    if (self->iterations < self->rebalance_at)
        return false;
    self->rebalance_at =
        self->iterations + 7 + self->iterations / (self->iterations < 300 ? 16 : 4);
    const double wanted = self->relaxation->balance * ratio_of_moves(self);
    const double change = fmax(0.2, fmin(sqrt(wanted / self->penalty), 5));
    if (self->iterations < self->relaxation->steady_iterations ||
        !(wanted > 0 && isfinite(wanted)) || fabs(log(change)) < log(1.2))
        return false;
    self->penalty *= change;
    for (size_t k = 0; k < self->length; k++)
        self->v[k] = self->x[k] - (self->x[k] - self->v[k]) / change;
    self->anderson.steps = 0;
    return true;
}

/* Goes from an evaluated v to the next. */
static void step(mz_splitting *self, bool certifies) {
    const double length = norm(self, self->residual), penalty = self->penalty;
    const bool overshot = self->anderson.steps > 1 && length > 2 * self->last_norm;
    const bool rebalanced = !overshot && rebalance(self);
    if (certifies)
        certify(self, penalty);
    if (breaks_off(self))
        return;
    if (overshot) {
        mz_anderson_retreat(&self->anderson, self->v);
        return;
    }
    self->last_norm = length;
    if (!rebalanced)
        mz_anderson_step(&self->anderson, self->v, self->residual, OVER_RELAXATION);
}

/* Returns whether another iteration may follow. It certifies if none may, and if `wanted`. */
static bool iterate(mz_splitting *self, double until, int64_t budget, bool wanted) {
    mz_run *run = self->run;
    const double began = mz_now();
    if (!evaluate(self))
        return false;
    run->nodes++;
    self->iterations++;
    const double took = mz_now() - began;
    const bool slow = took > LONGEST_LAST_CHECK;
    const bool last =
        mz_run_over(run) || mz_run_seconds(run) >= until || self->iterations >= budget;
    step(self, last || wanted || (slow && mz_run_seconds_left(run) < 3 * took) ||
                   self->iterations % CERTIFY_EVERY == 0);
    return !last && !(slow && mz_run_over(run));
}

void mz_splitting_iterate(mz_splitting *self) {
    const int64_t number = self->iterations + 1;
    const bool doubles = number < CERTIFY_EVERY && (number & (number - 1)) == 0;
    if (!self->ended)
        iterate(self, INFINITY, INT64_MAX, doubles);
}

void mz_splitting_advance(mz_splitting *self, double until) {
    const int64_t starts = self->run->options->starts, most = self->relaxation->most_starts;
    const int64_t budget =
        starts ? ITERATIONS_A_START * (most ? MZ_MIN(starts, most) : starts) : INT64_MAX;
    for (bool more = !mz_run_over(self->run); more && !self->ended;)
        more = iterate(self, until, budget, /*wanted=*/false);
}

mz_code mz_splitting_open(mz_splitting *self, mz_relaxation *relaxation, mz_run *run,
                          mz_error *error) {
    const size_t n = relaxation->n, length = relaxation->blocks * n * n;
    *self = (mz_splitting){.relaxation = relaxation,
                           .run = run,
                           .outcome = {.bound = -INFINITY},
                           .rebalance_at = 10,
                           .length = length};
    mz_pool *pool = &self->pool;
    MZ_TRY(mz_spectral_open(&self->spectral, relaxation->n, run, pool, error));
    /* While the last block of X is being found, LAPACK may work in it and in the residual. */
    MZ_ALLOC(pool, self->x,
             length - n * n + MZ_MAX(length + n * n, mz_spectral_work_size(relaxation->n)));
    MZ_ALLOC(pool, self->v, length);
    MZ_ALLOC(pool, self->probes, PROBES * n);
    MZ_ALLOC(pool, self->sketches, 2 * PROBES * (length / n));
    MZ_ALLOC(pool, self->ranks, relaxation->blocks);
    mz_anderson_init(&self->anderson, n, relaxation->blocks, pool);
    if (pool->failed)
        return mz_out_of_memory(error);
    self->residual = self->x + length;
    self->spectral.work = self->residual - n * n;
    uint64_t random = 0;
    for (size_t k = 0; k < PROBES * n; k++)
        self->probes[k] = mz_split_mix(&random) >> 63 ? 1 : -1;
    self->ended = mz_run_over(run); /* and then the cost may be unfinished */
    if (self->ended)
        return MZ_OK;
    self->penalty = fmax(1, norm(self, relaxation->cost));
    if (relaxation->start)
        relaxation->start(relaxation, self->v, &self->penalty);
    return MZ_OK;
}

void mz_splitting_close(mz_splitting *self) {
    mz_spectral_close(&self->spectral);
    mz_pool_free(&self->pool);
}

mz_code mz_solve_relaxation(mz_relaxation *relaxation, mz_run *run, double until,
                            mz_relaxed *outcome, mz_error *error) {
    mz_splitting self;
    const mz_code code = mz_splitting_open(&self, relaxation, run, error);
    if (code == MZ_OK)
        mz_splitting_advance(&self, until);
    *outcome = self.outcome;
    mz_splitting_close(&self);
    return code;
}
