#include "clique/reduce/reduction.h"
#include "support/cliques.h"

/* A best independent set, by trying each vertex in and out. Returns its weight. */
static int64_t best_set(const mz_graph *graph, uint64_t candidates, uint64_t *set) {
    *set = 0;
    if (!candidates)
        return 0;
    const int v = __builtin_ctzll(candidates);
    uint64_t fitting = candidates &= candidates - 1, with_v;
    for (int u = 0; u < graph->n; u++)
        fitting &= ~((uint64_t)mz_graph_adjacent(graph, u, v) << u);
    const int64_t with = mz_weight_of(graph->weights, v) + best_set(graph, fitting, &with_v);
    const int64_t without = fitting == candidates ? -1 : best_set(graph, candidates, set);
    *set = with > without ? with_v | UINT64_C(1) << v : *set;
    return MZ_MAX(with, without);
}

/* Returns the number of vertices that were saved. */
static int check_reduction(const mz_graph *graph, unsigned rules) {
    mz_options *options = options_from("starts=1");
    mz_run run;
    mz_pool pool = {0};
    mz_lists lists;
    mz_reduction reduction;
    mz_run_begin(&run, options, /*endless=*/true);
    OK(mz_lists_of, graph, false, &lists, &pool);
    OK(mz_reduce, &lists, graph->weights, (mz_reduction_plan){.rules = rules}, &run, &reduction);
    const mz_graph *kernel = reduction.kernel;
    uint64_t set;
    const int64_t value = reduction.gained + best_set(kernel, mz_full_word(kernel->n, 0), &set);
    assert_int_equal(value, brute_force_clique(graph, true, graph->weights));

    bool *chosen = mz_pool_alloc(&pool, reduction.n, sizeof *chosen);
    for (int k = 0; k < kernel->n; k++)
        chosen[reduction.original[k]] = set >> k & 1;
    mz_reduction_lift(&reduction, chosen);
    int64_t lifted = 0;
    for (int v = 0; v < graph->n; v++) {
        lifted += chosen[v] ? mz_weight_of(graph->weights, v) : 0;
        for (int u = 0; u < v; u++)
            assert_false(chosen[u] && chosen[v] && mz_graph_adjacent(graph, u, v));
    }
    assert_int_equal(lifted, value);
    const int saved = graph->n - kernel->n;
    mz_reduction_free(&reduction);
    mz_pool_free(&pool);
    mz_run_end(&run);
    mz_options_free(options);
    return saved;
}

TEST(each_rule_alone_and_all_together_keep_the_optimum) {
    static const unsigned RULES[] = {MZ_RULE_STRUCTION, MZ_RULE_TWINS, MZ_RULE_UNCONFINED,
                                     MZ_RULE_CROWN, MZ_ALL_RULES};
    for (int weighted = 0; weighted < 2; weighted++)
        for (size_t k = 0; k < MZ_COUNT(RULES); k++) {
            int applied = 0;
            for (int seed = 0; seed < 1500; seed++) {
                mz_graph *graph = structured_graph(seed, 26, weighted);
                applied += check_reduction(graph, RULES[k]) > 0;
                mz_graph_free(graph);
            }
            assert_true(applied > 100);
        }
}

/* A few vertices share nearly all that 63 bits hold, so a copy of one would overflow the total. */
static void draw_extreme_weights(uint64_t seed, mz_graph *graph) {
    const int heavy = 1 + draw(&seed, 3);
    int64_t weights[64];
    for (int v = 0; v < graph->n; v++)
        weights[v] = 1 + draw(&seed, 20);
    for (int k = 0; k < heavy; k++)
        weights[draw(&seed, graph->n)] = (INT64_MAX - 2000) / heavy - draw(&seed, 3);
    OK(mz_graph_set_weights, graph, weights, NULL);
}

TEST(weights_at_the_limit_stay_in_range) {
    static const unsigned RULES[] = {MZ_RULE_STRUCTION, MZ_RULE_TWINS, MZ_RULE_UNCONFINED,
                                     MZ_RULE_CROWN, MZ_ALL_RULES};
    for (int seed = 0; seed < trials(3000); seed++) {
        mz_graph *graph = structured_graph(seed, 20, /*weighted=*/false);
        draw_extreme_weights(seed, graph);
        check_reduction(graph, RULES[seed % MZ_COUNT(RULES)]);
        mz_graph_free(graph);
    }
}

TEST(crowns_solve_a_graph_of_two_sides) {
    for (uint64_t seed = 0; seed < 200; seed++) {
        enum { SIDE = 11, EDGES = 40 };
        uint64_t random = seed;
        int ends[EDGES][2];
        for (int k = 0; k < EDGES; k++) {
            ends[k][0] = draw(&random, SIDE);
            ends[k][1] = SIDE + draw(&random, SIDE);
        }
        mz_graph *graph;
        OK(mz_graph_from_edges, 2 * SIDE, EDGES, *ends, &graph);
        if (seed % 2)
            draw_weights(seed / 2, graph);
        assert_int_equal(check_reduction(graph, MZ_RULE_CROWN), graph->n);
        mz_graph_free(graph);
    }
}

RUN_TESTS(CASE(each_rule_alone_and_all_together_keep_the_optimum),
          CASE(weights_at_the_limit_stay_in_range), CASE(crowns_solve_a_graph_of_two_sides))
