/* Which methods apply to a graph, how far each is trusted, and what it costs to begin. */
#include "clique/methods.h"

#include "relax/splitting.h"

#include <math.h>

/* Beyond this, lists beside a matrix would take more than 64 MB. */
enum { MOST_LISTED_ARCS = 1 << 24 };

/* A walk's move costs a whole row, and a search on lists only the degree. At this density of
 * conflicts they are level, and above it the reductions all but never apply. */
static const double LEVEL_DENSITY = 0.05;

/* In conflicts: what a move on lists costs beside them. On a small graph a row is cheaper. */
static const double MOVE_OVERHEAD = 8;

/* Up to this many conflicts a vertex, local exchanges, cores and the LP's cuts have a hold. */
static const double FEW_CONFLICTS = 24;

/* Above these orders, the tree of branch and reduce has no end, and an iteration of θ' takes so
 * much of a usual run that it cannot converge. */
static const double ORDER_TO_REDUCE = 1000, ORDER_OF_THETA = 1100;

/* Above these, one solve of the LP takes seconds, and GLPK and CaDiCaL take hundreds of megabytes.
 */
static const double ORDER_OF_LP = 4000, ARCS_OF_SOLVERS = 1 << 20;

/* In vertices. */
static const double NARROW_GAP = 4;

/* Counted work. A first pass reads each arc of the lists, or each entry of the matrix. */
static const double WORK_AN_ARC = 16, WORK_AN_ENTRY = 2;

/* Counted work. It proves most small graphs, in about the time of starting the threads. */
enum { BRIEF_PROOF = 300000 };

/* Counted work. A proof on sparse edges nearly always ends within it, before a matrix is made. */
enum { PROOF_AN_EDGE = 100 };

/* 1 for a ratio well below 1, and next to 0 well above: no method comes or goes at one size. */
static double fading(double ratio) {
    return 1 / (1 + ratio * ratio * ratio);
}

static double density_of(const mz_graph *graph, bool complement) {
    const double n = graph->n;
    return (double)mz_conflict_count(graph, complement) / (n * n + 1);
}

bool mz_suits_walks(const mz_graph *graph, bool complement) {
    return density_of(graph, complement) >= LEVEL_DENSITY;
}

static double lists_advantage(const mz_clique_part *part) {
    const double n = part->n;
    return fading(((double)part->arcs / n + MOVE_OVERHEAD) / (LEVEL_DENSITY * n));
}

static double sparseness(const mz_clique_part *part) {
    return fading((double)part->arcs / (FEW_CONFLICTS * part->n));
}

static bool has_lists(const mz_clique_part *part) {
    return part->shape == MZ_SPARSE_CONFLICTS ||
           (part->shape == MZ_FITS_MATRIX && part->arcs <= MOST_LISTED_ARCS);
}

/* A named method must search the graph whole. So must a proof, if it has any hope. */
mz_shape mz_shape_of(const mz_graph *graph, const mz_options *options, bool complement) {
    const bool named = !mz_uses_portfolio(options), small = graph->n <= MZ_LARGEST_MATRIX;
    if (graph->rows)
        return MZ_FITS_MATRIX;
    if (!complement)
        return named && small ? MZ_FITS_MATRIX : MZ_SPARSE_EDGES;
    const bool provable =
        mz_must_prove(options) && graph->n <= MZ_MAX_DENSE && mz_suits_walks(graph, complement);
    return named || small || provable ? MZ_FITS_MATRIX : MZ_SPARSE_CONFLICTS;
}

bool mz_suits_reduction(const mz_clique_part *part) {
    const mz_graph *graph = part->incumbent->graph;
    const bool complement = part->incumbent->complement;
    if (part->role != MZ_WHOLE_GRAPH || !mz_uses_portfolio(part->options) || !has_lists(part))
        return false;
    if (!graph->rows)
        return true;
    return part->options->prover == MZ_PROVER_ALL &&
           (!mz_suits_walks(graph, complement) || mz_conflicts_fall_apart(graph, complement));
}

/* ---- Steps ------------------------------------------------------------------------------ */

static bool may_use(const mz_clique_part *part, int prover) {
    const mz_options *options = part->options;
    const bool allowed = options->prover == MZ_PROVER_ALL || options->prover == prover ||
                         prover == MZ_PROVER_PARTITION;
    return allowed && (mz_uses_portfolio(options) || mz_must_prove(options));
}

static double attempt_floor(const void *problem, int variant) {
    const mz_clique_part *part = problem;
    const bool is_quick = part->shape == MZ_SPARSE_EDGES || part->n <= MZ_SMALL_ORDER;
    return is_quick && mz_uses_portfolio(part->options) && may_use(part, variant);
}

/* A component that a brief visit leaves may be merged with the rest, so it gets longer. */
static mz_code attempt(void *problem, mz_turn *turn, mz_error *error) {
    (void)turn;
    mz_clique_part *part = problem;
    int64_t work =
        part->role == MZ_BRIEF_VISIT ? (int64_t)(BRIEF_PROOF / MZ_LONG_SHOT) : BRIEF_PROOF;
    if (part->shape == MZ_SPARSE_EDGES)
        work += PROOF_AN_EDGE * (part->incumbent->graph->edges + part->n);
    return mz_attempt_proof(part, work, error);
}

static double reduction_floor(const void *part, int variant) {
    (void)variant;
    return mz_suits_reduction(part);
}

static mz_code reduce(void *problem, mz_turn *turn, mz_error *error) {
    mz_clique_part *part = problem;
    MZ_TRY(mz_part_need_lists(part, error));
    MZ_TRY(mz_reduce(&part->lists.conflicts, part->incumbent->weights,
                     (mz_reduction_plan){.rules = MZ_ALL_RULES}, turn->run, &part->reduction,
                     error));
    return mz_part_take_kernel(part, error);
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

static double trust_in(const mz_clique_part *part, int strategy) {
    const bool whole_matrix = part->shape == MZ_FITS_MATRIX, weighted = part->incumbent->weights;
    switch (strategy) {
    case MZ_STRATEGY_ITERATED:
        return has_lists(part) * lists_advantage(part) * sparseness(part);
    case MZ_STRATEGY_ANNEALING:
        return has_lists(part) * lists_advantage(part) * MZ_FAVOURITE;
    case MZ_STRATEGY_PUSH:
        return (whole_matrix && weighted) * MZ_FAVOURITE;
    case MZ_STRATEGY_CLASSES: /* where it applies, it is many times the best */
        return mz_classes_are_nearly_tight(part) / MZ_LONG_SHOT;
    default:
        return 0;
    }
}

/* Annealing stands in where the chosen strategy does not apply and there are no walks. */
static double host_search_floor(const void *problem, int strategy) {
    const mz_clique_part *part = problem;
    const mz_options *options = part->options;
    const int chosen = chosen_strategy(options);
    const bool stands_in = strategy == MZ_STRATEGY_ANNEALING &&
                           part->shape == MZ_SPARSE_CONFLICTS && chosen != MZ_STRATEGY_ITERATED;
    if (options->starts || options->method == MZ_METHOD_FACTOR)
        return 0;
    if (chosen == strategy || stands_in)
        return trust_in(part, strategy) > 0 ? MZ_FAVOURITE : 0;
    if (chosen != MZ_STRATEGY_ALL || !mz_uses_portfolio(options))
        return 0;
    return trust_in(part, strategy) * (options->repeats ? MZ_LONG_SHOT : 1);
}

/* Repeats mean something only if the starts are alike. Hidden cliques are found by restarts, which
 * do badly until they win. Descents find nothing that a walk does not. */
static double walks_floor(const void *problem, int row) {
    const mz_clique_part *part = problem;
    const mz_options *options = part->options;
    const int chosen = chosen_strategy(options);
    const bool gives_way = chosen != MZ_STRATEGY_CLASSES && trust_in(part, chosen) > 0;
    if (options->starts || !has_walks(part) || gives_way)
        return 0;
    if (options->repeats || row == MZ_UNIFORM_STARTS)
        return options->repeats && row == MZ_UNIFORM_STARTS ? MZ_FAVOURITE : 0;
    if (options->no_polish)
        return row == MZ_DESCENTS;
    const double against_lists = has_lists(part) ? fmax(1 - lists_advantage(part), 1e-6) : 1;
    if (row == MZ_DESCENTS)
        return (options->method != MZ_METHOD_WALK && chosen == MZ_STRATEGY_ALL) * against_lists *
               MZ_LONG_SHOT;
    const double trust = row == MZ_STYLE_DROP || row == MZ_STYLE_RESTART ? MZ_USUAL : MZ_USUAL / 2;
    return (mz_allowed_styles(options) >> row & 1) * against_lists * trust;
}

static double lists_cost(const void *problem) {
    const mz_clique_part *part = problem;
    return WORK_AN_ARC * (double)(part->n + part->arcs);
}

static double matrix_cost(const void *problem) {
    const mz_clique_part *part = problem;
    const double n = part->shape == MZ_FITS_MATRIX ? part->n : MZ_MIN(part->n, MZ_LARGEST_MATRIX);
    return WORK_AN_ENTRY * n * n;
}

/* It is made a word at a time. */
static double walks_cost(const void *part) {
    return matrix_cost(part) / 64;
}

/* ---- Bounds and proofs ------------------------------------------------------------------ */

/* From 1 up to MZ_FAVOURITE, as the gap comes down to a few vertices, or to a hundredth. The bound
 * is then likely right, and exact searches will find what meets it where relaxations cannot. */
static double tightness(const mz_clique_part *part) {
    mz_incumbent *incumbent = part->incumbent;
    const double value = (double)incumbent->value, gap = (double)incumbent->bound - value;
    const double narrow = fmax(NARROW_GAP * mz_incumbent_mean_weight(incumbent), value / 100);
    return pow(MZ_FAVOURITE, fading(gap / narrow));
}

/* The first three favourites soon end by themselves. GLPK looks at the clock, and LAPACK rounds by
 * processor, so the relaxations stay out of a budget. */
static double prover_floor(const void *problem, int prover) {
    const mz_clique_part *part = problem;
    const bool matrix = part->shape == MZ_FITS_MATRIX, classes = part->classes.finished;
    const double tight = tightness(part), relaxes = part->options->starts ? 0 : 1 / tight;
    const double fits_solver = fading((double)part->arcs / ARCS_OF_SOLVERS);
    const double trust[MZ_PROVERS] = {
        [MZ_PROVER_PARTITION] = has_lists(part) * MZ_FAVOURITE,
        [MZ_PROVER_EIGENVALUE] = has_lists(part) * relaxes * MZ_FAVOURITE,
        [MZ_PROVER_LP] =
            classes * relaxes * fits_solver * fading(part->n / ORDER_OF_LP) * MZ_FAVOURITE,
        [MZ_PROVER_THETA] = matrix * relaxes * fading(part->n / ORDER_OF_THETA) *
                            fmax(1 - sparseness(part), MZ_LONG_SHOT),
        [MZ_PROVER_BRANCH] = part->shape != MZ_SPARSE_CONFLICTS,
        [MZ_PROVER_CORES] = classes * fits_solver * fmax(sparseness(part) * tight, MZ_LONG_SHOT),
        [MZ_PROVER_REDUCE] = classes * sparseness(part) * fading(part->n / ORDER_TO_REDUCE) * tight,
    };
    if (!may_use(part, prover) || trust[prover] == 0)
        return 0;
    return part->options->prover == prover ? MZ_FAVOURITE : trust[prover];
}

static double partition_cost(const void *part) {
    return WORK_AN_ENTRY * (double)((const mz_clique_part *)part)->arcs;
}

static double branch_cost(const void *problem) {
    const mz_clique_part *part = problem;
    return part->shape == MZ_FITS_MATRIX ? matrix_cost(part) : 0;
}

static double theta_cost(const void *problem) {
    return mz_splitting_beginning_seconds(((const mz_clique_part *)problem)->n) / MZ_WORK_SECONDS;
}

/* ---- The table -------------------------------------------------------------------------- */

// clang-format off
static const mz_method METHODS[] = {
    {"branch",     MZ_STEP,  MZ_ONE_CORE,  attempt_floor,           NULL,        attempt, NULL, MZ_PROVER_BRANCH},
    {"reduction",  MZ_STEP,  MZ_ONE_CORE,  reduction_floor,         NULL,        reduce},
    {"starts",     MZ_STEP,  MZ_EACH_CORE, budgeted_walks_floor,    mz_endless_cost, MZ_STARTS(MZ_WALKS, MZ_UNIFORM_STARTS)},
    {"iterated",   MZ_STEP,  MZ_EACH_CORE, budgeted_iterated_floor, mz_endless_cost, mz_iterate_to_budget},
    {"factor",     MZ_STEP,  MZ_EACH_CORE, mz_named_factor_floor,          mz_endless_cost, MZ_STARTS(MZ_FACTORIZATIONS, true)},

    {"drop",       MZ_VALUE, MZ_EACH_CORE, walks_floor,       walks_cost,  MZ_STARTS(MZ_WALKS, MZ_STYLE_DROP)},
    {"exchange",   MZ_VALUE, MZ_EACH_CORE, walks_floor,       walks_cost,  MZ_STARTS(MZ_WALKS, MZ_STYLE_EXCHANGE)},
    {"roam",       MZ_VALUE, MZ_EACH_CORE, walks_floor,       walks_cost,  MZ_STARTS(MZ_WALKS, MZ_STYLE_ROAM)},
    {"restart",    MZ_VALUE, MZ_EACH_CORE, walks_floor,       walks_cost,  MZ_STARTS(MZ_WALKS, MZ_STYLE_RESTART)},
    {"descents",   MZ_VALUE, MZ_EACH_CORE, walks_floor,       matrix_cost, MZ_STARTS(MZ_WALKS, MZ_DESCENTS)},
    {"starts",     MZ_VALUE, MZ_EACH_CORE, walks_floor,       walks_cost,  MZ_STARTS(MZ_WALKS, MZ_UNIFORM_STARTS)},
    {"factor",     MZ_VALUE, MZ_EACH_CORE, mz_named_factor_floor,    NULL,        MZ_STARTS(MZ_FACTORIZATIONS, false)},
    {"annealing",  MZ_VALUE, MZ_EACH_CORE, host_search_floor, lists_cost,  mz_anneal, mz_release_annealer, MZ_STRATEGY_ANNEALING},
    {"iterated",   MZ_VALUE, MZ_EACH_CORE, host_search_floor, lists_cost,  mz_iterate, mz_release_iterated, MZ_STRATEGY_ITERATED},
    {"classes",    MZ_VALUE, MZ_EACH_CORE, host_search_floor, walks_cost,  mz_advance_specialist, mz_release_specialist, MZ_STRATEGY_CLASSES, .takes_gpu_turns = true},
    {"push",       MZ_VALUE, MZ_EACH_CORE, host_search_floor, walks_cost,  mz_advance_specialist, mz_release_specialist, MZ_STRATEGY_PUSH, .takes_gpu_turns = true},

    {"partition",  MZ_BOUND, MZ_ONE_CORE,  prover_floor, partition_cost, mz_improve_partition, NULL, MZ_PROVER_PARTITION},
    {"branch",     MZ_BOUND, MZ_EACH_CORE, prover_floor, branch_cost, mz_take_branches, mz_release_branches, MZ_PROVER_BRANCH},
    {"cores",      MZ_BOUND, MZ_ONE_CORE,  prover_floor, lists_cost,  MZ_BODY(mz_prove_on_lists, MZ_PROVER_CORES, mz_search_cores)},
    {"reduce",     MZ_BOUND, MZ_ONE_CORE,  prover_floor, lists_cost,  MZ_BODY(mz_prove_on_lists, MZ_PROVER_REDUCE, mz_branch_and_reduce)},
    {"lp",         MZ_BOUND, MZ_ONE_CORE,  prover_floor, lists_cost,  MZ_BODY(mz_prove_on_lists, MZ_PROVER_LP, mz_branch_and_cut)},
    {"theta",      MZ_BOUND, MZ_ONE_CORE,  prover_floor, theta_cost,  MZ_BODY(mz_prove_on_matrix, MZ_PROVER_THETA, mz_tighten_by_theta)},
    {"eigenvalue", MZ_BOUND, MZ_ONE_CORE,  prover_floor, lists_cost,  MZ_BODY(mz_prove_on_lists, MZ_PROVER_EIGENVALUE, mz_bound_by_eigenvalue)},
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

static double lean_of(const mz_clique_part *part) {
    const mz_options *options = part->options;
    if (partition_may_help(part))
        return MZ_FAVOURITE;
    const bool hurried = !isnan(options->target) || options->repeats;
    const bool asks_for_bounds = mz_must_prove(options) || options->prover != MZ_PROVER_ALL;
    return hurried && !asks_for_bounds ? MZ_LONG_SHOT : MZ_USUAL;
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
