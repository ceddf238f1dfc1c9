/* The stages of a graph: its first answer, its reductions, and its components in rounds. */
#include "clique/clique.h"
#include "support/cliques.h"
#include "verify/verify.h"

enum { PARTS = 4 };

/* Random graphs side by side. `*truth` is the sum of their stability numbers, each proved alone by
 * the branch and bound with no reduction. */
static mz_graph *disjoint_union(int seed, int least_order, double density, int64_t *truth) {
    static int ends[PARTS * 200 * 200];
    size_t count = 0;
    int n = 0;
    *truth = 0;
    for (int k = 0; k < PARTS; k++) {
        mz_graph *part =
            generated_graph(PARTS * seed + k, "gnp %d %g", least_order + 5 * k, density);
        mz_result *proof = solved_clique(part, options_from("complement prove prover=branch"));
        *truth += proof->exact_value;
        for (int u = 0; u < part->n; u++)
            for (int v = 0; v < u; v++)
                if (mz_graph_adjacent(part, u, v)) {
                    ends[count++] = n + u;
                    ends[count++] = n + v;
                }
        n += part->n;
        mz_result_free(proof);
        mz_graph_free(part);
    }
    mz_graph *graph;
    OK(mz_graph_from_edges, n, count / 2, ends, &graph);
    return graph;
}

TEST(components_that_outlast_a_brief_visit_are_proved_in_rounds) {
    static const char *const SETTINGS[] = {"time-limit=200 threads=1", "prove threads=3",
                                           "prove starts=2 threads=2"};
    for (int seed = 0; seed < 3; seed++) {
        int64_t truth;
        mz_graph *graph = disjoint_union(seed, 130, 0.45, &truth);
        mz_result *result = solved_clique(graph, options_from("complement %s", SETTINGS[seed]));
        assert_int_equal(result->status, MZ_STATUS_OPTIMAL);
        assert_int_equal(result->exact_value, truth);
        mz_result_free(result);
        result =
            solved_clique(graph, options_from("complement time-limit=200 target=%d", (int)truth));
        assert_int_equal(result->exact_value, truth);
        mz_result_free(result);
        mz_graph_free(graph);
    }
}

TEST(a_job_that_is_put_down_after_any_turn_has_a_set_and_a_bound) {
    int64_t truth;
    mz_graph *graph = disjoint_union(7, 130, 0.45, &truth);
    mz_options *options = options_from("complement threads=1 time-limit=inf device=cpu");
    for (int turns = 0; turns < 100; turns += 1 + turns / 2) {
        mz_job *job;
        mz_turn turn;
        mz_result *result;
        OK(mz_begin_clique_job, graph, options, &job);
        for (int taken = 0; mz_job_next_turn(job, false, &turn) == MZ_JOB_HAS_TURN; taken++) {
            if (taken == turns)
                mz_run_stop(job->run, MZ_STATUS_INTERRUPTED);
            mz_job_take_turn(job, &turn);
        }
        OK(mz_job_end, job, &result);
        OK(mz_verify_clique, graph, true, result->vertices, result->size);
        assert_in_range(truth, result->exact_value, result->exact_bound);
        assert_true(2 * result->exact_value > truth && result->exact_bound < graph->n / 2);
        mz_result_free(result);
    }
    mz_options_free(options);
    mz_graph_free(graph);
}

TEST(a_budget_gives_one_answer_and_bound_through_reductions_and_provers) {
    int64_t truth;
    enum { GRAPHS = 3 };
    mz_graph *graphs[GRAPHS] = {disjoint_union(3, 130, 0.45, &truth),
                                generated_graph(1, "gnp 400 0.012"),
                                generated_graph(2, "gnp 9000 0.0006")};
    for (size_t g = 0; g < GRAPHS; g++) {
        const int starts = g < 2 ? 40 : 3;
        mz_result *one =
            solved_clique(graphs[g], options_from("complement starts=%d threads=1", starts));
        mz_result *many =
            solved_clique(graphs[g], options_from("complement starts=%d threads=5", starts));
        assert_int_equal(many->size, one->size);
        assert_memory_equal(many->vertices, one->vertices, one->size * sizeof(int));
        assert_int_equal(many->exact_bound, one->exact_bound);
        assert_string_equal(many->bound_by, one->bound_by);
        assert_int_equal(many->starts, one->starts);
        assert_int_equal(many->nodes, one->nodes);
        mz_result_free(many);
        mz_result_free(one);
        mz_graph_free(graphs[g]);
    }
}

/* More looks at the stop function stand for more time. Wherever the reductions are cut off, the
 * greedy set that came before them stands. */
TEST(more_time_never_loses_the_first_answer) {
    mz_graph *graph = generated_graph(1, "gnp 20000 0.0003");
    mz_options *options = options_from("complement starts=1 threads=1");
    int64_t value = 0, bound = graph->n;
    for (int looks = 0; looks < 200; looks += 1 + looks / 2) {
        atomic_int left = looks;
        mz_result *result;
        mz_options_stop_when(options, count_down, &left);
        OK(mz_clique, graph, options, &result);
        assert_true(result->exact_value >= value && result->exact_bound <= bound);
        value = result->exact_value;
        bound = result->exact_bound;
        mz_result_free(result);
    }
    mz_options_free(options);
    mz_graph_free(graph);
}

TEST(a_graph_is_bipartite_unless_a_component_has_an_odd_cycle) {
    for (int length = 3; length < 9; length++) {
        int ends[12][2] = {{0, 1}, {1, 2}};
        for (int k = 0; k < length; k++) {
            ends[2 + k][0] = 4 + k;
            ends[2 + k][1] = 4 + (k + 1) % length;
        }
        mz_graph *graph;
        mz_lists lists;
        mz_pool pool = {0};
        OK(mz_graph_from_edges, 4 + length, 2 + length, *ends, &graph);
        OK(mz_lists_of, graph, false, &lists, &pool);
        assert_int_equal(mz_is_bipartite(&lists), length % 2 == 0);
        mz_pool_free(&pool);
        mz_graph_free(graph);
    }
}

RUN_TESTS(CASE(components_that_outlast_a_brief_visit_are_proved_in_rounds),
          CASE(a_job_that_is_put_down_after_any_turn_has_a_set_and_a_bound),
          CASE(a_budget_gives_one_answer_and_bound_through_reductions_and_provers),
          CASE(more_time_never_loses_the_first_answer),
          CASE(a_graph_is_bipartite_unless_a_component_has_an_odd_cycle))
