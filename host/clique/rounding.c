#include "clique/rounding.h"

#include "clique/clique.h"
#include "clique/list/lister.h"
#include "problem/weight_sums.h"

#include <string.h>

/* Ties can be countless, so their list has a budget of about a second: in the lister's work, and in
 * exact sums. Independent sets of larger graphs would use that up on their first matrix. */
enum { LISTING_WORK = 1 << 29, MOST_SUMMANDS = 1 << 22, LARGEST_COMPLEMENT = 4096 };

/* Its own run has the default methods, since the caller's may prove nothing. */
static void begin_own_run(mz_subrun *own, mz_run *run, double seconds) {
    mz_subrun_begin(own, run, seconds);
    const mz_options inherited = own->options;
    own->options = mz_options_or_defaults(NULL);
    own->options.stop = inherited.stop;
    own->options.stop_data = inherited.stop_data;
    own->options.fork_guard = inherited.fork_guard;
    own->options.threads = inherited.threads;
    own->options.kernel = inherited.kernel;
    own->options.seed = inherited.seed;
    own->options.starts = inherited.starts;
    own->options.prove = mz_must_prove(&inherited);
    own->options.device.kind = MZ_DEVICE_CPU;
}

/* Round the members of I down, and all else up. For any clique C, the given weight of C less that
 * of I is then at most the same difference in these. So if I is the best by them, it is the best.
 */
static mz_code rule_out_rivals(const mz_incumbent *best, mz_run *run, mz_pool *pool, bool *proved,
                               mz_error *error) {
    const mz_graph *graph = best->graph;
    int64_t *weights = mz_pool_alloc(pool, graph->n, sizeof *weights);
    mz_incumbent rival;
    if (!weights)
        return mz_out_of_memory(error);
    memcpy(weights, best->weights, graph->n * sizeof *weights);
    for (int k = 0; k < best->size; k++)
        weights[best->vertices[k]] = mz_weight_rounded_down(graph, best->vertices[k]);
    MZ_TRY(mz_incumbent_init(&rival, run, graph, best->complement, weights, pool, error));
    mz_incumbent_replace(&rival, best->vertices, best->size);
    mz_incumbent_tighten(&rival, best->bound, best->bound_by);
    const int64_t value = rival.value;
    rival.target = value + 1;
    if (rival.bound > value)
        MZ_TRY(mz_solve_cliques(&rival, error));
    *proved = rival.bound == value;
    return MZ_OK;
}

typedef struct rival_lister {
    mz_lister base;
    mz_incumbent *best;
    int64_t summands;
    bool failed;
} rival_lister;

static bool compare_rivals(mz_lister *lister, int *cliques, size_t length, int64_t count) {
    (void)count;
    rival_lister *self = (rival_lister *)lister;
    mz_incumbent *best = self->best;
    for (const int *end = cliques + length; cliques < end; cliques += *cliques + 1) {
        const mz_summands rival = {cliques + 1, *cliques}, held = {best->vertices, best->size};
        int order;
        self->failed = !mz_compare_totals(best->graph->given, rival, held, &order);
        self->summands += rival.count + held.count;
        if (self->failed || self->summands > MOST_SUMMANDS)
            return false;
        if (order > 0) {
            mz_incumbent_replace(best, rival.vertices, rival.count);
            best->found_by = "listing";
        }
    }
    return true;
}

/* Compares exactly every clique that rounding leaves in doubt. */
static mz_code list_rivals(mz_incumbent *best, mz_run *run, bool *proved, mz_error *error) {
    if (best->complement && best->graph->n > LARGEST_COMPLEMENT)
        return MZ_OK;
    rival_lister lister = {{best->graph, best->complement, best->weights, run, .threads = 1,
                            .least_value = best->value - best->size + 1, .most_work = LISTING_WORK,
                            .take = compare_rivals},
                           best};
    MZ_TRY(mz_list_cliques(&lister.base, proved, error));
    return lister.failed ? mz_out_of_memory(error) : MZ_OK;
}

mz_code mz_settle_rounding(mz_incumbent *incumbent, double seconds, bool *proved, mz_error *error) {
    mz_subrun own;
    mz_pool pool = {0};
    *proved = false;
    begin_own_run(&own, incumbent->run, seconds);
    mz_code code = rule_out_rivals(incumbent, &own.run, &pool, proved, error);
    if (code == MZ_OK && !*proved && !mz_run_over(&own.run))
        code = list_rivals(incumbent, &own.run, proved, error);
    if (code == MZ_OK && *proved)
        mz_incumbent_tighten(incumbent, incumbent->value, "listing");
    mz_run_end(&own.run);
    mz_pool_free(&pool);
    return code;
}
