/* The cover by cliques and its prices, against the cliques that made the graph, brute force and an
 * LP solver. */
#include "clique/packing/prices.h"
#include "problem/result.h"
#include "relax/lp.h"
#include "support/cliques.h"

enum { MOST_BIDS = 1200, MOST_GOODS = 400 };

typedef struct auction {
    int bids, goods;
    bool wants[MOST_BIDS][MOST_GOODS];
    mz_graph *graph;
    double lp_value;
} auction;

/* Each bid is for two to five goods, and is worth about their number. */
static auction *draw_auction(uint64_t seed, int bids, int goods) {
    auction *self = calloc(1, sizeof *self);
    int(*ends)[2] = calloc((size_t)bids * bids, sizeof *ends);
    int64_t weights[MOST_BIDS] = {0};
    size_t count = 0;
    self->bids = bids;
    self->goods = goods;
    for (int v = 0; v < bids; v++)
        for (int k = 2 + draw(&seed, 4); k > 0; k--) {
            const int good = draw(&seed, goods);
            weights[v] += 700 + draw(&seed, 600);
            for (int u = 0; u < v; u++) {
                memcpy(ends[count], (int[]){u, v}, sizeof *ends);
                count += self->wants[u][good];
            }
            self->wants[v][good] = true;
        }
    OK(mz_graph_from_edges, bids, count, *ends, &self->graph);
    OK(mz_graph_set_weights, self->graph, weights, NULL);
    free(ends);
    return self;
}

static void free_auction(auction *self) {
    mz_graph_free(self->graph);
    free(self);
}

static mz_clique_cover cover_of(const mz_graph *graph, mz_pool *pool) {
    mz_lists lists;
    mz_clique_cover cover;
    OK(mz_lists_of, graph, false, &lists, pool);
    OK(mz_clique_cover_begin, &cover, lists, graph->weights);
    for (int64_t work; cover.state < MZ_COVER_DONE;)
        OK(mz_clique_cover_grow, &cover, &work);
    return cover;
}

/* Returns the number of edges that lie in some clique. */
static int64_t check_cliques(const mz_clique_cover *cover, const mz_graph *graph, mz_pool *pool) {
    bool *covered = mz_pool_alloc(pool, (size_t)graph->n * graph->n, sizeof *covered);
    int64_t arcs = 0;
    for (int k = 0; k < cover->count; k++)
        MZ_FOR_MEMBERS(u, cover, k) {
            MZ_FOR_MEMBERS(v, cover, k) {
                assert_true(u == v || mz_graph_adjacent(graph, *u, *v));
                arcs += u != v && !covered[*u * graph->n + *v];
                covered[*u * graph->n + *v] = true;
            }
        }
    return arcs / 2;
}

TEST(the_cover_of_an_auction_is_its_goods) {
    for (int seed = 0; seed < 4; seed++) {
        auction *given = draw_auction(seed, MOST_BIDS - 200 * seed, 300 - 50 * seed);
        mz_pool pool = {0};
        mz_clique_cover cover = cover_of(given->graph, &pool);
        assert_int_equal(cover.state, MZ_COVER_DONE);
        assert_int_equal(check_cliques(&cover, given->graph, &pool), given->graph->edges);
        assert_in_range(cover.count, given->goods * 0.98, given->goods * 1.05);
        mz_clique_cover_free(&cover);
        mz_pool_free(&pool);
        free_auction(given);
    }
}

TEST(a_random_graph_is_no_packing) {
    mz_graph *graph = generated_graph(1, "gnp 600 0.2");
    mz_pool pool = {0};
    mz_clique_cover cover = cover_of(graph, &pool);
    assert_int_equal(cover.state, MZ_COVER_DECLINED);
    assert_true(check_cliques(&cover, graph, &pool) < graph->edges / 10);
    mz_clique_cover_free(&cover);
    mz_pool_free(&pool);
    mz_graph_free(graph);
}

/* With an incumbent just short of the optimum, as much as can be is ruled out. */
TEST(every_bound_holds_and_no_optimum_is_ruled_out) {
    int met = 0, ruled_out = 0;
    for (int seed = 0; seed < trials(600); seed++) {
        mz_graph *graph = structured_graph(seed, 26, /*weighted=*/true);
        const int64_t truth = brute_force_clique(graph, true, graph->weights);
        mz_pool pool = {0};
        mz_clique_cover cover = cover_of(graph, &pool);
        mz_prices prices;
        int64_t bound = INT64_MAX, left[64];
        check_cliques(&cover, graph, &pool);
        mz_prices_init(&prices, &cover, graph->n, graph->weights, &pool);
        for (int level = 0; level < 16; level++) {
            mz_prices_set_temperature(&prices, ldexp(prices.heaviest, -level));
            for (int sweep = 0; sweep < seed % 30; sweep++)
                mz_prices_sweep(&prices);
            bound = mz_prices_bound(&prices, truth - 1);
            assert_true(bound >= truth);
        }
        for (int v = 0; v < graph->n; v++) {
            left[v] = prices.ruled_out[v] ? 0 : graph->weights[v];
            ruled_out += prices.ruled_out[v];
        }
        assert_int_equal(brute_force_clique(graph, true, left), truth);
        met += bound == truth;
        mz_clique_cover_free(&cover);
        mz_pool_free(&pool);
        mz_graph_free(graph);
    }
    assert_true(met > trials(600) / 4 && ruled_out > trials(600));
}

static mz_code solve_lp(mz_lp *lp, void *data, mz_error *error) {
    auction *self = data;
    int columns[MOST_BIDS];
    double ones[MOST_BIDS];
    for (int v = 0; v < self->bids; v++) {
        mz_lp_add_column(lp, -(double)self->graph->weights[v], 0, 1, false);
        ones[v] = 1;
    }
    for (int good = 0; good < self->goods; good++) {
        int count = 0;
        for (int v = 0; v < self->bids; v++)
            if (self->wants[v][good])
                columns[count++] = v;
        mz_lp_add_row(lp, count, columns, ones, -INFINITY, 1);
    }
    if (mz_lp_solve(lp) != MZ_LP_SOLVED)
        return mz_fail(error, MZ_ERROR_USAGE, "the LP was not solved");
    self->lp_value = -mz_lp_safe_bound(lp);
    return MZ_OK;
}

/* A target above the bound ends the search. */
TEST(the_bound_comes_to_that_of_the_lp) {
#ifndef MOTZKIN_GLPK
    skip();
#endif
    auction *given = draw_auction(7, MOST_BIDS, 200);
    const mz_options defaults = mz_options_or_defaults(NULL);
    mz_run run;
    mz_run_begin(&run, &defaults, /*endless=*/true);
    OK(mz_lp_session, &run, solve_lp, given);
    mz_run_end(&run);
    mz_result *result = solved_clique(
        given->graph, options_from("complement weighted prover=prices target=%.0f time-limit=100",
                                   1.001 * given->lp_value));
    assert_int_equal(result->status, MZ_STATUS_WORK_LIMIT);
    assert_string_equal(result->bound_by, "prices");
    assert_true(result->bound > 0.99 * given->lp_value);
    mz_result_free(result);
    free_auction(given);
}

TEST(the_priced_search_reaches_proved_optima) {
    for (int seed = 0; seed < 6; seed++) {
        auction *given = draw_auction(seed, 150, 70);
        mz_result *proof =
            solved_clique(given->graph, options_from("complement weighted prove prover=branch"));
        mz_result *found = solved_clique(
            given->graph,
            options_from(
                "complement weighted method=walk strategy=priced target=%.0f time-limit=100",
                proof->value));
        assert_true(found->value == proof->value);
        assert_string_equal(found->found_by, "priced");
        mz_result_free(found);
        mz_result_free(proof);
        free_auction(given);
    }
}

RUN_TESTS(CASE(the_cover_of_an_auction_is_its_goods), CASE(a_random_graph_is_no_packing),
          CASE(every_bound_holds_and_no_optimum_is_ruled_out),
          CASE(the_bound_comes_to_that_of_the_lp), CASE(the_priced_search_reaches_proved_optima))
