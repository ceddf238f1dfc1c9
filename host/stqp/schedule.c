/* How the default shares its time between better points, the face search and the DNN bound.
 *
 * The methods take turns. After each turn a bound's own gap is extrapolated at the rate that it has
 * lately shown, and the bound with the best forecast gets most of the time. */
#include "stqp/bound/semidefinite.h"
#include "stqp/exact/ladder.h"
#include "stqp/stqp.h"

#include <math.h>

enum { PROOF, POINTS, LADDER, DNN, METHODS };
enum { TRIAL_ITERATIONS = 30 };

/* Against the leader's 1: the share of the others, and their share while a proof is in sight. */
static const double FOLLOWER = 1.0 / 8, BYSTANDER = 1.0 / 64;

/* In seconds. Most proofs by faces end within their first turn. */
static const double FIRST_TURN = 0.1, SHORTEST_TURN = 0.02, LONGEST_PLAN = 60;

/* A method's bound after so many seconds of its own. */
typedef struct sample {
    double seconds, bound;
} sample;

typedef struct method {
    double seconds;
    double charge; /* its turns so far, each divided by the share that it then had */
    sample earlier, later, latest; /* the first two are a doubling of the time apart */
    bool ended;
} method;

typedef struct schedule {
    mz_best_point *best;
    char *devices;
    method methods[METHODS];
    mz_face_search proof;
    mz_ladder ladder;
    mz_program_relaxation dnn;
    bool points_improved; /* in their last turn, if they have had one */
    mz_pool pool;
} schedule;

static double horizon(const schedule *self) {
    const mz_run *run = self->best->run;
    return fmin(mz_run_seconds_left(run), fmax(LONGEST_PLAN, 10 * mz_run_seconds(run)));
}

/* The logarithm of the gap that a method would reach at its recent rate, looking a few times as far
 * ahead as the run has come. */
static double forecast(const schedule *self, const method *its) {
    if (its->ended || its->seconds == 0)
        return INFINITY;
    const double value = self->best->value, now = log(value - its->latest.bound);
    const double fall = log(value - its->earlier.bound) - now;
    return now - fall * fmin(horizon(self), 4 * mz_run_seconds(self->best->run)) /
                     (its->latest.seconds - its->earlier.seconds);
}

/* A turn grows with the method's time so far, since a pause loses some work. */
static double turn_seconds(const schedule *self, int which) {
    const double usual = fmax(SHORTEST_TURN, self->methods[which].seconds / 2);
    const double n = self->best->program->n, iteration = mz_splitting_iteration_seconds((int)n);
    return which == PROOF    ? fmax(FIRST_TURN, 4 * usual)
           : which == DNN    ? fmax(usual, 3 * iteration)
           : which == POINTS ? fmax(usual, 1e-7 * n * n)
                             : usual;
}

static void set_shares(const schedule *self, double shares[METHODS]) {
    const double progress = mz_face_search_progress(&self->proof);
    const double to_proof = self->methods[PROOF].seconds * (1 - progress) / progress;
    const bool in_sight = to_proof < horizon(self);
    const int leader =
        in_sight                                                                       ? PROOF
        : forecast(self, self->methods + DNN) < forecast(self, self->methods + LADDER) ? DNN
                                                                                       : LADDER;
    for (int m = 0; m < METHODS; m++)
        shares[m] = m == leader ? 1 : in_sight || m == PROOF ? BYSTANDER : FOLLOWER;
    /* The first iterations of the DNN bound say little, so it gets a fair trial; and so do the
     * points. But the nearer a proof seems, the less they may delay it. */

    const double dnn_trial =
        TRIAL_ITERATIONS * mz_splitting_iteration_seconds(self->best->program->n);
    if (self->dnn.splitting.iterations < TRIAL_ITERATIONS && dnn_trial < 2 * horizon(self))
        shares[DNN] = in_sight ? fmax(BYSTANDER, fmin(1, pow(to_proof / (10 * dnn_trial), 2))) : 1;
    if (self->points_improved &&
        fmin(to_proof, 10 * horizon(self)) > 30 * turn_seconds(self, POINTS))
        shares[POINTS] = 0.5;
}

static mz_code advance_dnn(schedule *self, double until, mz_error *error) {
    if (!self->dnn.best)
        MZ_TRY(mz_program_relaxation_open(&self->dnn, self->best, MZ_BOUND_DNN, error));
    mz_splitting_advance(&self->dnn.splitting, until);
    self->methods[DNN].ended = self->dnn.splitting.ended;
    self->methods[DNN].latest.bound = self->dnn.splitting.outcome.bound;
    return MZ_OK;
}

static mz_code advance_points(schedule *self, double until, mz_error *error) {
    const double cutoff = mz_best_point_cutoff(self->best);
    MZ_TRY(mz_search_points(self->best, (mz_start_budget){.starts = INT64_MAX, .until = until},
                            self->devices, error));
    self->points_improved = self->best->value < cutoff;
    return MZ_OK;
}

static mz_code advance(schedule *self, int which, double until, mz_error *error) {
    method *its = self->methods + which;
    switch (which) {
    case PROOF:
        MZ_TRY(mz_face_search_run(&self->proof, until, INT64_MAX, error));
        its->ended = mz_face_search_progress(&self->proof) == 1;
        return MZ_OK;
    case LADDER:
        MZ_TRY(mz_ladder_climb(&self->ladder, until, 0.7, error));
        its->ended = self->ladder.exhausted;
        its->latest.bound = self->ladder.proved;
        return MZ_OK;
    case DNN:
        return advance_dnn(self, until, error);
    default:
        return advance_points(self, until, error);
    }
}

/* The method whose turn would end first, if all ran side by side at their shares. */
static int next_method(const schedule *self, const double shares[METHODS]) {
    int next = PROOF;
    double soonest = INFINITY;
    for (int m = 0; m < METHODS; m++) {
        const double due = self->methods[m].charge + turn_seconds(self, m) / shares[m];
        if (!self->methods[m].ended && due < soonest) {
            soonest = due;
            next = m;
        }
    }
    return next;
}

static mz_code take_turn(schedule *self, int which, double share, mz_error *error) {
    const mz_run *run = self->best->run;
    method *its = self->methods + which;
    const double began = mz_run_seconds(run);
    MZ_TRY(advance(self, which, began + turn_seconds(self, which), error));
    const double took = mz_run_seconds(run) - began;
    its->charge += took / share;
    its->latest.seconds = its->seconds += took;
    if (its->seconds >= 2 * its->later.seconds) {
        its->earlier = its->later;
        its->later = its->latest;
    }
    return MZ_OK;
}

static mz_code take_turns(schedule *self, mz_error *error) {
    mz_best_point *best = self->best;
    MZ_TRY(mz_face_search_init(&self->proof, best, &self->pool, error));
    MZ_TRY(take_turn(self, PROOF, 1, error));
    MZ_TRY(mz_ladder_init(&self->ladder, best, &self->pool, error));
    while (!mz_best_point_done(best) && !self->methods[PROOF].ended) {
        double shares[METHODS];
        set_shares(self, shares);
        const int next = next_method(self, shares);
        MZ_TRY(take_turn(self, next, shares[next], error));
    }
    return MZ_OK;
}

mz_code mz_run_schedule(mz_best_point *best, char devices[static MZ_NAME_SIZE], mz_error *error) {
    schedule self = {.best = best, .devices = devices, .points_improved = true};
    self.methods[DNN].ended = best->program->n > MZ_LARGEST_SPECTRAL_ORDER;
    const mz_code code = take_turns(&self, error);
    mz_program_relaxation_close(&self.dnn);
    mz_pool_free(&self.pool);
    return code;
}
