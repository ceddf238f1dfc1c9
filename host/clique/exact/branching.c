/* The turns of the branch and bound, which estimates its own length and so picks its order of the
 * vertices; see clique/methods.h. */
#include "clique/methods.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

/* In units of the tree's work. */
enum { STEP = 1 << 15, FIRST_ESTIMATE = 200000 };

/* The work left is estimated whenever the work done has doubled, for this share of it. Estimates
 * are rough, so only a clearly shorter proof is worth beginning anew. */
static const double ESTIMATE_SHARE = 0.02, CLEARLY_SHORTER = 5;

/* In that work too. A proof on sparse edges nearly always ends within it, with no matrix made. */
enum { PROOF_AN_EDGE = 100 };

typedef struct branches {
    mz_proof_worker in[MZ_PROOF_ORDERS];
} branches;

static mz_code begin(mz_clique_part *part, mz_error *error) {
    mz_clique_proof *proof = part->branching.proofs + MZ_BY_PEELING;
    if (proof->incumbent)
        return MZ_OK;
    if (part->shape == MZ_SPARSE_EDGES) {
        const mz_lists edges = mz_own_lists(part->incumbent->graph);
        const mz_code code =
            mz_proof_on_lists(proof, part->incumbent, &edges, &part->peeling, error);
        if (code != MZ_OK) {
            mz_pool_free(&proof->pool);
            proof->incumbent = NULL;
        }
        return code;
    }
    MZ_TRY(mz_part_need_matrix(part, error));
    mz_proof_on_matrix(proof, part->incumbent, &part->matrix, NULL);
    return MZ_OK;
}

/* A component that a brief visit leaves may be merged with the rest, so it gets longer. */
mz_code mz_attempt_proof(void *problem, mz_error *error) {
    mz_clique_part *part = problem;
    int64_t work = MZ_BRIEF_PROOF;
    if (part->role == MZ_BRIEF_VISIT)
        work = (int64_t)(MZ_BRIEF_PROOF / MZ_LONG_SHOT);
    if (part->shape == MZ_SPARSE_EDGES)
        work += PROOF_AN_EDGE * (part->incumbent->graph->edges + part->n);
    MZ_TRY(begin(part, error));
    return mz_proof_attempt(part->branching.proofs + MZ_BY_PEELING, work, error);
}

/* The largest classes come last, to be coloured first. Called with the lock held. */
static mz_code order_by_classes(mz_clique_part *part, mz_error *error) {
    mz_branch_and_bound *self = &part->branching;
    const mz_partition *partition = &part->classes.partition;
    int *order = mz_pool_alloc(&self->pool, part->n, sizeof *order), listed = 0;
    if (!order)
        return mz_out_of_memory(error);
    for (int size = 1; listed < part->n; size++)
        for (int k = 0; k < partition->count; k++)
            for (int at = 0; at < size && mz_class_size(partition, k) == size; at++)
                order[listed++] = partition->members[partition->starts[k] + at];
    mz_proof_on_matrix(self->proofs + MZ_BY_CLASSES, part->incumbent, &part->matrix, order);
    self->knows_classes = true;
    self->next_estimate = 0;
    return MZ_OK;
}

/* Called with the lock held. */
static int64_t work_done(const mz_branch_and_bound *self) {
    return self->proofs[MZ_BY_PEELING].work + self->proofs[MZ_BY_CLASSES].work;
}

/* Random paths miss the heavy parts of a tree more often than not, so a fall is not believed at
 * once. */
static double estimate_whole(mz_branch_and_bound *self, int order, int64_t work) {
    const double whole =
        mz_proof_estimate(self->proofs + order, work) + (double)self->proofs[order].work;
    const double before = self->whole_work[order];
    return whole < before && isfinite(before) ? sqrt(whole * before) : whole;
}

/* Estimates the proof in each order, and changes to one that is clearly the shorter. */
static void estimate(mz_branch_and_bound *self, int order, bool both) {
    const double done = (double)self->proofs[order].work;
    const int64_t work = FIRST_ESTIMATE + (int64_t)(ESTIMATE_SHARE * done);
    const double whole = estimate_whole(self, order, work);
    const double other = both ? estimate_whole(self, !order, work) : 0;
    pthread_mutex_lock(&self->lock);
    if (both && CLEARLY_SHORTER * other < whole - done)
        self->order = !order;
    self->whole_work[order] = whole;
    self->whole_work[!order] = other;
    if (both == self->knows_classes)
        self->next_estimate = 2 * work_done(self) + (int64_t)(FIRST_ESTIMATE / ESTIMATE_SHARE);
    self->estimating = false;
    pthread_mutex_unlock(&self->lock);
}

/* An estimate that has been outlived was too low, by a part of the work done if not more. */
static double seconds_left(mz_branch_and_bound *self) {
    pthread_mutex_lock(&self->lock);
    const double whole = self->whole_work[self->order];
    const double left =
        fmax(whole - (double)self->proofs[self->order].work, (double)work_done(self) / 4);
    pthread_mutex_unlock(&self->lock);
    return whole > 0 ? left * MZ_WORK_SECONDS : NAN;
}

typedef struct plan {
    int order;
    bool estimates, both_orders;
} plan;

static mz_code plan_turn(mz_clique_part *part, plan *planned, mz_error *error) {
    mz_branch_and_bound *self = &part->branching;
    pthread_mutex_lock(&self->lock);
    mz_code code = begin(part, error);
    if (code == MZ_OK && part->classes.finished && !self->knows_classes)
        code = order_by_classes(part, error);
    *planned = (plan){.order = self->order,
                      .estimates = !self->estimating && work_done(self) >= self->next_estimate,
                      .both_orders = self->knows_classes};
    self->estimating |= planned->estimates;
    pthread_mutex_unlock(&self->lock);
    return code;
}

mz_code mz_take_branches(void *problem, mz_turn *turn, mz_error *error) {
    mz_clique_part *part = problem;
    mz_branch_and_bound *self = &part->branching;
    plan planned;
    if (!*turn->state)
        *turn->state = calloc(1, sizeof(branches));
    if (!*turn->state)
        return mz_out_of_memory(error);
    MZ_TRY(plan_turn(part, &planned, error));
    mz_proof_worker *own = ((branches *)*turn->state)->in + planned.order;
    do
        MZ_TRY(mz_proof_advance(self->proofs + planned.order, own, STEP, error));
    while (own->busy && mz_turn_goes_on(turn, STEP));
    if (mz_incumbent_satisfied(part->incumbent) || turn->run->stopped)
        return MZ_OK;
    if (planned.estimates)
        estimate(self, planned.order, planned.both_orders);
    else if (!own->busy)
        usleep(50); /* until another lane has given a branch */
    turn->report.seconds_left = seconds_left(self);
    return MZ_OK;
}

void mz_release_branches(void *state) {
    for (int order = 0; order < MZ_PROOF_ORDERS; order++)
        mz_proof_worker_close(((branches *)state)->in + order);
    free(state);
}

void mz_branching_end(mz_branch_and_bound *self) {
    for (int order = 0; order < MZ_PROOF_ORDERS; order++)
        if (self->proofs[order].incumbent)
            mz_proof_end(self->proofs + order);
    mz_pool_free(&self->pool);
}
