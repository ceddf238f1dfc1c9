#include "clique/exact/proof.h"

#include "clique/exact/root_order.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Up to the first order a matrix is one subproblem. Up to the second, or so many vertices of a
 * sparse graph, roots are tried in place. */
enum { WHOLE_ORDER = 128, LARGEST_IN_PLACE = 1 << 14, WORK_BETWEEN_POLLS = 1 << 16 };

/* A branch that one thread has given up for another. */
struct mz_donation {
    struct mz_donation *next;
    int root;
    mz_branch branch;
    int vertices[];
};

static bool is_whole(const mz_clique_proof *proof) {
    return proof->source.matrix.rows && proof->source.matrix.n <= WHOLE_ORDER && !proof->order;
}

void mz_proof_on_matrix(mz_clique_proof *proof, mz_incumbent *incumbent, const mz_conflicts *matrix,
                        const int *order) {
    *proof = (mz_clique_proof){.incumbent = incumbent,
                               .source = {.matrix = *matrix, .keeps_order = order},
                               .order = order,
                               .lock = PTHREAD_MUTEX_INITIALIZER,
                               .last_open = -1};
    proof->source.matrix.weights = incumbent->weights;
    proof->roots_left = is_whole(proof) ? 1 : matrix->n;
}

mz_code mz_proof_on_lists(mz_clique_proof *proof, mz_incumbent *incumbent, const mz_lists *graph,
                          const mz_peeling *peeling, mz_error *error) {
    const int n = graph->n;
    *proof = (mz_clique_proof){.incumbent = incumbent,
                               .source.matrix = {.n = n, .weights = incumbent->weights},
                               .order = peeling->order,
                               .core = peeling->core,
                               .lock = PTHREAD_MUTEX_INITIALIZER,
                               .roots_left = n,
                               .last_open = -1};
    size_t *offsets = mz_pool_alloc(&proof->pool, (size_t)n + 1, sizeof *offsets), end = 0;
    int *lists = mz_pool_alloc(&proof->pool, graph->offsets[n] / 2 + 1, sizeof *lists);
    if (proof->pool.failed)
        return mz_out_of_memory(error);
    for (int v = 0; v < n; offsets[++v] = end)
        MZ_FOR_NEIGHBOURS(u, graph, v) {
            lists[end] = *u;
            end += peeling->place[*u] > peeling->place[v];
        }
    proof->source.later = (mz_lists){n, offsets, lists};
    return MZ_OK;
}

/* Of a sparse graph: the deepest vertices that may be in a better clique, for as long as a row
 * takes no more words than a list has entries. */
static int count_deepest(const mz_clique_proof *proof) {
    const int n = proof->source.matrix.n;
    const int64_t least_core = proof->source.matrix.weights ? 0 : proof->incumbent->value;
    int count = 0;
    for (; count < MZ_MIN(n, LARGEST_IN_PLACE); count++) {
        const int core = proof->core[proof->order[n - 1 - count]];
        if (core < least_core || core < count / 64)
            break;
    }
    return count;
}

/* Called with the lock held. False if memory is short. */
static bool make_order(mz_clique_proof *proof) {
    const mz_conflicts *matrix = &proof->source.matrix;
    if (is_whole(proof) || proof->is_ordered)
        return true;
    if (!proof->order)
        proof->order = mz_order_roots(matrix, proof->incumbent->run, &proof->pool);
    const int whole = matrix->n <= LARGEST_IN_PLACE ? matrix->n : 0;
    const int count = matrix->rows ? whole : count_deepest(proof);
    proof->is_ordered =
        proof->order && (!count || mz_subproblem_of_order(&proof->whole, &proof->source,
                                                          proof->order, count, &proof->pool));
    return proof->is_ordered;
}

/* Lists the later neighbours of a root that is in `whole`, the last first, and counts them. */
static int list_in_whole(const mz_subproblem *whole, int number, int *list) {
    const uint64_t *row = whole->rows + (size_t)number * whole->words;
    int count = 0;
    for (int w = 0; 64 * w < number; w++)
        for (uint64_t word = mz_full_word(number, w) & ~row[w]; word; word &= word - 1)
            list[count++] = whole->names[64 * w + __builtin_ctzll(word)];
    return count;
}

static mz_branch list_root(const mz_clique_proof *proof, int place, int *list) {
    const mz_conflicts *matrix = &proof->source.matrix;
    if (is_whole(proof)) {
        for (int v = 0; v < matrix->n; v++)
            list[v] = v;
        return (mz_branch){.fixed = 0, .count = matrix->n, .vertices = list};
    }
    const int v = list[0] = proof->order[place];
    int count = 0;
    if (matrix->rows && proof->whole.n)
        count = list_in_whole(&proof->whole, matrix->n - 1 - place, list + 1);
    else if (matrix->rows)
        for (int i = matrix->n - 1; i > place; i--) {
            list[1 + count] = proof->order[i];
            count += !mz_bit(mz_conflict_row(matrix, v), proof->order[i]);
        }
    else if (matrix->weights || proof->core[v] >= proof->incumbent->value)
        MZ_FOR_NEIGHBOURS(u, &proof->source.later, v) {
            list[1 + count++] = *u;
        }
    return (mz_branch){.fixed = 1, .count = count, .vertices = list};
}

/* Each failure in a row doubles the number of roots that go without this attempt. */
static bool closes_in_place(mz_proof_worker *self, int place) {
    const mz_subproblem *whole = &self->proof->whole;
    const int number = self->proof->source.matrix.n - 1 - place;
    if (number >= whole->n || self->roots_to_skip-- > 0)
        return false;
    const bool closed = mz_tree_closes_in_place(&self->tree, whole, number);
    self->failures_in_place = closed ? 0 : MZ_MIN(self->failures_in_place + 1, 5);
    self->roots_to_skip = (1 << self->failures_in_place) / 2 - 1;
    return closed;
}

/* False if memory is short. */
static bool open_root(mz_proof_worker *self, int place) {
    return closes_in_place(self, place) ||
           mz_tree_load(&self->tree, list_root(self->proof, place, self->list));
}

static bool load_root(mz_proof_worker *self) {
    self->root = self->next_root--;
    self->roots_held--;
    return open_root(self, self->root);
}

/* Loads the next subproblem, or leaves the worker idle. False if memory is short. */
static bool find_work(mz_proof_worker *self) {
    mz_clique_proof *proof = self->proof;
    const mz_conflicts *matrix = &proof->source.matrix;
    if (self->roots_held)
        return load_root(self);
    pthread_mutex_lock(&proof->lock);
    const bool ordered = make_order(proof);
    struct mz_donation *donation = proof->donations;
    if (donation) {
        proof->donations = donation->next;
    } else if (ordered) { /* the roots of a sparse graph are too light to hand out singly */
        const int share = matrix->rows ? 1 : MZ_MIN(256, 1 + (matrix->n - proof->roots_left) / 512);
        self->roots_held = MZ_MIN(proof->roots_left, share);
        self->next_root = proof->roots_left - 1;
        proof->roots_left -= self->roots_held;
    }
    proof->busy -= self->busy;
    proof->busy += self->busy = donation || self->roots_held;
    proof->idle_thread = !self->busy;
    if (ordered && !proof->busy && proof->last_open < 0)
        mz_incumbent_tighten(proof->incumbent, proof->incumbent->value, "branch");
    pthread_mutex_unlock(&proof->lock);
    if (!donation)
        return ordered && (!self->busy || load_root(self));
    self->root = donation->root;
    const bool loaded = mz_tree_load(&self->tree, donation->branch);
    free(donation);
    return loaded;
}

/* If memory allows. */
static void donate_branch(mz_proof_worker *self) {
    mz_clique_proof *proof = self->proof;
    const size_t room = (size_t)self->tree.fixed + self->tree.room;
    struct mz_donation *donation = malloc(sizeof *donation + room * sizeof(int));
    if (!donation)
        return;
    *donation = (struct mz_donation){.root = self->root, .branch.vertices = donation->vertices};
    if (!mz_tree_split(&self->tree, &donation->branch)) {
        free(donation);
        return;
    }
    pthread_mutex_lock(&proof->lock);
    donation->next = proof->donations;
    proof->donations = donation;
    proof->idle_thread = false;
    pthread_mutex_unlock(&proof->lock);
}

static bool open_worker(mz_proof_worker *self, mz_clique_proof *proof) {
    *self = (mz_proof_worker){
        .proof = proof,
        .tree = mz_tree_on(&proof->source, proof->incumbent->run->options->kernel),
        .list = malloc(((size_t)proof->source.matrix.n + 1) * sizeof(int))};
    return self->list;
}

static mz_code offer_clique(mz_proof_worker *self, mz_error *error) {
    const int size = self->tree.fixed + self->tree.depth;
    return mz_incumbent_offer(self->proof->incumbent,
                              memcpy(self->list, self->tree.clique, size * sizeof *self->list),
                              size, MZ_RANK_FIRST, "exact", error);
}

mz_code mz_proof_advance(mz_clique_proof *proof, mz_proof_worker *self, int64_t work,
                         mz_error *error) {
    if (!self->list && !open_worker(self, proof))
        return mz_out_of_memory(error);
    mz_incumbent *incumbent = proof->incumbent;
    mz_tree *tree = &self->tree;
    const int64_t before = tree->work, nodes = tree->node_count;
    mz_code code = MZ_OK;
    while (code == MZ_OK && tree->work < before + work &&
           incumbent->value < mz_incumbent_goal(incumbent)) {
        tree->to_beat = incumbent->value;
        if (tree->depth < 0) {
            code = find_work(self) ? MZ_OK : mz_out_of_memory(error);
            if (!self->busy)
                break;
        } else if (mz_tree_search(tree, before + work)) {
            code = offer_clique(self, error);
        } else if (proof->idle_thread) {
            donate_branch(self);
        }
    }
    proof->work += tree->work - before;
    incumbent->run->nodes += tree->node_count - nodes;
    return code;
}

/* With `keep`, what is unfinished goes back whole: only a worker that was alone may ask that. */
static void close_worker(mz_proof_worker *self, bool keep) {
    mz_clique_proof *proof = self->proof;
    if (!proof)
        return;
    pthread_mutex_lock(&proof->lock);
    if (self->busy && keep)
        proof->roots_left = self->root + 1;
    else if (self->busy)
        proof->last_open = MZ_MAX(proof->last_open, self->root);
    proof->busy -= self->busy;
    pthread_mutex_unlock(&proof->lock);
    mz_tree_free(&self->tree);
    free(self->list);
    *self = (mz_proof_worker){0};
}

void mz_proof_worker_close(mz_proof_worker *worker) {
    close_worker(worker, /*keep=*/false);
}

mz_code mz_proof_attempt(mz_clique_proof *proof, int64_t work, mz_error *error) {
    mz_incumbent *incumbent = proof->incumbent;
    mz_proof_worker self = {0};
    mz_code code = MZ_OK;
    while (code == MZ_OK && self.tree.work < work &&
           incumbent->value < mz_incumbent_goal(incumbent) && !mz_run_over(incumbent->run))
        code = mz_proof_advance(proof, &self, WORK_BETWEEN_POLLS, error);
    close_worker(&self, /*keep=*/true);
    return code;
}

/* The roots come from a sequence of low discrepancy, since their sizes follow their places. Half of
 * the work goes to loading them, and half to their paths. */
static double sample_roots(mz_proof_worker *self, int roots, int64_t work) {
    const double GOLDEN_RATIO = 0.6180339887498949;
    mz_incumbent *incumbent = self->proof->incumbent;
    mz_tree *tree = &self->tree;
    uint64_t random = (uint64_t)work;
    double total = 0;
    int samples = 0;
    tree->to_beat = incumbent->value;
    do {
        const int place = (int)(roots * fmod(0.1 + GOLDEN_RATIO * samples++, 1));
        const int64_t before = tree->work;
        if (!open_root(self, place))
            return INFINITY;
        const int64_t loading = tree->work - before;
        double sum = 0;
        int paths = 0;
        do
            sum += mz_tree_probe(tree, &random);
        while (++paths < 256 && tree->depth >= 0 && tree->work < before + 2 * loading);
        total += (double)loading + sum / paths;
    } while (tree->work < work && !mz_run_over(incumbent->run));
    return total / samples * roots;
}

double mz_proof_estimate(mz_clique_proof *proof, int64_t work) {
    mz_proof_worker self;
    pthread_mutex_lock(&proof->lock);
    const bool ordered = make_order(proof);
    const int roots = MZ_MIN(proof->roots_left + 1, proof->source.matrix.n);
    pthread_mutex_unlock(&proof->lock);
    const double estimate = open_worker(&self, proof) && ordered
                                ? sample_roots(&self, is_whole(proof) ? 1 : roots, work)
                                : INFINITY;
    mz_proof_worker_close(&self);
    return estimate;
}

/* The roots after the last open one hold no better clique, so any clique is at most the best plus
 * the roots up to that one. */
void mz_proof_end(mz_clique_proof *proof) {
    int open = MZ_MAX(proof->last_open + 1, proof->roots_left);
    for (struct mz_donation *donation; (donation = proof->donations); free(donation)) {
        open = MZ_MAX(open, donation->root + 1);
        proof->donations = donation->next;
    }
    int64_t bound;
    if (proof->order &&
        !__builtin_add_overflow(proof->incumbent->value,
                                mz_total_weight(proof->source.matrix.weights, proof->order, open),
                                &bound))
        mz_incumbent_tighten(proof->incumbent, bound, "branch");
    mz_pool_free(&proof->pool);
}
