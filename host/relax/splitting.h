/* The first-order method behind all semidefinite bounds:
 *
 *     min <C, X>   with each block of X semidefinite, and X in a set P that is easy to project on.
 *
 * It is Douglas-Rachford splitting (ADMM) with Anderson acceleration. While X has low rank, Lanczos
 * steps from the last eigenvectors take the place of a full decomposition. Every iterate brings a
 * nearly semidefinite S, from which the relaxation makes a bound that holds whatever S is. */
#pragma once

#include "relax/anderson.h"
#include "relax/relax.h"
#include "relax/spectral.h"

typedef struct mz_relaxation mz_relaxation;
struct mz_relaxation {
    int n, blocks;
    const double *cost; /* blocks * n * n entries, like X */
    void (*project)(mz_relaxation *self, double *x);
    /* A lower bound from S, which it may overwrite. `penalty` is that of the last projection. */
    double (*certify)(mz_relaxation *self, mz_spectral *spectral, double *s, double penalty);
    /* Receives each better bound. False ends the run. */
    bool (*on_bound)(mz_relaxation *self, double bound);
    /* How near the bound and the iterates' values must be. */
    double (*tolerance)(const mz_relaxation *self, double bound);
    /* Writes a first X - S/ρ over zeros, and may change ρ; or null. */
    void (*start)(mz_relaxation *self, double *v, double *penalty);
    /* Sees X before each certificate, to round it or to separate cuts; or null. Returns whether it
     * changed P. */
    bool (*inspect)(mz_relaxation *self, const double *x);
    /* The penalty's size against the ratio of S's moves to X's. A small one keeps X's rank low. */
    double balance;
    int steady_iterations; /* for which the first penalty is kept */
    int64_t most_starts;   /* of a budget, that buy it iterations; 0 for all */
};

/* A run of the method that can pause. The state is v = X - S/ρ, whose positive part is X. */
typedef struct mz_splitting {
    mz_relaxation *relaxation;
    mz_run *run;
    mz_relaxed outcome;
    bool ended; /* by convergence, a stall, the relaxation's wish or a failure of LAPACK */
    int64_t iterations, rebalance_at, improved_at;
    size_t length;
    double penalty, last_norm;
    double *v, *x, *residual;
    double *probes,
        *sketches; /* random vectors, and their products with X and S at the last look */
    int *ranks;
    bool doubts_lanczos;
    mz_spectral spectral;
    mz_anderson anderson;
    mz_pool pool;
} mz_splitting;

/* Close it even if opening fails. */
mz_code mz_splitting_open(mz_splitting *self, mz_relaxation *relaxation, mz_run *run,
                          mz_error *error);
void mz_splitting_close(mz_splitting *self);

/* Iterates until it has ended, the run is over or its clock shows `until`, and certifies the last
 * iterate. */
void mz_splitting_advance(mz_splitting *self, double until);

/* One iteration. The first few bring bounds sooner than they would above. */
void mz_splitting_iterate(mz_splitting *self);

/* Opens, advances and closes. */
mz_code mz_solve_relaxation(mz_relaxation *relaxation, mz_run *run, double until,
                            mz_relaxed *outcome, mz_error *error);

/* A guess at the time of an iteration that decomposes a matrix of this order in full. */
double mz_splitting_iteration_seconds(int n);

/* The same, with the loading of OpenBLAS. */
double mz_splitting_beginning_seconds(int n);

/* Onto {x >= 0, sum x = 1}, as max(x - threshold, 0). The threshold brings a guess. */
void mz_project_on_simplex(double *x, size_t count, double *threshold);
