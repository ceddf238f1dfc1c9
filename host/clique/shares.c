/* Which provers take part, and the share of the time that each gets; see provers.h. */
#include "clique/bound/theta.h"
#include "clique/provers.h"

#include <math.h>

/* Up to this many conflicts a vertex, a graph is sparse: reductions and cores have a hold on it. */
enum { SPARSE_CONFLICTS = 24 };

/* Beyond these, a prover would use much memory and get nowhere. */
enum {
    MOST_SAT_ARCS = 1 << 21,
    MOST_LP_ARCS = 1 << 21,
    LARGEST_LP = 30000,
    LARGEST_REDUCED = 3000,
    LARGEST_THETA = 1100,
    SMALLEST_FOR_EIGENVALUE = 600
};

/* The provers' share of the time: under --prove, when the cores or the partition might close the
 * gap, and otherwise while the heuristics improve and once they have stalled. A run that has a
 * target or repeats to reach gives them only MZ_PROOF_SHARE in place of the last two. */
static const double PROVING_SHARE = 0.7, CLOSING_SHARE = 0.5, BOUNDING_SHARE = 0.2,
                    STALLED_SHARE = 0.3;

/* A branch and bound whose end is in sight takes over, once all else has had this share of its
 * length. That is then the most that is lost if nothing else helps. */
static const double HEAD_START = 0.06, FINISHING_SHARE = 0.97;

/* Its estimate is often too low, and without --prove a proof that does not end is time lost. So its
 * end counts as in sight only within this share of the time left, and the others get more first. */
static const double WITHIN_REACH = 0.3, LONGER_HEAD_START = 0.3;

bool mz_has_sparse_conflicts(const mz_provers *self) {
    return self->arcs <= (int64_t)SPARSE_CONFLICTS * self->incumbent->graph->n;
}

/* A prover begins in debt for its first step, which cannot be interrupted. */
void mz_choose_provers(mz_provers *self) {
    const mz_options *options = self->incumbent->run->options;
    const int n = self->incumbent->graph->n;
    const double arcs = (double)self->arcs;
    const bool listed = self->conflicts.offsets || arcs <= MZ_MOST_LISTED_ARCS;
    const bool named = options->prover != MZ_PROVER_ALL;
    const struct {
        bool possible, promising;
        double debt;
    } table[MZ_PROVERS] = {
        [MZ_PROVER_PARTITION] = {listed, true, 2e-9 * arcs},
        [MZ_PROVER_BRANCH] = {self->matrix, true, 3e-9 * n * n},
        [MZ_PROVER_CORES] = {listed, arcs <= MOST_SAT_ARCS, 2e-4 + 2e-8 * arcs},
        [MZ_PROVER_REDUCE] = {listed, mz_has_sparse_conflicts(self) && n <= LARGEST_REDUCED, 1e-4},
        [MZ_PROVER_LP] = {listed, arcs <= MOST_LP_ARCS && n <= LARGEST_LP, 5e-3},
        [MZ_PROVER_THETA] = {self->matrix, n <= LARGEST_THETA,
                             0.03 + mz_splitting_iteration_seconds(n)},
        [MZ_PROVER_EIGENVALUE] = {listed,
                                  !mz_has_sparse_conflicts(self) && n >= SMALLEST_FOR_EIGENVALUE,
                                  1e-2},
    };
    for (int k = MZ_PROVER_PARTITION; k < MZ_PROVERS; k++) {
        const bool needed = k == MZ_PROVER_PARTITION || k == options->prover;
        self->each[k].takes_part = table[k].possible && (named ? needed : table[k].promising);
        self->each[k].credit = named ? 0 : -table[k].debt;
    }
}

/* On one thread. NaN until there is an estimate. */
static double branching_seconds_left(const mz_provers *self) {
    const double seconds = self->each[MZ_PROVER_BRANCH].seconds;
    const double work =
        (double)(self->proofs[MZ_BY_PEELING].work + self->proofs[MZ_BY_CLASSES].work);
    const double left = self->whole_work[self->order] - (double)self->proofs[self->order].work;
    return isnan(left) ? NAN : fmax(left, work / 4) * seconds / work;
}

static bool is_hurried(const mz_incumbent *incumbent) {
    return incumbent->target < INT64_MAX || incumbent->run->options->repeats;
}

static bool cores_may_close(const mz_provers *self) {
    return mz_has_sparse_conflicts(self) && self->each[MZ_PROVER_CORES].takes_part &&
           (!self->partitioned ||
            mz_nearly_tight(self->incumbent, self->incumbent->bound, 4, 0.01));
}

/* Whether classes of the size seen so far would come to about the incumbent's number. */
static bool partition_may_close(const mz_provers *self) {
    const double covered = (double)self->largest_class * (double)self->incumbent->value;
    return self->matrix && !self->grown && !self->incumbent->weights &&
           fabs(covered / self->matrix->n - 1) < 0.2;
}

/* Relative to the others. A prover counts more if it holds the best bound, and less as
 * its last gain recedes. */
static double weight_of(const mz_provers *self, int k, bool branching_in_reach) {
    static const double DENSE[MZ_PROVERS] = {
        [MZ_PROVER_PARTITION] = 4,  [MZ_PROVER_BRANCH] = 0.3, [MZ_PROVER_CORES] = 0.3,
        [MZ_PROVER_REDUCE] = 1,     [MZ_PROVER_LP] = 0.7,     [MZ_PROVER_THETA] = 2,
        [MZ_PROVER_EIGENVALUE] = 16};
    static const double SPARSE[MZ_PROVERS] = {
        [MZ_PROVER_PARTITION] = 8, [MZ_PROVER_BRANCH] = 0.1, [MZ_PROVER_CORES] = 3,
        [MZ_PROVER_REDUCE] = 2,    [MZ_PROVER_LP] = 4,       [MZ_PROVER_THETA] = 0.5,
        [MZ_PROVER_EIGENVALUE] = 1};
    const mz_prover *prover = self->each + k;
    if (!prover->takes_part || !mz_prover_can_begin(self, k))
        return 0;
    if (k == MZ_PROVER_PARTITION && partition_may_close(self))
        return 40;
    if (k == MZ_PROVER_BRANCH && branching_in_reach && !mz_has_sparse_conflicts(self))
        return 4;
    /* While one vertex from each class may be possible, nothing but the cores can tell. */
    const mz_prover *cores = self->each + MZ_PROVER_CORES;
    if (k != MZ_PROVER_CORES && k >= MZ_PROVER_BRANCH && mz_has_sparse_conflicts(self) &&
        cores->takes_part && cores->task.bound == INT64_MAX)
        return 0.02;
    if (k == MZ_PROVER_LP && cores_may_close(self))
        return 0.5;
    const bool leads = prover->task.bound == self->incumbent->bound;
    const bool steady = prover->task.bound == INT64_MAX || k == MZ_PROVER_PARTITION;
    const double freshness = steady ? 1 : fmax(0.1, prover->seconds_at_gain / prover->seconds);
    return (mz_has_sparse_conflicts(self) ? SPARSE : DENSE)[k] * (leads ? 2 : 1) * freshness *
           freshness;
}

static double provers_share(const mz_provers *self) {
    mz_incumbent *incumbent = self->incumbent;
    const mz_run *run = incumbent->run;
    if (mz_must_prove(run->options) || run->options->prover != MZ_PROVER_ALL)
        return PROVING_SHARE;
    if (cores_may_close(self) || partition_may_close(self))
        return CLOSING_SHARE;
    pthread_mutex_lock(&incumbent->lock);
    const bool stalled = mz_run_seconds(run) > 4 * incumbent->seconds;
    pthread_mutex_unlock(&incumbent->lock);

    return is_hurried(incumbent) ? MZ_PROOF_SHARE : stalled ? STALLED_SHARE : BOUNDING_SHARE;
}

void mz_share_time(const mz_provers *self, double shares[static MZ_PROVERS]) {
    const mz_run *run = self->incumbent->run;
    const double left = branching_seconds_left(self), spent = self->each[MZ_PROVER_BRANCH].seconds;
    const bool must = mz_must_prove(run->options);
    const bool in_reach =
        left < fmin((must ? 1 : WITHIN_REACH) * mz_run_seconds_left(run) * run->threads,
                    1e4 * (1 + spent));
    double total = 0, others = -spent;
    for (int k = 0; k < MZ_PROVERS; k++) {
        total += shares[k] = weight_of(self, k, in_reach || isnan(left));
        others += self->each[k].seconds;
    }
    const bool wanted = must || !is_hurried(self->incumbent);
    const bool finishing =
        in_reach && wanted && others > (must ? HEAD_START : LONGER_HEAD_START) * (spent + left);
    const double share = provers_share(self) * (finishing ? 1 - FINISHING_SHARE : 1);
    for (int k = 0; k < MZ_PROVERS; k++)
        shares[k] *= total > 0 ? share / total : 0;
    shares[MZ_PROVER_BRANCH] += finishing ? FINISHING_SHARE : 0;
}
