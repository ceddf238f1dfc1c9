/* Which methods apply to a graph, how far each is trusted, and what it costs to begin. */
#include "clique/methods.h"

#include "clique/traits.h"
#include "relax/splitting.h"

#include <math.h>

/* Beyond this, the iterated search waits for memory at every step, and annealing does not. */
static const double ORDER_OF_ITERATED = 1 << 17;

/* Above these, one solve of the LP takes seconds, and GLPK and CaDiCaL take hundreds of megabytes.
 */
static const double ORDER_OF_LP = 4000, ARCS_OF_SOLVERS = 1 << 20;

/* Counted work. The lists of a large graph are read at random. */
static const double WORK_AN_ARC = 16;

/* ---- Steps ------------------------------------------------------------------------------ */

static bool may_use(const mz_clique_part *part, int prover) {
    const mz_options *options = part->options;
    const bool allowed = options->prover == MZ_PROVER_ALL || options->prover == prover ||
                         prover == MZ_PROVER_PARTITION;
    return allowed && (mz_uses_portfolio(options) || mz_must_prove(options));
}

bool mz_deserves_attempt(const mz_clique_part *part) {
    const bool is_quick = part->shape == MZ_SPARSE_EDGES || part->n <= MZ_SMALL_ORDER;
    return is_quick && mz_uses_portfolio(part->options) && may_use(part, MZ_PROVER_BRANCH);
}

/* A prover that is named works on a matrix as it is. */
static double reduction_floor(const void *problem, int variant) {
    (void)variant;
    const mz_clique_part *part = problem;
    const mz_graph *graph = part->incumbent->graph;
    const bool complement = part->incumbent->complement;
    if (part->role != MZ_WHOLE_GRAPH || !mz_uses_portfolio(part->options) || !mz_has_lists(part))
        return 0;
    if (!graph->rows)
        return MZ_USUAL;
    return part->options->prover == MZ_PROVER_ALL &&
           (!mz_suits_walks(graph, complement) || mz_conflicts_fall_apart(graph, complement));
}

static bool spends_starts(const mz_clique_part *part) {
    return part->options->starts && part->role != MZ_BRIEF_VISIT;
}

static bool has_walks(const mz_clique_part *part) {
    return part->shape != MZ_SPARSE_CONFLICTS && part->options->method != MZ_METHOD_FACTOR;
}

static double budgeted_walks_floor(const void *part, int variant) {
    (void)variant;
    return spends_starts(part) && has_walks(part);
}

static double budgeted_iterated_floor(const void *problem, int variant) {
    (void)variant;
    const mz_clique_part *part = problem;
    return spends_starts(part) && part->shape == MZ_SPARSE_CONFLICTS;
}

/* ---- Searches --------------------------------------------------------------------------- */

unsigned mz_allowed_styles(const mz_options *options) {
    const int style = options->strategy - MZ_STRATEGY_DROP;
    if (options->strategy == MZ_STRATEGY_ALL)
        return (1U << MZ_STYLES) - 1;
    return 1U << (style < MZ_STYLES ? style : MZ_STYLE_DROP);
}

static int chosen_strategy(const mz_options *options) {
    return options->strategy == MZ_STRATEGY_WEIGHTING ? MZ_STRATEGY_ANNEALING : options->strategy;
}

/* A host search has its trust beside the others, and all the time if the options name it. */
static double as_search(const mz_clique_part *part, int strategy, double trust) {
    const mz_options *options = part->options;
    if (options->starts || options->method == MZ_METHOD_FACTOR || trust == 0)
        return 0;
    if (chosen_strategy(options) == strategy)
        return MZ_FAVOURITE;
    if (options->strategy != MZ_STRATEGY_ALL || !mz_uses_portfolio(options))
        return 0;
    return options->repeats ? trust * MZ_LONG_SHOT : trust;
}

/* Whether a search needs prices, and they can come in time. On sparse conflicts the cover's sample
 * is quick, and likely to succeed. */
static bool awaits_prices(const mz_clique_part *part) {
    const mz_options *options = part->options;
    const bool is_default = options->strategy == MZ_STRATEGY_ALL && may_use(part, MZ_PROVER_PRICES);
    const bool is_wanted =
        (is_default || options->strategy == MZ_STRATEGY_PRICED) && !options->starts;
    if (!is_wanted || !part->incumbent->weights || part->packing.guiding_prices)
        return false;
    if (part->packing.state == MZ_COVER_SAMPLING)
        return mz_has_lists(part) && mz_conflict_density(part) < MZ_DENSITY_OF_PACKINGS;
    const double cover_seconds = part->packing.work_left * MZ_WORK_SECONDS;
    return mz_is_packing(part) && 2 * cover_seconds < mz_run_seconds_left(part->incumbent->run);
}

/* Where it applies, it is several times the best. It can do without prices until there are some. */
static double priced_floor(const void *problem, int strategy) {
    const mz_clique_part *part = problem;
    const bool named = part->options->strategy == strategy;
    const bool applies =
        part->incumbent->weights && (named ? mz_has_lists(part) : mz_is_packing(part));
    return as_search(part, strategy, applies * MZ_FAVOURITE / MZ_LONG_SHOT);
}

/* It stands in where there are no walks, for a chosen strategy that needs them. */
static double annealing_floor(const void *problem, int strategy) {
    const mz_clique_part *part = problem;
    const int chosen = chosen_strategy(part->options);
    const bool is_replaced = chosen == MZ_STRATEGY_ITERATED ||
                             (chosen == MZ_STRATEGY_PRICED && part->incumbent->weights);
    if (part->shape == MZ_SPARSE_CONFLICTS && !is_replaced)
        return as_search(part, chosen, MZ_FAVOURITE);
    return as_search(part, strategy, mz_has_lists(part) * mz_lists_advantage(part) * MZ_FAVOURITE);
}

static double iterated_floor(const void *problem, int strategy) {
    const mz_clique_part *part = problem;
    const double fitness = mz_sparseness(part) * mz_fading(part->n / ORDER_OF_ITERATED);
    return as_search(part, strategy, mz_has_lists(part) * mz_lists_advantage(part) * fitness);
}

/* Like a walk's, its move costs a whole row. */
static double push_floor(const void *problem, int strategy) {
    const mz_clique_part *part = problem;
    const bool applies = part->shape == MZ_FITS_MATRIX && part->incumbent->weights;
    return as_search(part, strategy, applies * mz_rows_advantage(part) * 2 * MZ_FAVOURITE);
}

/* Where it applies, it is many times the best. */
static double classes_floor(const void *part, int strategy) {
    return as_search(part, strategy, mz_classes_are_nearly_tight(part) / MZ_LONG_SHOT);
}

/* The walks give way to a host search that the options name, unless it needs their first value. */
static bool walks_give_way(const mz_clique_part *part) {
    const int chosen = chosen_strategy(part->options);
    if (chosen == MZ_STRATEGY_ALL || chosen == MZ_STRATEGY_CLASSES)
        return false;
    for (int k = 0; k < MZ_CLIQUE_METHODS.count; k++) {
        const mz_method *method = MZ_CLIQUE_METHODS.methods + k;
        if (method->aim == MZ_VALUE && !method->starts && method->variant == chosen)
            return method->floor(part, chosen) > 0;
    }
    return false;
}

/* Hidden cliques are found by restarts, which do badly until they win and so live on their floor.
 */
static const double STYLE_TRUST[MZ_STYLES] = {[MZ_STYLE_DROP] = MZ_USUAL,
                                              [MZ_STYLE_EXCHANGE] = MZ_USUAL / 2,
                                              [MZ_STYLE_ROAM] = MZ_USUAL / 2,
                                              [MZ_STYLE_RESTART] = MZ_USUAL * 2};

/* Repeats mean something only if the starts are alike. Descents find nothing that a walk does not.
 */
static double walks_floor(const void *problem, int row) {
    const mz_clique_part *part = problem;
    const mz_options *options = part->options;
    if (options->starts || !has_walks(part) || walks_give_way(part))
        return 0;
    if (options->repeats || row == MZ_UNIFORM_STARTS)
        return options->repeats && row == MZ_UNIFORM_STARTS ? MZ_FAVOURITE : 0;
    if (options->no_polish)
        return row == MZ_DESCENTS;
    if (row == MZ_DESCENTS) {
        const bool named =
            options->method == MZ_METHOD_WALK || options->strategy != MZ_STRATEGY_ALL;
        return named ? 0 : mz_rows_advantage(part) * MZ_LONG_SHOT;
    }
    return mz_allowed_styles(options) >> row & 1 ? mz_rows_advantage(part) * STYLE_TRUST[row] : 0;
}

static double lists_cost(const void *problem) {
    const mz_clique_part *part = problem;
    return WORK_AN_ARC * (double)(part->n + part->arcs);
}

/* A matrix must first become lists. It has, once the cover's sample is taken. */
static double listing_cost(const void *problem) {
    const mz_clique_part *part = problem;
    const bool is_due = part->incumbent->graph->rows && part->packing.state == MZ_COVER_SAMPLING;
    return is_due ? lists_cost(part) / 4 : part->n;
}

/* A sweep reads the lists of about as many vertices as the set has. */
static double chain_cost(const void *problem) {
    const mz_clique_part *part = problem;
    const double mean_degree = (double)part->arcs / part->n;
    const double size = part->n * log(mean_degree + 2) / (mean_degree + 1);
    return listing_cost(part) + WORK_AN_ARC * (part->n + size * mean_degree);
}

static double matrix_cost(const void *problem) {
    const mz_clique_part *part = problem;
    const double n = part->shape == MZ_FITS_MATRIX ? part->n : MZ_MIN(part->n, MZ_LARGEST_MATRIX);
    return n * n;
}

/* It is made a word at a time. */
static double walks_cost(const void *part) {
    return matrix_cost(part) / 64;
}

/* ---- Bounds and proofs ------------------------------------------------------------------ */

/* A prover has its trust beside the others, and is the favourite if the options name it. */
static double as_prover(const mz_clique_part *part, int prover, double trust) {
    if (!may_use(part, prover) || trust == 0)
        return 0;
    return part->options->prover == prover ? MZ_FAVOURITE : trust;
}

/* From 1 up to MZ_FAVOURITE, as the gap falls below the root of the clique's size. The bound is
 * then likely right, and exact searches will find what meets it where relaxations cannot. */
static double tightness(const mz_clique_part *part) {
    const double value = (double)part->incumbent->value;
    const double gap = (double)part->incumbent->bound - value;
    const double narrow = sqrt((value + 1) * mz_incumbent_mean_weight(part->incumbent));
    return pow(MZ_FAVOURITE, mz_fading(gap / narrow));
}

/* GLPK looks at the clock, and LAPACK rounds by processor, so these stay out of a budget. */
static double as_relaxation(const mz_clique_part *part, int prover, double trust) {
    return part->options->starts ? 0 : as_prover(part, prover, trust / tightness(part));
}

/* On a weighted packing problem, prices far outdo the bounds from classes. Those are then worth
 * their time only where they may lead to a proof. */
static double need_for_classes(const mz_clique_part *part) {
    const bool is_outdone = part->incumbent->weights && mz_is_packing(part);
    return is_outdone ? mz_fading((double)part->arcs / ARCS_OF_SOLVERS) : 1;
}

/* The next four are favourites, since they soon end by themselves. */
static double partition_floor(const void *part, int prover) {
    const double need = need_for_classes(part) * fmax(1 - mz_thinness(part), MZ_LONG_SHOT);
    return as_prover(part, prover, mz_has_lists(part) * need * MZ_FAVOURITE);
}

/* A search waits for them, so until then they come before the other bounds. */
static double prices_floor(const void *problem, int prover) {
    const mz_clique_part *part = problem;
    const double hope =
        mz_is_packing(part) ? 1 : mz_fading(mz_conflict_density(part) / MZ_DENSITY_OF_PACKINGS);
    const double urgency = awaits_prices(part) ? 1 / MZ_LONG_SHOT : 1;
    const double trust = mz_has_lists(part) * hope * urgency * MZ_FAVOURITE;
    if (part->options->strategy == MZ_STRATEGY_PRICED && !part->options->starts)
        return trust;
    return as_relaxation(part, prover, trust);
}

static double eigenvalue_floor(const void *part, int prover) {
    return as_relaxation(part, prover, mz_has_lists(part) * MZ_FAVOURITE);
}

static double fitness_for_solvers(const mz_clique_part *part) {
    return part->classes.finished * mz_fading((double)part->arcs / ARCS_OF_SOLVERS);
}

static double lp_floor(const void *problem, int prover) {
    const mz_clique_part *part = problem;
    const double trust =
        fitness_for_solvers(part) * mz_fading(part->n / ORDER_OF_LP) * MZ_FAVOURITE;
    return as_relaxation(part, prover, trust);
}

static double smallness(const mz_clique_part *part) {
    return mz_fading((double)part->n / MZ_LARGE_ORDER);
}

/* On sparse conflicts the LP comes as far, and much sooner. */
static double theta_floor(const void *problem, int prover) {
    const mz_clique_part *part = problem;
    const double trust = smallness(part) * fmax(1 - mz_sparseness(part), MZ_LONG_SHOT);
    return as_relaxation(part, prover, part->shape == MZ_FITS_MATRIX ? trust : 0);
}

static double branch_floor(const void *problem, int prover) {
    const mz_clique_part *part = problem;
    return as_prover(part, prover, (part->shape != MZ_SPARSE_CONFLICTS) * need_for_classes(part));
}

static double cores_floor(const void *part, int prover) {
    const double trust = fmax(mz_sparseness(part) * tightness(part), MZ_LONG_SHOT);
    return as_prover(part, prover, fitness_for_solvers(part) * trust);
}

static double reduce_floor(const void *problem, int prover) {
    const mz_clique_part *part = problem;
    const double trust = mz_sparseness(part) * smallness(part) * tightness(part);
    return as_prover(part, prover, part->classes.finished * trust);
}

static double partition_cost(const void *part) {
    return lists_cost(part) / 4;
}

static double branch_cost(const void *problem) {
    const mz_clique_part *part = problem;
    const double share = part->incumbent->weights ? 1 : fmax(1 - mz_thinness(part), MZ_LONG_SHOT);
    return part->shape == MZ_FITS_MATRIX ? share * matrix_cost(part) : 0;
}

/* It shows nothing before its hundred or so products with the conflicts are done. */
static double eigenvalue_cost(const void *problem) {
    const mz_clique_part *part = problem;
    return 128 * ((double)part->arcs + WORK_AN_ARC * part->n);
}

static double theta_cost(const void *problem) {
    return mz_splitting_beginning_seconds(((const mz_clique_part *)problem)->n) / MZ_WORK_SECONDS;
}

/* ---- The table -------------------------------------------------------------------------- */

// clang-format off
static const mz_method METHODS[] = {
    {"reduction",  MZ_STEP,  MZ_ONE_CORE,  reduction_floor,         NULL,            mz_reduce_part},
    {"starts",     MZ_STEP,  MZ_EACH_CORE, budgeted_walks_floor,    mz_endless_cost, MZ_STARTS(MZ_WALKS, MZ_UNIFORM_STARTS)},
    {"iterated",   MZ_STEP,  MZ_EACH_CORE, budgeted_iterated_floor, mz_endless_cost, mz_iterate_to_budget},
    {"factor",     MZ_STEP,  MZ_EACH_CORE, mz_named_factor_floor,   mz_endless_cost, MZ_STARTS(MZ_FACTORIZATIONS, true)},

    {"drop",       MZ_VALUE, MZ_EACH_CORE, walks_floor,             walks_cost,      MZ_STARTS(MZ_WALKS, MZ_STYLE_DROP)},
    {"exchange",   MZ_VALUE, MZ_EACH_CORE, walks_floor,             walks_cost,      MZ_STARTS(MZ_WALKS, MZ_STYLE_EXCHANGE)},
    {"roam",       MZ_VALUE, MZ_EACH_CORE, walks_floor,             walks_cost,      MZ_STARTS(MZ_WALKS, MZ_STYLE_ROAM)},
    {"restart",    MZ_VALUE, MZ_EACH_CORE, walks_floor,             walks_cost,      MZ_STARTS(MZ_WALKS, MZ_STYLE_RESTART)},
    {"descents",   MZ_VALUE, MZ_EACH_CORE, walks_floor,             matrix_cost,     MZ_STARTS(MZ_WALKS, MZ_DESCENTS)},
    {"starts",     MZ_VALUE, MZ_EACH_CORE, walks_floor,             walks_cost,      MZ_STARTS(MZ_WALKS, MZ_UNIFORM_STARTS)},
    {"factor",     MZ_VALUE, MZ_EACH_CORE, mz_named_factor_floor,   NULL,            MZ_STARTS(MZ_FACTORIZATIONS, false)},
    {"annealing",  MZ_VALUE, MZ_EACH_CORE, annealing_floor,         chain_cost,      mz_anneal, mz_release_annealer, MZ_STRATEGY_ANNEALING},
    {"priced",     MZ_VALUE, MZ_EACH_CORE, priced_floor,            chain_cost,      mz_anneal, mz_release_annealer, MZ_STRATEGY_PRICED},
    {"iterated",   MZ_VALUE, MZ_EACH_CORE, iterated_floor,          lists_cost,      mz_iterate, mz_release_iterated, MZ_STRATEGY_ITERATED},
    {"classes",    MZ_VALUE, MZ_EACH_CORE, classes_floor,           walks_cost,      mz_advance_specialist, mz_release_specialist, MZ_STRATEGY_CLASSES, .takes_gpu_turns = true},
    {"push",       MZ_VALUE, MZ_EACH_CORE, push_floor,              walks_cost,      mz_advance_specialist, mz_release_specialist, MZ_STRATEGY_PUSH, .takes_gpu_turns = true},

    {"partition",  MZ_BOUND, MZ_ONE_CORE,  partition_floor,         partition_cost,  mz_improve_partition, NULL, MZ_PROVER_PARTITION},
    {"prices",     MZ_BOUND, MZ_ONE_CORE,  prices_floor,            listing_cost,    mz_price_cliques, NULL, MZ_PROVER_PRICES},
    {"branch",     MZ_BOUND, MZ_EACH_CORE, branch_floor,            branch_cost,     mz_take_branches, mz_release_branches, MZ_PROVER_BRANCH},
    {"cores",      MZ_BOUND, MZ_ONE_CORE,  cores_floor,             lists_cost,      MZ_BODY(mz_prove_on_lists, MZ_PROVER_CORES, mz_search_cores)},
    {"reduce",     MZ_BOUND, MZ_ONE_CORE,  reduce_floor,            lists_cost,      MZ_BODY(mz_prove_on_lists, MZ_PROVER_REDUCE, mz_branch_and_reduce)},
    {"lp",         MZ_BOUND, MZ_ONE_CORE,  lp_floor,                lists_cost,      MZ_BODY(mz_prove_on_lists, MZ_PROVER_LP, mz_branch_and_cut)},
    {"theta",      MZ_BOUND, MZ_ONE_CORE,  theta_floor,             theta_cost,      MZ_BODY(mz_prove_on_matrix, MZ_PROVER_THETA, mz_tighten_by_theta)},
    {"eigenvalue", MZ_BOUND, MZ_ONE_CORE,  eigenvalue_floor,        eigenvalue_cost, MZ_BODY(mz_prove_on_lists, MZ_PROVER_EIGENVALUE, mz_bound_by_eigenvalue)},
};
// clang-format on

static bool is_done(const void *problem) {
    const mz_clique_part *part = problem;
    const mz_incumbent *whole = part->incumbent->whole;
    return part->has_kernel || mz_incumbent_satisfied(part->incumbent) ||
           (whole && mz_incumbent_satisfied(whole));
}

/* If classes of the size seen so far would come to about the incumbent's number, the partition
 * leads to the walk over classes, and so is as good as a search. */
static bool partition_may_help(const mz_clique_part *part) {
    const double covered = (double)part->classes.largest * (double)part->incumbent->value;
    return part->shape == MZ_FITS_MATRIX && !part->classes.first && !part->incumbent->weights &&
           fabs(covered / part->n - 1) < 1 / MZ_FAVOURITE;
}

/* Under a target only the value counts. But on a sparse graph with a tight bound, the exact
 * searches are the likeliest to find it. */
static double lean_of(const mz_clique_part *part) {
    const mz_options *options = part->options;
    if (partition_may_help(part))
        return MZ_FAVOURITE;
    if (awaits_prices(part)) /* they do the more for a search, the larger the cliques are */
        return pow(MZ_FAVOURITE, 2 - 2 * mz_sparseness(part));
    const double exact_promise = pow(tightness(part), mz_sparseness(part));
    if (mz_must_prove(options))
        return exact_promise;
    if (options->prover != MZ_PROVER_ALL || (isnan(options->target) && !options->repeats))
        return MZ_USUAL;
    return options->repeats ? MZ_LONG_SHOT : MZ_LONG_SHOT * exact_promise * exact_promise;
}

static mz_standing standing(const void *problem) {
    const mz_clique_part *part = problem;
    mz_incumbent *incumbent = part->incumbent;
    const double value = (double)incumbent->value;
    return (mz_standing){.value = value,
                         .bound = (double)mz_incumbent_likely_bound(incumbent),
                         .lean = lean_of(part),
                         .must_prove = mz_must_prove(part->options)};
}

const mz_table MZ_CLIQUE_METHODS = {METHODS, MZ_COUNT(METHODS), is_done, standing};
