#include "clique/incumbent.h"

#include "base/invariant.h"
#include "problem/weights.h"
#include "verify/verify.h"

#include <string.h>

mz_code mz_incumbent_init(mz_incumbent *incumbent, mz_run *run, const mz_graph *graph,
                          bool complement, const int64_t *weights, mz_pool *pool, mz_error *error) {
    MZ_INVARIANT(mz_weights_are_in_range(weights, graph->n, 0), "a search has weights in range");
    int64_t total = weights ? 0 : graph->n;
    for (int v = 0; v < graph->n && weights; v++)
        total += weights[v];
    *incumbent = (mz_incumbent){
        .run = run,
        .graph = graph,
        .complement = complement,
        .weights = weights,
        .target = INT64_MAX,
        .bound = total,
        .likely_bound = total,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .rank = MZ_RANK_LAST,
        .found_by = "trivial",
        .bound_by = "trivial",
    };
    return MZ_ALLOC_RAW(pool, incumbent->vertices, graph->n) ? MZ_OK : mz_out_of_memory(error);
}

int64_t mz_incumbent_goal(const mz_incumbent *incumbent) {
    const int64_t bound = incumbent->bound;
    return MZ_MIN(incumbent->target, bound);
}

bool mz_incumbent_repeated(const mz_incumbent *incumbent) {
    const int64_t wanted = incumbent->run->options->repeats;
    return wanted && incumbent->finished_repeats >= wanted;
}

bool mz_target_out_of_reach(const mz_incumbent *incumbent) {
    return incumbent->target > incumbent->bound && incumbent->target < INT64_MAX &&
           !mz_must_prove(incumbent->run->options);
}

bool mz_incumbent_satisfied(const mz_incumbent *incumbent) {
    return incumbent->value >= mz_incumbent_goal(incumbent) || mz_incumbent_repeated(incumbent) ||
           mz_target_out_of_reach(incumbent);
}

void mz_incumbent_count_repeat(mz_incumbent *incumbent, int64_t value, bool came, bool ended) {
    pthread_mutex_lock(&incumbent->lock);
    if (value == incumbent->value) {
        incumbent->finished_repeats += ended;
        incumbent->repeats = MZ_MAX(incumbent->repeats + came, incumbent->finished_repeats);
    }
    pthread_mutex_unlock(&incumbent->lock);
}

static bool is_better(const mz_incumbent *incumbent, int64_t value, int64_t rank) {
    const int64_t goal = mz_incumbent_goal(incumbent), held = incumbent->value;
    if (value > incumbent->bound) /* impossible: let the verification say why */
        return true;
    if (MZ_MIN(value, goal) != MZ_MIN(held, goal))
        return value > held;
    return rank < incumbent->rank || (rank == incumbent->rank && value > held);
}

bool mz_incumbent_wants(mz_incumbent *incumbent, int64_t value, int64_t rank) {
    pthread_mutex_lock(&incumbent->lock);
    const bool better = is_better(incumbent, value, rank);
    pthread_mutex_unlock(&incumbent->lock);
    return better;
}

bool mz_incumbent_settled(mz_incumbent *incumbent, int64_t start) {
    return mz_incumbent_satisfied(incumbent) &&
           !(incumbent->run->options->starts &&
             mz_incumbent_wants(incumbent, incumbent->value, start));
}

void mz_incumbent_count_starts(mz_incumbent *incumbent) {
    mz_run *run = incumbent->run;
    if (run->options->starts && incumbent->value >= mz_incumbent_goal(incumbent) && !run->stopped) {
        run->starts = incumbent->rank + 1;
        incumbent->repeats = incumbent->rank != MZ_RANK_FIRST;
    }
}

/* The run shows a part's value as that of the whole graph, unless it has a better one. */
static void show_value(const mz_incumbent *incumbent, int64_t value, const char *found_by) {
    for (; incumbent->whole; incumbent = incumbent->whole) {
        value += incumbent->value_beside;
        if (value < incumbent->whole->value)
            return;
    }
    mz_run_show_value(incumbent->run, (double)value, found_by);
}

mz_code mz_incumbent_offer(mz_incumbent *incumbent, int *vertices, int size, int64_t rank,
                           const char *found_by, mz_error *error) {
    const double seconds = mz_run_seconds(incumbent->run);
    mz_sort_vertices(vertices, size);
    MZ_TRY(mz_verify_clique(incumbent->graph, incumbent->complement, vertices, size, error));
    const int64_t value = mz_total_weight(incumbent->weights, vertices, size);
    pthread_mutex_lock(&incumbent->lock);
    MZ_INVARIANT(value <= incumbent->bound, "no clique is above a bound");
    /* Vertices of weight 0 still make a clique maximal. */
    const bool fuller =
        rank == MZ_RANK_FIRST && value == incumbent->value && size > incumbent->size;
    if (fuller || is_better(incumbent, value, rank)) {
        if (value > incumbent->value)
            incumbent->seconds = seconds;
        if (value != incumbent->value)
            incumbent->repeats = incumbent->finished_repeats = 0;
        memcpy(incumbent->vertices, vertices, size * sizeof *vertices);
        incumbent->size = size;
        incumbent->rank = rank;
        incumbent->found_by = found_by;
        incumbent->value = value;
        show_value(incumbent, value, found_by);
    }
    pthread_mutex_unlock(&incumbent->lock);
    return MZ_OK;
}

mz_code mz_incumbent_improve(mz_incumbent *incumbent, int *vertices, int size, const char *found_by,
                             mz_error *error) {
    if (mz_total_weight(incumbent->weights, vertices, size) <= incumbent->value)
        return MZ_OK;
    return mz_incumbent_offer(incumbent, vertices, size, MZ_RANK_FIRST, found_by, error);
}

void mz_incumbent_replace(mz_incumbent *incumbent, const int *vertices, int size) {
    memcpy(incumbent->vertices, vertices, size * sizeof *vertices);
    incumbent->size = size;
    incumbent->value = mz_total_weight(incumbent->weights, vertices, size);
}

const struct mz_given_weights *mz_incumbent_rounding(const mz_incumbent *incumbent) {
    const mz_graph *graph = incumbent->graph;
    const bool has_graphs_own = incumbent->weights && incumbent->weights == graph->weights;
    return has_graphs_own && graph->given && graph->given->rounded ? graph->given : NULL;
}

int64_t mz_incumbent_likely_bound(const mz_incumbent *incumbent) {
    const int64_t bound = incumbent->bound, likely = incumbent->likely_bound;
    const int64_t value = incumbent->value;
    return value < bound ? MZ_MIN(bound, MZ_MAX(likely, value + 1)) : bound;
}

static void lower(mz_incumbent *incumbent, bool certain, int64_t bound, const char *bound_by) {
    _Atomic int64_t *held = certain ? &incumbent->bound : &incumbent->likely_bound;
    pthread_mutex_lock(&incumbent->lock);
    MZ_INVARIANT(!certain || bound >= incumbent->value, "no bound is below a clique");
    if (bound < *held) {
        *held = bound;
        *(certain ? &incumbent->bound_by : &incumbent->likely_by) = bound_by;
    }
    if (!incumbent->whole)
        mz_run_show_bound(incumbent->run, (double)mz_incumbent_likely_bound(incumbent));
    pthread_mutex_unlock(&incumbent->lock);
    if (incumbent->whole && bound == *held)
        lower(incumbent->whole, certain, incumbent->bound_beside + bound, bound_by);
}

void mz_incumbent_tighten(mz_incumbent *incumbent, int64_t bound, const char *bound_by) {
    lower(incumbent, /*certain=*/true, bound, bound_by);
}

void mz_incumbent_suggest_bound(mz_incumbent *incumbent, int64_t bound, const char *bound_by) {
    lower(incumbent, /*certain=*/false, bound, bound_by);
}

double mz_incumbent_mean_weight(mz_incumbent *incumbent) {
    pthread_mutex_lock(&incumbent->lock);
    const double mean = (double)incumbent->value / MZ_MAX(incumbent->size, 1);
    pthread_mutex_unlock(&incumbent->lock);
    return MZ_MAX(mean, 1);
}
