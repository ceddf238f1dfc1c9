/* The paths that only large graphs take. */
#include "clique/bound/matching.h"
#include "clique/exact/proof.h"
#include "problem/result.h"
#include "support/cliques.h"

typedef struct edge_list {
    int (*ends)[2];
    size_t count, room;
} edge_list;

static void add_edge(edge_list *edges, int u, int v) {
    assert_true(MZ_RESERVE(edges->ends, edges->room, edges->count + 1));
    memcpy(edges->ends[edges->count++], (int[]){u, v}, sizeof *edges->ends);
}

static int *shuffled_numbers(int n, uint64_t *random) {
    int *numbers = calloc(n, sizeof *numbers);
    for (int v = 0; v < n; v++) {
        const int at = draw(random, v + 1);
        numbers[v] = numbers[at];
        numbers[at] = v;
    }
    return numbers;
}

static mz_graph *graph_of(int n, edge_list edges, const int64_t *weights) {
    mz_graph *graph;
    OK(mz_graph_from_edges, n, edges.count, *edges.ends, &graph);
    if (weights)
        OK(mz_graph_set_weights, graph, weights, NULL);
    free(edges.ends);
    return graph;
}

/* Copies of a block, with their vertices all mixed up. */
static void assert_copies_add_up(const mz_graph *block, int copies) {
    const int n = block->n * copies;
    uint64_t random = n;
    int *numbers = shuffled_numbers(n, &random);
    int64_t *weights = calloc(n, sizeof *weights);
    edge_list edges = {0};
    for (int v = 0; v < n; v++) {
        const int first = v - v % block->n;
        weights[numbers[v]] = mz_weight_of(block->weights, v - first);
        for (int u = first; u < v; u++)
            if (mz_graph_adjacent(block, u - first, v - first))
                add_edge(&edges, numbers[u], numbers[v]);
    }
    mz_graph *graph = graph_of(n, edges, weights);
    mz_result *result = NULL;
    mz_options *options = options_from("complement prove %s", block->weights ? "weighted" : "");
    OK(mz_clique, graph, options, &result);
    assert_int_equal(result->status, MZ_STATUS_OPTIMAL);
    assert_int_equal(result->exact_value, copies * brute_force_clique(block, true, block->weights));
    mz_result_free(result);
    mz_options_free(options);
    mz_graph_free(graph);
    free(weights);
    free(numbers);
}

TEST(a_graph_that_is_renumbered_for_its_reduction_keeps_its_optimum) {
    for (int seed = 0; seed < 2; seed++) {
        mz_graph *block = generated_graph(seed, "gnp 20 0.2");
        int64_t weights[20];
        for (uint64_t v = 0, random = 1; v < 20; v++)
            weights[v] = 1 + draw(&random, 30);
        if (seed)
            OK(mz_graph_set_weights, block, weights, NULL);
        assert_copies_add_up(block, 2000);
        mz_graph_free(block);
    }
}

/* No rule shrinks this block, and so no sample does. */
TEST(a_large_graph_of_small_components_is_taken_apart) {
    mz_graph *block = generated_graph(1, "johnson 9 2 4");
    assert_copies_add_up(block, 1400);
    mz_graph_free(block);
}

TEST(the_matching_bound_holds_and_finds_augmenting_paths) {
    const mz_options options = mz_options_or_defaults(NULL);
    mz_run run;
    mz_run_begin(&run, &options, /*endless=*/true);
    for (int seed = 0; seed <= 1000; seed++) {
        mz_graph *graph = NULL;
        if (seed)
            graph = structured_graph(seed, 24, /*weighted=*/false);
        else /* a path whose middle edge is met first */
            OK(mz_graph_from_edges, 4, 3, ((int[]){0, 1, 0, 2, 1, 3}), &graph);
        mz_pool pool = {0};
        mz_lists lists;
        int64_t bound;
        OK(mz_lists_of, graph, false, &lists, &pool);
        OK(mz_matching_bound, &lists, &run, &bound);
        assert_in_range(bound, brute_force_clique(graph, true, NULL), seed ? graph->n : 2);
        assert_true(2 * bound >= graph->n);
        mz_pool_free(&pool);
        mz_graph_free(graph);
    }
    mz_run_end(&run);
}

/* The branch and bound alone, from the given clique. */
static int64_t proved_value(const mz_graph *graph, const int *clique, int size, bool on_lists) {
    const mz_options options = mz_options_or_defaults(NULL);
    mz_run run;
    mz_pool pool = {0};
    mz_incumbent incumbent;
    mz_clique_proof proof;
    mz_conflicts matrix;
    mz_lists lists;
    mz_peeling peeling;
    int vertices[64];
    mz_run_begin(&run, &options, /*endless=*/true);
    OK(mz_incumbent_init, &incumbent, &run, graph, false, graph->weights, &pool);
    OK(mz_incumbent_offer, &incumbent, memcpy(vertices, clique, size * sizeof *clique), size,
       MZ_RANK_FIRST, "start");
    if (on_lists) {
        OK(mz_lists_of, graph, false, &lists, &pool);
        OK(mz_peel, &lists, &run, &peeling, &pool);
        OK(mz_proof_on_lists, &proof, &incumbent, &lists, &peeling);
    } else {
        OK(mz_conflicts_of, graph, false, &matrix, &pool);
        mz_proof_on_matrix(&proof, &incumbent, &matrix, NULL);
    }
    OK(mz_proof_attempt, &proof, INT64_MAX / 2);
    mz_proof_end(&proof);
    assert_int_equal(incumbent.value, incumbent.bound);
    mz_pool_free(&pool);
    mz_run_end(&run);
    return incumbent.value;
}

/* Two cliques lie in noise that is too sparse to hold a larger one. The smaller is given. */
TEST(a_thin_graph_is_proved_in_place_without_missing_a_clique) {
    for (int seed = 0; seed < 24; seed++) {
        enum { COLOURS = 4 };
        const int n = 520 + 47 * seed, size = 6 + seed % 7, planted = 2 * size - 1;
        uint64_t random = seed;
        int *numbers = shuffled_numbers(n, &random);
        int64_t *weights = calloc(n, sizeof *weights);
        edge_list edges = {0};
        for (int v = 0; v < n; v++) {
            weights[v] = 3;
            for (int u = 0; u < v; u++) {
                const bool in_a_clique = v < planted && (u < size) == (v < size);
                const bool is_noise = v >= planted && (v - u) % COLOURS && !draw(&random, 12);
                if (in_a_clique || is_noise)
                    add_edge(&edges, numbers[u], numbers[v]);
            }
        }
        const bool weighted = seed % 4 == 3;
        mz_graph *graph = graph_of(n, edges, weighted ? weights : NULL);
        assert_int_equal(proved_value(graph, numbers + size, size - 1, seed % 3 == 0),
                         weighted ? 3 * size : size);
        mz_graph_free(graph);
        free(weights);
        free(numbers);
    }
}

/* The conflicts are separate five-cycles, of which a clique takes two vertices and colouring three.
 * The other vertices have no conflict. Most classes of a node are then discarded. */
TEST(a_clique_of_hundreds_is_proved_on_long_rows) {
    for (int cycles = 1; cycles <= 4; cycles++) {
        const int n = 530 + 20 * cycles;
        uint64_t random = cycles;
        int *numbers = shuffled_numbers(n, &random);
        edge_list edges = {0};
        for (int v = 0; v < n; v++)
            for (int u = 0; u < v; u++)
                if (v >= 5 * cycles || u / 5 != v / 5 || (v - u) % 3 != 1)
                    add_edge(&edges, numbers[u], numbers[v]);
        mz_graph *graph = graph_of(n, edges, NULL);
        assert_int_equal(proved_value(graph, numbers, 1, /*on_lists=*/false), n - 3 * cycles);
        mz_graph_free(graph);
        free(numbers);
    }
}

RUN_TESTS(CASE(a_clique_of_hundreds_is_proved_on_long_rows),
          CASE(a_graph_that_is_renumbered_for_its_reduction_keeps_its_optimum),
          CASE(a_large_graph_of_small_components_is_taken_apart),
          CASE(the_matching_bound_holds_and_finds_augmenting_paths),
          CASE(a_thin_graph_is_proved_in_place_without_missing_a_clique))
