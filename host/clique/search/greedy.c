/* A first answer and a first bound, in about the time of reading the graph; see clique/methods.h.
 */
#include "clique/bound/colouring.h"
#include "clique/bound/matching.h"
#include "clique/methods.h"
#include "cpu/rounding.h"

/* Of sparse edges. More roots settle more graphs at once, but delay the proof. They may read each
 * edge about once. */
enum { GREEDY_ROOTS = 64 };

/* Keeps the candidates that are neighbours of v. Both lists ascend. */
static int keep_neighbours(const mz_lists *edges, int v, int *candidates, int count) {
    enum { LONG_LIST = 8 };
    const int degree = mz_list_degree(edges, v), *list = edges->lists + edges->offsets[v];
    int kept = 0;
    for (int k = 0, at = 0; k < count; k++) {
        const int u = candidates[k];
        const bool searches = degree > LONG_LIST * (int64_t)count;
        while (!searches && at < degree && list[at] < u)
            at++;
        candidates[kept] = u;
        kept += searches ? mz_list_holds(list, degree, u) : at < degree && list[at] == u;
    }
    return kept;
}

/* From a root, keeps taking the deepest vertex that is adjacent to all so far. `clique` has room
 * for 2n. */
static int grow_clique(const mz_lists *edges, const mz_peeling *peeling, int root, int *clique,
                       int64_t *work) {
    int *candidates = clique + edges->n, count = 0, size = 1;
    clique[0] = root;
    MZ_FOR_NEIGHBOURS(u, edges, root) {
        candidates[count++] = *u;
    }
    for (; count > 0; size++) {
        int deepest = 0;
        for (int k = 0; k < count; k++)
            deepest = MZ_MAX(deepest, peeling->place[candidates[k]]);
        clique[size] = peeling->order[deepest];
        *work += 4 * (int64_t)count;
        count = keep_neighbours(edges, clique[size], candidates, count);
    }
    return size;
}

/* A clique lies among the later neighbours of its first vertex. */
static int64_t neighbourhood_bound(const mz_lists *edges, const mz_peeling *peeling,
                                   const int64_t *weights) {
    int64_t bound = 0;
    for (int v = 0; v < edges->n; v++) {
        int64_t around = mz_weight_of(weights, v);
        MZ_FOR_NEIGHBOURS(u, edges, v) {
            around += peeling->place[*u] > peeling->place[v] ? mz_weight_of(weights, *u) : 0;
        }
        bound = MZ_MAX(bound, around);
    }
    return bound;
}

/* A named method gets only a stand-in, which loses every tie. */
static mz_code begin_on_edges(mz_clique_part *part, mz_error *error) {
    mz_incumbent *incumbent = part->incumbent;
    const mz_lists edges = mz_own_lists(incumbent->graph);
    const mz_peeling *peeling = &part->peeling;
    MZ_TRY(mz_peel(&edges, incumbent->run, &part->peeling, &part->pool, error));
    int *clique = mz_pool_alloc(&part->pool, 2 * (size_t)part->n, sizeof *clique);
    if (!clique)
        return mz_out_of_memory(error);
    mz_incumbent_tighten(incumbent, neighbourhood_bound(&edges, peeling, incumbent->weights),
                         "degeneracy");
    const bool helps = mz_uses_portfolio(part->options);
    const int roots = MZ_MIN(helps ? GREEDY_ROOTS : 1, part->n);
    int64_t work = 0;
    for (int k = 1; k <= roots && work <= incumbent->graph->edges; k++) {
        if (k > 1 && mz_run_over(incumbent->run))
            break;
        const int size = grow_clique(&edges, peeling, peeling->order[part->n - k], clique, &work);
        MZ_TRY(mz_incumbent_offer(incumbent, clique, size, helps ? MZ_RANK_FIRST : MZ_RANK_LAST,
                                  "greedy", error));
    }
    return MZ_OK;
}

static mz_code begin_on_lists(mz_clique_part *part, mz_error *error) {
    mz_incumbent *incumbent = part->incumbent;
    int64_t bound;
    MZ_TRY(mz_part_need_lists(part, error));
    MZ_TRY(mz_clique_cover_bound(&part->lists.conflicts, incumbent->weights, &bound, NULL, error));
    mz_incumbent_tighten(incumbent, bound, "colouring");
    MZ_TRY(mz_greedy_independent_set(&part->lists, error));
    if (incumbent->weights || 2 * bound <= part->n)
        return MZ_OK;
    MZ_TRY(mz_matching_bound(&part->lists.conflicts, incumbent->run, &bound, error));
    mz_incumbent_tighten(incumbent, bound, "colouring");
    return MZ_OK;
}

mz_code mz_complete_incumbent(const mz_clique_instance *instance, mz_error *error) {
    const mz_incumbent *incumbent = instance->incumbent;
    const mz_conflicts *graph = instance->graph;
    mz_pool pool = {0};
    uint64_t *clique = mz_pool_alloc(&pool, 2 * graph->words, sizeof *clique);
    int *vertices = mz_pool_alloc_raw(&pool, graph->n, sizeof *vertices);
    mz_code code = pool.failed ? mz_out_of_memory(error) : MZ_OK;
    for (int i = 0; i < incumbent->size && code == MZ_OK; i++)
        mz_set_bit(clique, incumbent->vertices[i]);
    if (code == MZ_OK && mz_extend_clique(graph, clique, clique + graph->words))
        code = mz_offer_clique(instance, clique, vertices, MZ_RANK_FIRST,
                               incumbent->size ? incumbent->found_by : "greedy", error);
    mz_pool_free(&pool);
    return code;
}

static mz_code begin_on_matrix(mz_clique_part *part, mz_error *error) {
    int64_t bound;
    MZ_TRY(mz_part_need_matrix(part, error));
    MZ_TRY(mz_colouring_bound(&part->matrix, &bound, error));
    mz_incumbent_tighten(part->incumbent, bound, "colouring");
    return mz_uses_portfolio(part->options) ? mz_complete_incumbent(&part->instance, error) : MZ_OK;
}

mz_code mz_begin_greedily(void *problem, mz_error *error) {
    mz_clique_part *part = problem;
    if (part->shape == MZ_SPARSE_EDGES)
        return begin_on_edges(part, error);
    const bool listed = !part->incumbent->graph->rows && mz_uses_portfolio(part->options);
    return listed ? begin_on_lists(part, error) : begin_on_matrix(part, error);
}
