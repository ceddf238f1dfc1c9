#include "clique/methods.h"

#include <math.h>

/* Under a budget, the counted work that the provers have for each start: a part of the start's. */
enum { PROOF_A_START = 30000 };

mz_code mz_part_open(mz_clique_part *self, mz_incumbent *incumbent, mz_role role, mz_job *job,
                     mz_error *error) {
    const mz_graph *graph = incumbent->graph;
    const mz_options *options = incumbent->run->options;
    *self = (mz_clique_part){.factors = mz_factor_search_for(&MZ_CLIQUE_FACTORS, incumbent->run),
                             .incumbent = incumbent,
                             .options = options,
                             .shape = mz_shape_of(graph, options, incumbent->complement),
                             .role = role,
                             .n = graph->n,
                             .arcs = mz_conflict_count(graph, incumbent->complement),
                             .lock = PTHREAD_MUTEX_INITIALIZER,
                             .instance = {incumbent},
                             .lists = {incumbent},
                             .walks.in_order.lock = PTHREAD_MUTEX_INITIALIZER,
                             .branching.lock = PTHREAD_MUTEX_INITIALIZER};
    MZ_TRY(mz_job_do(job, "greedy", mz_begin_greedily, self, error));
    if (MZ_CLIQUE_METHODS.is_done(self) || !mz_deserves_attempt(self))
        return MZ_OK;
    return mz_job_do(job, "branch", mz_attempt_proof, self, error);
}

mz_code mz_part_need_stage(mz_clique_part *self, mz_error *error) {
    const mz_options *options = self->options;
    if (self->stage)
        return MZ_OK;
    if (!MZ_ALLOC(&self->pool, self->stage, 1))
        return mz_out_of_memory(error);
    MZ_TRY(
        mz_stage_open(self->stage, &MZ_CLIQUE_METHODS, self, self->n, self->incumbent->run, error));
    if (options->starts && !mz_must_prove(options))
        self->stage->allowance =
            (MZ_BRIEF_PROOF + (double)options->starts * PROOF_A_START) * MZ_WORK_SECONDS;
    return MZ_OK;
}

/* A kernel's set is made maximal as it is lifted. */
static mz_code make_maximal(mz_clique_part *self, mz_error *error) {
    const mz_incumbent *incumbent = self->incumbent;
    if (!incumbent->weights && incumbent->value == incumbent->bound)
        return MZ_OK;
    if (self->instance.graph && !self->instance.original)
        return mz_complete_incumbent(&self->instance, error);
    const bool was_searched = self->lists.conflicts.offsets && !self->has_kernel;
    return was_searched ? mz_complete_independent_set(&self->lists, error) : MZ_OK;
}

mz_code mz_part_close(mz_clique_part *self, mz_error *error) {
    if (!self->incumbent)
        return MZ_OK;
    if (self->stage)
        mz_stage_close(self->stage);
    mz_walks_end(self);
    mz_branching_end(&self->branching);
    const mz_code code = make_maximal(self, error);
    mz_factor_search_end(&self->factors);
    mz_reduction_free(&self->reduction);
    mz_packing_free(&self->packing);
    mz_pool_free(&self->classes.pool);
    mz_pool_free(&self->pool);
    self->incumbent = NULL;
    return code;
}

/* A kernel is worth a search of its own if it is smaller, or falls apart. */
mz_code mz_reduce_part(void *part, mz_turn *turn, mz_error *error) {
    mz_clique_part *self = part;
    mz_reduction *reduction = &self->reduction;
    MZ_TRY(mz_part_need_lists(self, error));
    if (!mz_reduction_may_pay(&self->lists.conflicts, self->incumbent->weights, turn->run))
        return MZ_OK;
    MZ_TRY(mz_reduce(&self->lists.conflicts, self->incumbent->weights,
                     (mz_reduction_plan){.rules = MZ_ALL_RULES}, turn->run, reduction, error));
    if (reduction->kernel) {
        const mz_lists lists = mz_own_lists(reduction->kernel);
        MZ_TRY(mz_find_components(&lists, &self->components, &self->pool, error));
        self->has_kernel = lists.n < self->n || self->components.count > 1;
    }
    if (!self->has_kernel) {
        mz_reduction_free(reduction);
        *reduction = (mz_reduction){0};
    }
    return MZ_OK;
}

static mz_code make_deepest_matrix(mz_clique_part *self, mz_error *error) {
    const mz_incumbent *incumbent = self->incumbent;
    const mz_lists edges = mz_own_lists(incumbent->graph);
    const mz_peeling *peeling = &self->peeling;
    int count = MZ_MIN(self->n, MZ_LARGEST_MATRIX);
    while (count > 1 && !incumbent->weights &&
           peeling->core[peeling->order[self->n - count]] < incumbent->value)
        count--;
    const int *deepest = peeling->order + self->n - count;
    int *scratch = mz_pool_alloc(&self->pool, self->n, sizeof *scratch);
    int64_t *weights = mz_pool_alloc(&self->pool, count, sizeof *weights);
    if (!scratch || !weights)
        return mz_out_of_memory(error);
    mz_graph *graph;
    MZ_TRY(mz_induced_graph(&edges, NULL, deepest, count, scratch, incumbent->run, &graph, error));
    if (!graph)
        return MZ_OK;
    const mz_code code =
        mz_conflicts_of(graph, /*complement=*/false, &self->matrix, &self->pool, error);
    mz_graph_free(graph);
    for (int k = 0; k < count; k++)
        weights[k] = mz_weight_of(incumbent->weights, deepest[k]);
    self->matrix.weights = incumbent->weights ? weights : NULL;
    self->instance.original = deepest;
    return code;
}

static mz_code make_matrix(mz_clique_part *self, mz_error *error) {
    const mz_incumbent *incumbent = self->incumbent;
    if (self->shape == MZ_SPARSE_EDGES) {
        MZ_TRY(make_deepest_matrix(self, error));
    } else {
        MZ_TRY(mz_conflicts_of(incumbent->graph, incumbent->complement, &self->matrix, &self->pool,
                               error));
        self->matrix.weights = incumbent->weights;
    }
    if (self->matrix.rows)
        self->instance.graph = &self->matrix;
    return MZ_OK;
}

mz_code mz_part_need_matrix(mz_clique_part *self, mz_error *error) {
    pthread_mutex_lock(&self->lock);
    const mz_code code = self->instance.graph ? MZ_OK : make_matrix(self, error);
    pthread_mutex_unlock(&self->lock);
    return code;
}

mz_code mz_part_need_lists(mz_clique_part *self, mz_error *error) {
    const mz_incumbent *incumbent = self->incumbent;
    mz_code code = MZ_OK;
    pthread_mutex_lock(&self->lock);
    if (!self->lists.conflicts.offsets)
        code = mz_lists_of(incumbent->graph, !incumbent->complement, &self->lists.conflicts,
                           &self->pool, error);
    pthread_mutex_unlock(&self->lock);
    return code;
}

int mz_list_originals(const mz_clique_instance *instance, const uint64_t *clique, int *vertices) {
    const int size = mz_list_bits(clique, mz_words_for(instance->graph->n), vertices);
    for (int k = 0; k < size && instance->original; k++)
        vertices[k] = vertices[k] < instance->graph->n ? instance->original[vertices[k]] : -1;
    return size;
}

mz_code mz_offer_clique(const mz_clique_instance *instance, const uint64_t *clique, int *vertices,
                        int64_t rank, const char *found_by, mz_error *error) {
    const int size = mz_list_originals(instance, clique, vertices);
    return mz_incumbent_offer(instance->incumbent, vertices, size, rank, found_by, error);
}

void mz_report_reached(const mz_clique_part *self, mz_turn *turn, int64_t value) {
    if (!self->options->repeats)
        mz_report_value(&turn->report, (double)value);
}
