/* Conflicts that are sparse or fall apart: reductions, proofs for the components that soon yield,
 * and one search of all the rest. */
#include "clique/method.h"
#include "clique/reduce/reduction.h"

#include <math.h>
#include <stdlib.h>

/* Up to the first order, a proof is sooner than a reduction. Larger limits of the others prove more
 * components at once and search more as a matrix, for more time and memory. */
enum {
    TINY_ORDER = 48,
    SMALL_COMPONENT = 128,
    COMPONENT_ATTEMPT = 10000000,
    LARGEST_MATRIX = 8192
};

/* With denser conflicts, the rules all but never apply. */
static const double SPARSE_DENSITY = 0.06;

/* About what it takes, for each edge, to get from the graph to a search of its kernel. */
static const double SECONDS_TO_REDUCE = 1e-6;

/* Of the time left, for the components that are tried alone. */
static const double COMPONENTS_SHARE = 0.4;

typedef struct reduced {
    mz_incumbent *incumbent;
    char *devices;
    mz_lists conflicts;
    mz_reduction reduction;
    bool *chosen;    /* by vertex of the reduction */
    int *scratch;    /* zeros, for mz_induced_graph */
    int64_t settled; /* the value of all but the part that is being searched */
    mz_pool pool;
} reduced;

/* Breadth first on the rows. If memory is short, it makes no difference to the answer. */
static bool conflicts_fall_apart(const mz_graph *graph, bool complement) {
    const size_t words = mz_words_for(graph->n);
    uint64_t *unseen = malloc(words * sizeof *unseen);
    int *queue = malloc(graph->n * sizeof *queue), count = graph->n;
    if (unseen && queue) {
        mz_fill_bits(unseen, words, graph->n);
        mz_clear_bit(unseen, queue[0] = 0);
        count = 1;
    }
    for (int k = 0; k < count && count < graph->n; k++)
        for (size_t w = 0; w < words; w++) {
            const uint64_t edges = mz_graph_row(graph, queue[k])[w];
            uint64_t found = unseen[w] & (complement ? edges : ~edges);
            for (unseen[w] ^= found; found; found &= found - 1)
                queue[count++] = (int)(64 * w) + __builtin_ctzll(found);
        }
    free(unseen);
    free(queue);
    return count < graph->n;
}

bool mz_suits_reduction(const mz_graph *graph, const mz_options *options) {
    if (!mz_uses_portfolio(options))
        return false;
    if (!graph->rows)
        return options->complement;
    const double n = graph->n, arcs = (double)mz_conflict_count(graph, options->complement);
    return n > TINY_ORDER && arcs <= MZ_MOST_LISTED_ARCS && options->prover == MZ_PROVER_ALL &&
           (arcs < fmax(SPARSE_DENSITY * n, 6) * n ||
            conflicts_fall_apart(graph, options->complement));
}

static mz_code search_part(mz_incumbent *part, char devices[static MZ_NAME_SIZE], mz_error *error) {
    const int64_t n = part->graph->n;
    const bool dense =
        n <= LARGEST_MATRIX || (mz_must_prove(part->run->options) && n <= MZ_MAX_DENSE &&
                                part->graph->edges > n * n / 100);
    return (dense ? mz_solve_dense : mz_solve_lists)(part, devices, error);
}

static mz_code attempt_proof(mz_incumbent *part, mz_pool *pool, mz_error *error) {
    mz_conflicts matrix;
    mz_clique_proof proof;
    MZ_TRY(mz_conflicts_of(part->graph, /*complement=*/true, &matrix, pool, error));
    mz_proof_on_matrix(&proof, part, &matrix, NULL);
    const mz_code code = mz_proof_attempt(&proof, COMPONENT_ATTEMPT, error);
    mz_proof_end(&proof);
    return code;
}

/* On the cores, and for a proof alone. */
static mz_code search_component(mz_incumbent *part, double seconds, mz_pool *pool,
                                mz_error *error) {
    mz_run *run = part->run;
    if (part->graph->n <= SMALL_COMPONENT)
        MZ_TRY(attempt_proof(part, pool, error));
    if (part->value == part->bound || !(seconds > 0))
        return MZ_OK;
    mz_subrun alone;
    char devices[MZ_NAME_SIZE];
    mz_subrun_begin(&alone, run, seconds);
    alone.options.device.kind = MZ_DEVICE_CPU;
    alone.options.prove = true;
    alone.options.repeats = 0;
    part->run = &alone.run;
    const mz_code code = search_part(part, devices, error);
    part->run = run;
    run->nodes += alone.run.nodes;
    mz_run_end(&alone.run);
    return code;
}

static mz_code search_remainder(reduced *self, mz_incumbent *part, mz_error *error) {
    mz_incumbent *whole = self->incumbent;
    if (whole->target < INT64_MAX)
        part->target = MZ_MAX(1, whole->target - self->settled);
    const double offset = part->run->report_offset;
    part->run->report_offset += (double)self->settled * part->run->report_scale;
    const mz_code code = search_part(part, self->devices, error);
    part->run->report_offset = offset;
    mz_incumbent_tighten(whole, self->settled + part->bound);
    return code;
}

/* Solves a subgraph of the kernel: the remainder if `seconds` is NaN, and otherwise a component,
 * which counts only if it is proved in that time. */
static mz_code solve_part(reduced *self, struct mz_component vertices, double seconds,
                          mz_incumbent *part, mz_error *error) {
    const mz_graph *kernel = self->reduction.kernel;
    const mz_lists lists = mz_own_lists(kernel);
    mz_graph *graph;
    mz_pool pool = {0};
    *part = (mz_incumbent){.bound = 1};
    MZ_TRY(mz_induced_graph(&lists, kernel->weights, vertices.vertices, vertices.size,
                            self->scratch, self->incumbent->run, &graph, error));
    if (!graph)
        return MZ_OK;
    mz_code code = mz_incumbent_init(part, self->incumbent->run, graph, /*complement=*/true,
                                     graph->weights, &pool, error);
    if (code == MZ_OK)
        code = isnan(seconds) ? search_remainder(self, part, error)
                              : search_component(part, seconds, &pool, error);
    if (isnan(seconds) || part->value == part->bound) {
        self->settled += part->value;
        for (int k = 0; k < part->size; k++)
            self->chosen[self->reduction.original[vertices.vertices[part->vertices[k]]]] = true;
    }
    mz_pool_free(&pool);
    mz_graph_free(graph);
    return code;
}

/* Each component but the largest has time by its size, from what the others have left. Under a
 * budget of work there is no time to share, so it has a brief proof unless it must be proved. */
static mz_code solve_kernel(reduced *self, mz_incumbent *rest, mz_error *error) {
    mz_run *run = self->incumbent->run;
    const mz_lists kernel = mz_own_lists(self->reduction.kernel);
    mz_components components;
    MZ_TRY(mz_find_components(&kernel, &components, &self->pool, error));
    int *left = mz_pool_alloc(&self->pool, kernel.n, sizeof *left), left_count = 0,
        to_come = kernel.n;
    if (!left || !MZ_ALLOC(&self->pool, self->scratch, kernel.n))
        return mz_out_of_memory(error);
    const double until = mz_run_seconds(run) + COMPONENTS_SHARE * mz_run_seconds_left(run);
    const bool timed = mz_must_prove(run->options) ||
                       (!run->options->starts && !run->options->repeats && isfinite(until));
    self->settled = self->reduction.gained;
    for (int c = 0; c < components.count; c++) {
        const struct mz_component component = components.items[c];
        const double seconds = timed ? (until - mz_run_seconds(run)) * component.size / to_come : 0;
        mz_incumbent part = {.bound = 1};
        if (c + 1 < components.count && !mz_run_over(run))
            MZ_TRY(solve_part(self, component, seconds, &part, error));
        for (int k = 0; k < component.size && part.value < part.bound; k++)
            left[left_count++] = component.vertices[k];
        to_come -= component.size;
    }
    return solve_part(self, (struct mz_component){left, left_count}, NAN, rest, error);
}

/* The lifted set may leave room for vertices that a reduction dropped. */
static int list_maximal(const mz_lists *graph, bool *chosen, int *vertices) {
    int size = 0;
    for (int v = 0; v < graph->n; v++) {
        bool fits = true;
        MZ_FOR_NEIGHBOURS(u, graph, v) {
            if (chosen[v] || !(fits = !chosen[*u]))
                break;
        }
        if ((chosen[v] = fits))
            vertices[size++] = v;
    }
    return size;
}

/* However early the run ends, what has been chosen by then is lifted and made maximal. */
static mz_code solve(reduced *self, mz_error *error) {
    mz_incumbent *whole = self->incumbent, rest = {0};
    const mz_lists *graph = &self->conflicts;
    MZ_TRY(mz_lists_of(whole->graph, !whole->complement, &self->conflicts, &self->pool, error));
    if (!whole->run->options->starts &&
        mz_run_seconds_left(whole->run) < SECONDS_TO_REDUCE * (double)graph->offsets[graph->n] / 2)
        MZ_TRY(mz_greedy_independent_set(&(mz_sparse_problem){whole, *graph}, error));
    MZ_TRY(mz_reduce(graph, whole->weights, (mz_reduction_plan){.rules = MZ_ALL_RULES}, whole->run,
                     &self->reduction, error));
    int *vertices = mz_pool_alloc(&self->pool, graph->n, sizeof *vertices);
    if (!vertices || !MZ_ALLOC(&self->pool, self->chosen, self->reduction.n))
        return mz_out_of_memory(error);
    const mz_code code = self->reduction.kernel ? solve_kernel(self, &rest, error) : MZ_OK;
    mz_reduction_lift(&self->reduction, self->chosen);
    const mz_code offered = mz_incumbent_offer(
        whole, vertices, list_maximal(graph, self->chosen, vertices), MZ_RANK_FIRST,
        rest.size ? rest.found_by : "reduction", code ? NULL : error);
    if (rest.size && whole->found_by == rest.found_by)
        whole->seconds = rest.seconds;
    if (whole->value == self->settled) {
        whole->repeats = rest.repeats;
        whole->finished_repeats = rest.finished_repeats;
    }
    return code ? code : offered;
}

mz_code mz_solve_reduced(mz_incumbent *incumbent, char devices[static MZ_NAME_SIZE],
                         mz_error *error) {
    reduced self = {incumbent, devices};
    const mz_code code = solve(&self, error);
    mz_reduction_free(&self.reduction);
    mz_pool_free(&self.pool);
    return code;
}
