#include "stqp/bound/semidefinite.h"

#include "base/dense.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t square(const mz_relaxation *self) {
    return (size_t)self->n * self->n;
}

/* DNN: X >= 0 with sum 1. Then <W, X> >= <W - S, X>, which is at least the least entry. The trace
 * of X is at most 1, which limits the harm if S is a little indefinite. */
static void project_dnn(mz_relaxation *self, double *x) {
    mz_project_on_simplex(x, square(self), &((mz_program_relaxation *)self)->threshold);
}

/* The level at which the entries of W - λ off the diagonal, capped there, sum to zero. */
static double cancelling_cap(const mz_relaxation *base, double value) {
    mz_run *run = ((const mz_program_relaxation *)base)->best->run;
    const size_t n = base->n;
    double cap = 0;
    for (int step = 0; step < 4; step++) {
        double sum = 0, capped = 1;
        for (size_t i = 0; i < n && !mz_run_over(run); i++)
            for (size_t j = 0; j < i; j++) {
                sum += MZ_MIN(base->cost[i * n + j] - value, cap);
                capped += base->cost[i * n + j] - value > cap;
            }
        cap -= sum / capped;
    }
    return cap;
}

/* If the best point x, of value λ, is optimal and the bound tight, then X = xx' and S <= W - λ. So
 * S starts as W - λ with its positive entries off the diagonal capped. That is nearly semidefinite,
 * and X keeps a low rank. But where the spectrum of the entries off the diagonal, as Wigner's law
 * gives it, reaches far beyond the diagonal, X will be spread out, and starts so. */
static void start_dnn(mz_relaxation *base, double *v, double *penalty) {
    const mz_best_point *best = ((mz_program_relaxation *)base)->best;
    const size_t n = base->n;
    const double value = best->value, *x = best->x, cap = 2 * cancelling_cap(base, value);
    double squares = 0, trace = 0;
    for (size_t i = 0; i < n && !mz_run_over(best->run); i++) {
        for (size_t j = 0; j < n; j++) {
            const double entry = base->cost[i * n + j] - value;
            v[i * n + j] = i == j ? entry : MZ_MIN(entry, cap);
            squares += i == j ? 0 : v[i * n + j] * v[i * n + j];
        }
        trace += v[i * n + i];
    }
    const bool spread = 2 * sqrt(squares * (double)n) > 2.8 * trace && n >= 100;
    *penalty = fmax(1, spread ? sqrt(squares) * (double)n / 15 : *penalty / 20);
    for (size_t i = 0; i < n && !mz_run_over(best->run); i++)
        for (size_t j = 0; j < n; j++)
            v[i * n + j] =
                (spread ? 1 / (double)square(base) : x[i] * x[j]) - v[i * n + j] / *penalty;
    base->balance = 0.5;
    base->steady_iterations = spread ? 300 : 0;
}

static double certify_dnn(mz_relaxation *self, mz_spectral *spectral, double *s, double penalty) {
    (void)penalty;
    double least = INFINITY;
    for (size_t k = 0; k < square(self); k++)
        least = MZ_MIN(least, self->cost[k] - s[k]);
    return least + fmin(0, mz_eigenvalue_floor(spectral, s, -spectral->inexactness)) -
           4 * DBL_EPSILON * fabs(least);
}

/* CP1, Parrilo's first level: X relaxes the tensor x_i x_j x_k, so it is symmetric, and each of
 * its slices is semidefinite. The argument is that of DNN. */
static void symmetrise(double *x, size_t n) {
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++)
            for (size_t k = 0; k <= j; k++) {
                double *a = x + i * n * n, *b = x + j * n * n, *c = x + k * n * n;
                const double mean = (a[j * n + k] + b[i * n + k] + c[i * n + j]) / 3;
                a[j * n + k] = a[k * n + j] = b[i * n + k] = b[k * n + i] = c[i * n + j] =
                    c[j * n + i] = mean;
            }
}

static void project_cp1(mz_relaxation *self, double *x) {
    symmetrise(x, self->n);
    mz_project_on_simplex(x, self->n * square(self), &((mz_program_relaxation *)self)->threshold);
}

static double certify_cp1(mz_relaxation *self, mz_spectral *spectral, double *s, double penalty) {
    (void)penalty;
    double floor = 0, least = INFINITY, largest = 0;
    for (int b = 0; b < self->blocks; b++)
        floor = fmin(floor, mz_eigenvalue_floor(spectral, s + b * square(self), 0));
    for (size_t k = 0; k < self->n * square(self); k++) {
        s[k] = self->cost[k] - s[k];
        largest = fmax(largest, fabs(s[k]));
    }
    symmetrise(s, self->n);
    for (size_t k = 0; k < self->n * square(self); k++)
        least = MZ_MIN(least, s[k]);
    return least + floor - 4 * DBL_EPSILON * largest;
}

/* DC: sum X = 1, and a second block L(X) = Diag(Xe) - X. Off the diagonal, the adjoint of L is
 * (T_ii + T_jj)/2 - T_ij; on it, 0. */
static double adjoint_entry(const double *t, size_t n, size_t i, size_t j) {
    return (t[i * n + i] + t[j * n + j]) / 2 - t[i * n + j];
}

/* Solves X + L*L(X) = B in place. With r the sums of X's rows off the diagonal, the equation there
 * is 2 X_ij + (r_i + r_j)/2 = B_ij, and summing it gives r. */
static void solve_normal_equations(double *x, size_t n, double *r) {
    double total = 0;
    for (size_t i = 0; i < n; i++)
        total += r[i] = mz_sum(x + i * n, n) - x[i * n + i];
    for (size_t i = 0; i < n; i++)
        r[i] = (2 * r[i] - total / (double)(n + 1)) / (double)(n + 2);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            x[i * n + j] = i == j ? x[i * n + j] : (x[i * n + j] - (r[i] + r[j]) / 2) / 2;
}

static void project_dc(mz_relaxation *base, double *x) {
    mz_program_relaxation *self = (mz_program_relaxation *)base;
    const size_t n = base->n;
    double *second = x + n * n;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            x[i * n + j] += adjoint_entry(second, n, i, j);
    solve_normal_equations(x, n, self->row_sums);
    /* The solution for B = ee' has 1 on the diagonal and 1/(n + 1) off it. */
    const double off = 1 / (double)(n + 1);
    self->multiplier = (1 - mz_sum(x, n * n)) / ((double)n + (double)(n * n - n) * off);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++)
            second[i * n + j] = -(x[i * n + j] += self->multiplier * (i == j ? 1 : off));
        second[i * n + i] += mz_sum(x + i * n, n);
    }
}

/* <W, X> = λ + <T, L(X)> + <W - λee' - L*(T), X>, and both X and L(X) have a trace of at most 1. */
static double certify_dc(mz_relaxation *base, mz_spectral *spectral, double *s, double penalty) {
    const size_t n = base->n;
    const double lambda = penalty * ((mz_program_relaxation *)base)->multiplier, *t = s + n * n;
    double largest = fabs(lambda);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            s[i * n + j] = base->cost[i * n + j] - lambda - adjoint_entry(t, n, i, j);
            largest = fmax(largest, fmax(base->cost[i * n + j], fabs(t[i * n + j])));
        }
    return lambda + fmin(0, mz_eigenvalue_floor(spectral, t, 0)) +
           fmin(0, mz_eigenvalue_floor(spectral, s, NAN)) - 16 * (double)n * DBL_EPSILON * largest;
}

/* Where the relaxation is tight, the diagonal of X is the square of an optimum. */
static bool round_iterate(mz_relaxation *base, const double *x) {
    mz_program_relaxation *self = (mz_program_relaxation *)base;
    const size_t n = base->n, stride = self->kind == MZ_BOUND_CP1 ? n * n + n + 1 : n + 1;
    double largest = 0;
    for (size_t i = 0; i < n; i++)
        largest = fmax(largest, x[i * stride]);
    if (largest > 0 && self->iterates_seen++ % 2 == 0) {
        for (size_t i = 0; i < n; i++)
            self->finisher.x[i] = x[i * stride] > 1e-2 * largest ? sqrt(x[i * stride]) : 0;
        mz_finish(&self->finisher);
        mz_best_point_offer(self->best, self->finisher.x, INT64_MAX,
                            mz_choice_name("kind", self->kind));
    }
    return false;
}

static bool on_bound(mz_relaxation *base, double bound) {
    const mz_program_relaxation *self = (mz_program_relaxation *)base;
    mz_best_point *best = self->best;
    mz_best_point_tighten(best, bound, mz_choice_name("kind", self->kind));
    const double value = best->value;
    return value - bound > mz_program_tolerance(best->program, value) && value > best->target;
}

/* The objective may be 0 at the bound, so there is a floor. It sinks as the bound nears the best
 * value, which may be tiny beside the entries and yet be proved. */
static double tolerance(const mz_relaxation *base, double bound) {
    const mz_best_point *best = ((const mz_program_relaxation *)base)->best;
    const mz_simplex_program *program = best->program;
    return fmax(mz_program_tolerance(program, bound),
                program->gap * (program->trivial ? 1 : best->value - 0.99 * bound) / 10) /
           4;
}

mz_code mz_program_relaxation_open(mz_program_relaxation *self, mz_best_point *best,
                                   mz_bound_kind kind, mz_error *error) {
    const mz_simplex_program *program = best->program;
    const int n = program->n;
    *self = (mz_program_relaxation){.best = best, .kind = kind};
    if (kind == MZ_BOUND_CP1 && n > MZ_MAX_CP1_ORDER)
        return mz_fail(
            error, MZ_ERROR_USAGE,
            "cp1 has n semidefinite blocks of order n, and takes n up to %d, not %d; try dnn",
            MZ_MAX_CP1_ORDER, n);
    mz_relaxation *base = &self->base;
    *base = kind == MZ_BOUND_DNN ? (mz_relaxation){.blocks = 1,
                                                   .project = project_dnn,
                                                   .certify = certify_dnn,
                                                   .start = start_dnn}
            : kind == MZ_BOUND_DC
                ? (mz_relaxation){.blocks = 2, .project = project_dc, .certify = certify_dc}
                : (mz_relaxation){.blocks = n, .project = project_cp1, .certify = certify_cp1};
    base->n = n;
    base->on_bound = on_bound;
    base->tolerance = tolerance;
    base->inspect = round_iterate;
    base->balance = 1;
    double *cost = base->blocks > 1
                       ? mz_pool_alloc(&self->pool, base->blocks * square(base), sizeof *cost)
                       : NULL;
    MZ_ALLOC(&self->pool, self->row_sums, n);
    mz_finisher_init(&self->finisher, program, best->run, &self->pool);
    if (self->pool.failed)
        return mz_out_of_memory(error);
    const size_t rows = !cost ? 0 : kind == MZ_BOUND_CP1 ? square(base) : (size_t)n;
    for (size_t row = 0; row < rows && !mz_run_over(best->run); row++)
        memcpy(cost + row * n, program->w + row % n * n, n * sizeof *cost);
    base->cost = cost ? cost : program->w;
    return mz_splitting_open(&self->splitting, base, best->run, error);
}

void mz_program_relaxation_close(mz_program_relaxation *self) {
    mz_splitting_close(&self->splitting);
    mz_pool_free(&self->pool);
}

mz_code mz_semidefinite_bound(mz_best_point *best, mz_bound_kind kind, double until,
                              mz_relaxed *outcome, mz_error *error) {
    mz_program_relaxation self;
    const mz_code code = mz_program_relaxation_open(&self, best, kind, error);
    if (code == MZ_OK) {
        mz_splitting_advance(&self.splitting, until);
        *outcome = self.splitting.outcome;
        outcome->converged |=
            best->value - outcome->bound <= mz_program_tolerance(best->program, best->value);
    }
    mz_program_relaxation_close(&self);
    return code;
}

mz_code mz_take_dnn_turn(mz_best_point *best, mz_turn *turn, mz_error *error) {
    if (!*turn->state) {
        *turn->state = calloc(1, sizeof(mz_program_relaxation));
        if (!*turn->state)
            return mz_out_of_memory(error);
        MZ_TRY(mz_program_relaxation_open(*turn->state, best, MZ_BOUND_DNN, error));
    }
    mz_splitting *splitting = &((mz_program_relaxation *)*turn->state)->splitting;
    do
        mz_splitting_iterate(splitting);
    while (!splitting->ended && mz_turn_goes_on(turn, 0));
    turn->ended = splitting->ended;
    if (isfinite(splitting->outcome.bound))
        turn->report.level = -splitting->outcome.bound;
    return MZ_OK;
}

void mz_release_dnn(void *state) {
    mz_program_relaxation_close(state);
    free(state);
}
