#include "base/random.h"
#include "support/cliques.h"
#include "verify/verify.h"

TEST(both_layouts_hold_the_edges_that_were_added) {
    enum { EDGES = 3000 };
    static const int ORDERS[] = {1, 63, 64, 65, 130, 1500, 5000};
    mz_random random = mz_random_stream(1, 0);
    for (size_t k = 0; k < MZ_COUNT(ORDERS); k++) {
        const int n = ORDERS[k], used = MZ_MIN(n, 90);
        int ends[2 * EDGES], distinct = 0;
        bool truth[90][90] = {0};
        for (int e = 0; e < 2 * EDGES; e += 2) {
            const int u = mz_random_below(&random, used), v = mz_random_below(&random, used);
            distinct += u != v && !truth[u][v];
            truth[u][v] = truth[v][u] = u != v;
            ends[e] = n - 1 - u;
            ends[e + 1] = n - 1 - v;
        }
        mz_graph *graph;
        OK(mz_graph_from_edges, n, EDGES, ends, &graph);
        assert_int_equal(graph->rows != NULL, n < 1000);
        assert_int_equal(mz_graph_edges(graph), distinct);
        for (int u = 0; u < used; u++)
            for (int v = 0; v < used; v++)
                assert_int_equal(mz_graph_adjacent(graph, n - 1 - u, n - 1 - v), truth[u][v]);
        mz_graph_free(graph);
    }
}

static int ascending(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

/* One way or both, by tails or in no order, and with a few reverses missing. */
TEST(lists_are_the_same_however_the_arcs_come) {
    enum { N = 3000, USED = 150, ROOM = 2 * USED * USED };
    mz_random random = mz_random_stream(2, 0);
    int(*ends)[2] = calloc(ROOM, sizeof *ends);
    for (int trial = 0; trial < 64; trial++) {
        bool truth[USED][USED] = {0};
        int count = 0;
        for (int u = 0; u < USED; u++)
            for (int v = 0; v < USED; v++) {
                const bool is_edge = u != v && (u * v + u + v + trial) % (2 + trial / 8) == 0;
                const bool given =
                    trial & 1 ? mz_random_below(&random, trial & 2 ? 2 : 5000) : trial & 2 || u > v;
                if (!is_edge || !given)
                    continue;
                truth[u][v] = truth[v][u] = true;
                const int at = trial & 4 ? mz_random_below(&random, count + 1) : count;
                memmove(ends[count++], ends[at], sizeof *ends);
                memcpy(ends[at], (int[]){20 * u + 19, 20 * v + 19}, sizeof *ends);
            }
        mz_graph *graph;
        OK(mz_graph_from_edges, N, count, *ends, &graph);
        const int *listed = graph->lists;
        for (int u = 0; u < USED; u++) {
            assert_ptr_equal(listed, graph->lists + graph->offsets[20 * u + 19]);
            for (int v = 0; v < USED; v++)
                if (truth[u][v])
                    assert_int_equal(*listed++, 20 * v + 19);
        }
        assert_int_equal(listed - graph->lists, 2 * graph->edges);
        mz_graph_free(graph);
    }
    free(ends);
}

TEST(vertices_are_sorted_as_by_qsort) {
    mz_random random = mz_random_stream(3, 0);
    for (int count = 1; count < 100000; count += 1 + count / 2) {
        int *ours = calloc(2 * (size_t)count, sizeof *ours), *theirs = ours + count;
        const int range = 1 << mz_random_below(&random, 29);
        for (int k = 0; k < count; k++)
            ours[k] = theirs[k] = mz_random_below(&random, range);
        mz_sort_vertices(ours, count);
        qsort(theirs, count, sizeof *theirs, ascending);
        assert_memory_equal(ours, theirs, count * sizeof *ours);
        free(ours);
    }
}

TEST(an_end_out_of_range_is_refused) {
    mz_graph *graph;
    REFUSED(MZ_ERROR_USAGE, "edge 1", mz_graph_from_edges, 3, 2, ((int[]){0, 1, 2, 3}), &graph);
}

/* The counts are those of the DIMACS graphs hamming8-4, johnson8-4-4 and johnson16-2-4. */
TEST(generated_codes_match_the_published_graphs) {
    static const struct {
        const char *recipe;
        int n, edges;
    } CASES[] = {{"hamming 8 4", 256, 20864},   {"johnson 8 4 4", 70, 1855},
                 {"johnson 16 2 4", 120, 5460}, {"gnp 30 1", 30, 435},
                 {"gnp 30 0", 30, 0},           {"planted 30 0 7", 30, 21}};
    for (size_t i = 0; i < MZ_COUNT(CASES); i++) {
        mz_graph *graph = generated_graph(1, "%s", CASES[i].recipe);
        assert_int_equal(mz_graph_order(graph), CASES[i].n);
        assert_int_equal(mz_graph_edges(graph), CASES[i].edges);
        mz_graph_free(graph);
    }
    mz_graph *graph = generated_graph(1, "gnp 1000 0.3");
    assert_near((double)mz_graph_edges(graph), 0.3 * 499500, 4 * sqrt(0.21 * 499500));
    mz_graph_free(graph);
    REFUSED(MZ_ERROR_USAGE, "takes N P", mz_graph_generate, "gnp 5", NULL, &graph);
    REFUSED(MZ_ERROR_USAGE, "from 0 to 1", mz_graph_generate, "gnp 5 2", NULL, &graph);
    REFUSED(MZ_ERROR_USAGE, "over 65536", mz_graph_generate, "johnson 60 30 4", NULL, &graph);
}

TEST(verification_names_the_fault) {
    for (int n = 4; n <= 4000; n *= 1000) {
        mz_graph *path;
        OK(mz_graph_from_edges, n, 2, ((int[]){0, 1, 1, 2}), &path);
        OK(mz_verify_clique, path, false, ((int[]){0, 1}), 2);
        OK(mz_verify_clique, path, true, ((int[]){0, 2, 3}), 3);
        REFUSED(MZ_ERROR_REFUTED, "0 and 2 are not", mz_verify_clique, path, false,
                ((int[]){0, 1, 2}), 3);
        REFUSED(MZ_ERROR_REFUTED, "1 and 2 are adj", mz_verify_clique, path, true, ((int[]){1, 2}),
                2);
        REFUSED(MZ_ERROR_REFUTED, "twice", mz_verify_clique, path, true, ((int[]){3, 3}), 2);
        REFUSED(MZ_ERROR_REFUTED, "not in", mz_verify_clique, path, false, &n, 1);
        mz_graph_free(path);
    }
}

TEST(a_large_set_is_refuted_by_any_one_pair) {
    enum { N = 200 };
    int all[N];
    for (int v = 0; v < N; v++)
        all[v] = v;
    for (int trial = 0; trial < 2 * N; trial++) {
        const bool complement = trial % 2;
        const int u = trial / 2, v = (u * 37 + 1) % N;
        char cause[32];
        mz_graph *graph = generated_graph(1, "gnp %d %d", N, !complement);
        OK(mz_verify_clique, graph, complement, all, N);
        graph->rows[u * graph->words + v / 64] ^= UINT64_C(1) << v % 64;
        graph->rows[v * graph->words + u / 64] ^= UINT64_C(1) << u % 64;
        snprintf(cause, sizeof cause, " %d and %d ", MZ_MIN(u, v) + graph->labels.first,
                 MZ_MAX(u, v) + graph->labels.first);
        REFUSED(MZ_ERROR_REFUTED, cause, mz_verify_clique, graph, complement, all, N);
        mz_graph_free(graph);
    }
}

RUN_TESTS(CASE(a_large_set_is_refuted_by_any_one_pair),
          CASE(both_layouts_hold_the_edges_that_were_added),
          CASE(lists_are_the_same_however_the_arcs_come), CASE(vertices_are_sorted_as_by_qsort),
          CASE(an_end_out_of_range_is_refused), CASE(generated_codes_match_the_published_graphs),
          CASE(verification_names_the_fault))
