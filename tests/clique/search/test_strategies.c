/* The host's searches, each alone against a proof or a planted answer. */
#include "clique/search/sparse_set.h"
#include "problem/result.h"
#include "support/cliques.h"

static void assert_found_by(const mz_graph *graph, const char *settings, const char *strategy,
                            double target) {
    mz_result *result =
        solved_clique(graph, options_from("%s strategy=%s target=%.17g time-limit=60", settings,
                                          strategy, target));
    assert_true(result->value == target);
    assert_string_equal(result->found_by, strategy);
    mz_result_free(result);
}

TEST(weighted_strategies_reach_proved_optima) {
    for (int seed = 0; seed < 12; seed++) {
        enum { N = 110 };
        mz_graph *graph = generated_graph(seed, "gnp %d %g", N, seed % 2 ? 0.04 : 0.3);
        int64_t weights[N];
        for (uint64_t v = 0, random = seed; v < N; v++)
            weights[v] = (int64_t)draw(&random, 50) << (seed % 3 ? 0 : 40);
        OK(mz_graph_set_weights, graph, weights, NULL);
        mz_result *proof =
            solved_clique(graph, options_from("complement weighted prove prover=branch"));
        assert_found_by(graph, "complement weighted method=walk", seed % 2 ? "annealing" : "push",
                        proof->value);
        mz_result_free(proof);
        mz_graph_free(graph);
    }
}

/* Model RB of Xu and Li: classes of mutual conflicts, and random conflicts between some pairs of
 * classes that spare the first vertex of each. */
TEST(the_walk_over_classes_finds_a_planted_choice) {
    enum { CLASSES = 30, SIZE = 15, N = CLASSES * SIZE, PAIRS = 284 };
    static int ends[PAIRS * SIZE * SIZE + N * SIZE][2];
    size_t count = 0;
    uint64_t random = 1;
    for (int k = -CLASSES; k < PAIRS; k++) {
        const int a = k < 0 ? k + CLASSES : draw(&random, CLASSES),
                  b = k < 0 ? a : draw(&random, CLASSES);
        for (int pair = 1; pair < SIZE * SIZE; pair++)
            if (k < 0 || !draw(&random, 4)) {
                ends[count][0] = (pair / SIZE + a) % SIZE * CLASSES + a;
                ends[count++][1] = (pair % SIZE + b) % SIZE * CLASSES + b;
            }
    }
    mz_graph *graph;
    OK(mz_graph_from_edges, N, count, *ends, &graph);
    assert_found_by(graph, "complement walk-moves=40 prover=partition", "classes", CLASSES);
    mz_graph_free(graph);
}

static int greedy_set(const mz_graph *graph, uint64_t *random, int *vertices) {
    int size = 0;
    for (int tries = 0; tries < 4 * graph->n; tries++) {
        bool fits = true;
        vertices[size] = draw(random, graph->n);
        for (int k = 0; k < size; k++)
            fits &= vertices[k] != vertices[size] &&
                    !mz_graph_adjacent(graph, vertices[k], vertices[size]);
        size += fits;
    }
    return size;
}

TEST(recombination_gives_the_best_set_within_both) {
    for (uint64_t seed = 0; seed < 300; seed++) {
        mz_graph *graph = structured_graph(seed, 26, seed % 2);
        mz_options *options = options_from("threads=1");
        mz_run run;
        mz_pool pool = {0};
        mz_incumbent incumbent;
        mz_sparse_problem problem = {&incumbent};
        mz_sparse_set set;
        mz_run_begin(&run, options, /*endless=*/true);
        OK(mz_incumbent_init, &incumbent, &run, graph, true, graph->weights, &pool);
        OK(mz_lists_of, graph, false, &problem.conflicts, &pool);
        mz_sparse_set_init(&set, &problem, 0, &pool);
        int vertices[64];
        int64_t within[64] = {0};
        uint64_t random = seed;
        OK(mz_incumbent_offer, &incumbent, vertices, greedy_set(graph, &random, vertices),
           MZ_RANK_FIRST, "greedy");
        for (int k = greedy_set(graph, &random, vertices); k-- > 0;)
            mz_set_flip(&set, vertices[k]);
        mz_set_keep_if_best(&set);
        for (int v = 0; v < graph->n; v++)
            within[v] = set.in_best[v] ? mz_weight_of(graph->weights, v) : 0;
        for (int k = 0; k < incumbent.size; k++)
            within[incumbent.vertices[k]] = mz_weight_of(graph->weights, incumbent.vertices[k]);
        OK(mz_recombine, &problem, set.in_best, "test");
        assert_int_equal(incumbent.value, brute_force_clique(graph, true, within));
        mz_pool_free(&pool);
        mz_run_end(&run);
        mz_options_free(options);
        mz_graph_free(graph);
    }
}

RUN_TESTS(CASE(weighted_strategies_reach_proved_optima),
          CASE(the_walk_over_classes_finds_a_planted_choice),
          CASE(recombination_gives_the_best_set_within_both))
