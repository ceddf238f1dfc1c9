#include "schedule/scheduler.h"

#include "base/invariant.h"

#include <float.h>
#include <math.h>

/* A turn is this share of the time so far, so that each doubling has some thirty choices. */
static const double TURN_SHARE = 0.02;

/* In seconds. Longer turns save nothing on warm caches, and keep other work waiting. */
static const double LONGEST_TURN = 0.02;

/* The time that follows gain, against that of the floors: the leader of a group can then count on
 * two thirds of it, and a method that wins late on a fair part of the last third. */
static const double REWARD = 2;

/* What the searches keep when their last better value is long ago, against 1 for the bounds. Each
 * side then has at least a third. */
static const double STALLED_SEARCHES = 0.5;

/* A search that has come to one value this often would have passed it by now if it could. What is
 * better is then hidden, and only the floors can find it. */
enum { PATIENCE = 30 };

/* Of a proof's length. It is the most that is lost if nothing else helps, and what the others keep
 * if the proof's estimate is for ever too low. */
static const double HEAD_START = 0.25;

/* With no time limit, a proof is in reach if it is this many times the work so far, or less. */
static const double FORESIGHT = 1000;

void mz_scheduler_init(mz_scheduler *self, int count, int threads) {
    self->count = count;
    self->threads = threads;
    self->seconds = 0;
    self->value = -INFINITY;
    self->searches = (mz_account){0};
    for (int k = 0; k < count; k++)
        self->accounts[k] = (mz_account){.level = NAN, .seconds_left = NAN};
}

double mz_head_start(double proof_seconds) {
    return HEAD_START * proof_seconds;
}

/* The logarithm of the factor by which the gap shrinks from one bound to another. */
static double narrowing(double value, double from, double to) {
    const double least = DBL_EPSILON * fabs(value) + DBL_MIN;
    return log(fmax(from - value, least) / fmax(to - value, least));
}

/* 1 just after a gain, and falling as that recedes into the method's past. */
static double freshness(const mz_account *account) {
    return account->seconds_at_gain > 0 ? account->seconds_at_gain / account->seconds : 0;
}

static double rate_of(const mz_account *account) {
    return account->recent_gain > 0 ? account->recent_gain / account->recent_seconds : 0;
}

/* The floors divide one part, and the squares of the rates the rest, which sets the leader well
 * apart. All that grows with the hope of a better value. */
static void share_among_searches(const mz_scheduler *self, const mz_bid *bids, mz_standing standing,
                                 double *shares) {
    double floors = 0, squares = 0, total = 0;
    for (int k = 0; k < self->count; k++)
        if (bids[k].aim == MZ_VALUE && bids[k].floor > 0) {
            floors += bids[k].floor;
            squares += pow(rate_of(self->accounts + k), 2);
        }
    for (int k = 0; k < self->count; k++)
        if (bids[k].aim == MZ_VALUE && bids[k].floor > 0) {
            const mz_account *account = self->accounts + k;
            const double merit = squares > 0 ? pow(rate_of(account), 2) / squares : 0;
            shares[k] = bids[k].floor / floors + REWARD * freshness(account) * merit;
            total += shares[k];
        }
    const double recency = self->searches.seconds > 0 ? freshness(&self->searches) : 1;
    const double hope = standing.must_prove ? 0 : recency * recency;
    for (int k = 0; k < self->count; k++)
        if (bids[k].aim == MZ_VALUE && bids[k].floor > 0)
            shares[k] *= (STALLED_SEARCHES + MZ_FAVOURITE * hope) / total;
}

/* A bound becomes a long shot as its proof goes out of reach, or its last gain recedes. */
static double floor_of_bound(const mz_account *account, double floor, double horizon) {
    double promise = 1;
    if (!isnan(account->seconds_left))
        promise = fmin(horizon / account->seconds_left, 1);
    else if (!isnan(account->level))
        promise = pow(freshness(account), 2);
    return floor * fmax(promise, MZ_LONG_SHOT);
}

/* How far its rate would take a bound beyond the best, in as much time as has gone by. */
static double forecast_of(const mz_scheduler *self, const mz_account *account,
                          mz_standing standing) {
    if (isnan(account->level))
        return 0;
    const double lag = narrowing(standing.value, account->level, standing.bound);
    return fmax(0, rate_of(account) * self->seconds - fmax(lag, 0));
}

/* Each has its floor, and more by its forecast. Together they have what the most promising of them
 * deserves. */
static void share_among_bounds(const mz_scheduler *self, const mz_bid *bids, mz_standing standing,
                               double horizon, double *shares) {
    double total = 0, most = 0;
    for (int k = 0; k < self->count; k++)
        if (bids[k].aim == MZ_BOUND && bids[k].floor > 0) {
            const mz_account *account = self->accounts + k;
            const double forecast = forecast_of(self, account, standing);
            shares[k] = floor_of_bound(account, bids[k].floor, horizon) + REWARD * forecast;
            total += shares[k];
            most = fmax(most, shares[k]);
        }
    for (int k = 0; k < self->count; k++)
        if (bids[k].aim == MZ_BOUND && bids[k].floor > 0)
            shares[k] *= standing.lean * fmin(most, MZ_USUAL) / total;
}

/* The method whose proof takes over, or -1. */
static int finisher(const mz_scheduler *self, const mz_bid *bids, double haste, double horizon) {
    int nearest = -1;
    double least = horizon;
    for (int k = 0; k < self->count; k++)
        if (bids[k].floor > 0 && self->accounts[k].seconds_left < least) {
            nearest = k;
            least = self->accounts[k].seconds_left;
        }
    if (nearest < 0)
        return -1;
    const double own = self->accounts[nearest].seconds;
    return self->seconds - own >= mz_head_start(own + least) / haste ? nearest : -1;
}

static void set_shares(const mz_scheduler *self, const mz_bid *bids, mz_standing standing,
                       double horizon, double *shares) {
    double total = 0;
    share_among_searches(self, bids, standing, shares);
    share_among_bounds(self, bids, standing, horizon, shares);
    for (int k = 0; k < self->count; k++)
        total += shares[k];
    const double haste = standing.must_prove ? MZ_FAVOURITE : standing.lean;
    /* Estimates often err by a factor of two, so where a proof is asked for, it gets the doubt. */
    const double reach = standing.must_prove ? haste * horizon : horizon;
    const int finishing = finisher(self, bids, haste, reach);
    if (finishing >= 0)
        shares[finishing] += total * haste / MZ_LONG_SHOT;
}

/* A method's first turns are short, so that even a long shot soon has one. */
static double turn_length(const mz_scheduler *self, const mz_account *account, const mz_bid *bid) {
    const double grown = fmin(TURN_SHARE * self->seconds / self->threads, account->seconds);
    return fmax(bid->cost, fmin(MZ_SHORTEST_TURN + grown, LONGEST_TURN));
}

/* If all ran side by side at their shares, the method that would first have earned its turn. */
int mz_scheduler_choose(mz_scheduler *self, const mz_bid *bids, mz_standing standing,
                        double horizon, double *planned) {
    double shares[MZ_MAX_ACCOUNTS] = {0}, soonest = INFINITY;
    int due = -1;
    set_shares(self, bids, standing, fmin(horizon, FORESIGHT * self->seconds), shares);
    for (int k = 0; k < self->count; k++) {
        MZ_INVARIANT(bids[k].floor > 0 ? shares[k] > 0 : shares[k] == 0,
                     "a method has a share just if it has a floor");
        if (!(shares[k] > 0) || bids[k].busy)
            continue;
        const double wait =
            (turn_length(self, self->accounts + k, bids + k) - self->accounts[k].credit) /
            shares[k];
        if (wait < soonest) {
            soonest = wait;
            due = k;
        }
    }
    if (due < 0 || bids[due].blocked)
        return -1;
    for (int k = 0; k < self->count; k++) {
        const double earned = self->accounts[k].credit + shares[k] * fmax(soonest, 0);
        self->accounts[k].credit = fmin(earned, turn_length(self, self->accounts + k, bids + k));
    }
    *planned = turn_length(self, self->accounts + due, bids + due);
    self->accounts[due].credit -= *planned;
    return due;
}

/* A search that often comes to the best value is the likeliest to get beyond it. */
static double gain_of_search(mz_account *account, const mz_outturn *turn) {
    const mz_report *report = &turn->report;
    if (!(report->level >= turn->after.value))
        return 0;
    if (report->level != account->level)
        account->matches = 0;
    const int matches = MZ_MIN(report->matches, PATIENCE - account->matches);
    account->matches += matches;
    account->level = report->level;
    return matches;
}

/* A first bound is measured against the best before it. */
static double gain_of_bound(mz_account *account, const mz_outturn *turn) {
    const double last = isnan(account->level) ? turn->before.bound : account->level;
    if (isnan(turn->report.level))
        return 0;
    account->level = turn->report.level;
    return fmax(0, narrowing(turn->after.value, last, account->level));
}

/* To have come to a lesser value says less. */
static void note_better_value(mz_scheduler *self, const mz_outturn *turn) {
    self->value = turn->after.value;
    self->searches.seconds_at_gain =
        self->searches.seconds + (turn->aim == MZ_VALUE) * turn->seconds;
    for (int k = 0; k < self->count; k++)
        if (self->accounts[k].matches)
            self->accounts[k].recent_gain /= MZ_FAVOURITE;
}

/* Old turns fade with the square of the method's own time, so that about its last third counts. */
void mz_scheduler_record(mz_scheduler *self, const mz_outturn *turn) {
    MZ_INVARIANT(turn->method >= 0 && turn->method < self->count, "a turn is of a method");
    MZ_INVARIANT(isfinite(turn->seconds) && isfinite(turn->overrun), "a turn has a length");
    mz_account *account = self->accounts + turn->method;
    if (turn->after.value > self->value)
        note_better_value(self, turn);
    const bool first_bound =
        turn->aim == MZ_BOUND && isnan(account->level) && !isnan(turn->report.level);
    const double gain = (turn->aim == MZ_VALUE ? gain_of_search : gain_of_bound)(account, turn);
    const double seconds = fmax(turn->seconds, DBL_EPSILON);
    const double age = account->seconds / (account->seconds + seconds);
    account->recent_gain = age * age * account->recent_gain + gain;
    account->recent_seconds = age * age * account->recent_seconds + seconds;
    account->seconds += seconds;
    if (gain > 0 || first_bound)
        account->seconds_at_gain = account->seconds;
    account->seconds_left = turn->report.seconds_left;
    account->credit -= turn->overrun;
    self->seconds += seconds;
    if (turn->aim == MZ_VALUE)
        self->searches.seconds += seconds;
}
