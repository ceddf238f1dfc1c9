/* Descents and walks, as starts for the engines; see clique/methods.h. */
#include "clique/clique.h"
#include "clique/list/top.h"
#include "clique/methods.h"
#include "cpu/rounding.h"
#include "verify/verify.h"

#include <math.h>
#include <string.h>

/* Lengths of walks, in moves a vertex. Those of one style begin short, so that every style is tried
 * early, and double. Uniform ones are long enough to find the best value about as often as they
 * miss it, or else --repeats would end on the second best. */
enum { FIRST_WALK = 8, LONGEST_WALK = 512, UNIFORM_WALK = 64 };

/* The rounds of a GPU's batch last as long as its slowest descent, which a walk makes needless. A
 * uniform walk is so long that a rough point serves it as well. */
enum { GPU_EVALUATIONS = 96, GPU_EVALUATIONS_OF_UNIFORM = 32 };

/* Descents without walks come in requests of at least so many, which share their products. */
enum { SHARED_DESCENTS = 32 };

/* A walk reaches in its first few moves what a descent would give it, so on a core the walks of one
 * style have none. A GPU has descents cheaply beside its walks, but they keep a graph waiting, so
 * its later uniform starts do without. */
static mz_form form_of(const mz_options *options, mz_order order) {
    const bool named = options->method != MZ_METHOD_AUTO && options->method != MZ_METHOD_EXACT;
    const bool is_repeat = order.variant == MZ_UNIFORM_STARTS && order.number && !options->starts;
    const bool descends = order.on_gpu ? !is_repeat : order.variant >= MZ_DESCENTS;
    return named || descends || options->no_polish ? mz_form_for(options) : MZ_NO_DESCENT;
}

static mz_code make_task(void *problem, mz_order order, const mz_task **made, mz_error *error) {
    mz_clique_part *part = problem;
    const bool descends = !order.on_gpu && form_of(part->options, order) != MZ_NO_DESCENT;
    mz_task *task = descends ? &part->walks.descending : &part->walks.plain;
    mz_code code = MZ_OK;
    MZ_TRY(mz_part_need_matrix(part, error));
    pthread_mutex_lock(&part->lock);
    if (part->instance.graph && !task->graph.rows) {
        mz_task fresh = mz_task_without_layouts(part->matrix);
        if (descends)
            code = mz_task_for_graph(&fresh, part->matrix, &part->pool, error);
        if (code == MZ_OK)
            *task = fresh;
    }
    *made = task->graph.rows ? task : NULL;
    pthread_mutex_unlock(&part->lock);
    return code;
}

/* In moves a vertex. */
static int length_of(mz_order order) {
    return MZ_MIN(FIRST_WALK << MZ_MIN(order.number, 16), LONGEST_WALK);
}

static int64_t moves_of(const mz_options *options, mz_order order, int64_t n) {
    if (options->no_polish || options->walk_moves)
        return options->no_polish ? 0 : options->walk_moves;
    if (order.variant == MZ_UNIFORM_STARTS)
        return n * UNIFORM_WALK;
    return order.variant == MZ_DESCENTS ? n / 2 : n * length_of(order);
}

static unsigned styles_of(const mz_options *options, mz_order order) {
    if (order.variant == MZ_UNIFORM_STARTS)
        return mz_allowed_styles(options);
    return 1U << (order.variant == MZ_DESCENTS ? MZ_STYLE_DROP : order.variant);
}

/* On a core. Its first walk is alone, since that is often the last. Without a budget to share among
 * threads, a longer request lets each walk that ends have a successor at once. */
static int fewest_starts(const mz_options *options, mz_order order) {
    const int descents = order.variant == MZ_DESCENTS ? length_of(order) / 4 : 1;
    if (options->batch || (options->no_polish && options->repeats))
        return descents;
    if (options->no_polish)
        return MZ_MAX(descents, SHARED_DESCENTS);
    if (options->repeats && !options->starts)
        return MZ_FEW_STARTS;
    return MZ_MAX(descents, order.number ? MZ_WALKS_ON_A_CORE : 1);
}

static mz_request plan(void *problem, mz_order order) {
    mz_clique_part *part = problem;
    const mz_options *options = part->options;
    const int count = MZ_MAX(order.count, order.on_gpu ? 1 : fewest_starts(options, order));
    const bool capped = order.on_gpu && options->method == MZ_METHOD_AUTO && !options->no_polish;
    mz_request request = mz_claim_starts(&part->walks.next_start, count, options->starts, options);
    request.form = form_of(options, order);
    request.styles = styles_of(options, order);
    request.moves = (int)moves_of(options, order, part->matrix.n);
    request.goal = mz_incumbent_goal(part->incumbent);
    if (capped)
        request.evaluations =
            order.variant == MZ_UNIFORM_STARTS ? GPU_EVALUATIONS_OF_UNIFORM : GPU_EVALUATIONS;
    return request;
}

static bool wants(void *problem, uint64_t start) {
    const mz_clique_part *part = problem;
    return !mz_incumbent_settled(part->incumbent, (int64_t)start - part->options->first_start);
}

/* At the rate at which starts have ended on the value so far, by the rule of succession. */
static int needed(void *problem) {
    const mz_clique_part *part = problem;
    const double repeats = (double)part->incumbent->finished_repeats;
    const double missing = (double)part->options->repeats - repeats;
    const double starts = missing * ((double)part->incumbent->run->starts + 1) / (repeats + 1);
    return part->options->repeats ? (int)fmax(1, fmin(ceil(starts), INT32_MAX)) : 0;
}

int64_t mz_first_walk_moves(const mz_graph *graph, const mz_options *options) {
    const mz_order first = {options->repeats || options->starts ? MZ_UNIFORM_STARTS
                                                                : MZ_STYLE_DROP};
    return moves_of(options, first, graph->n);
}

/* What one device needs to take outcomes. */
typedef struct taker {
    mz_clique_part *part;
    int *vertices;
    uint64_t *sets; /* two rows */
} taker;

static taker *taker_in(mz_scratch *scratch, mz_clique_part *part) {
    if (scratch->data)
        return scratch->data;
    taker made = {part};
    MZ_ALLOC(&scratch->pool, made.vertices, mz_round_up(part->matrix.n, 64));
    MZ_ALLOC(&scratch->pool, made.sets, 2 * part->matrix.words);
    taker *self = mz_pool_alloc(&scratch->pool, 1, sizeof *self);
    if (scratch->pool.failed)
        return NULL;
    *self = made;
    scratch->data = self;
    return self;
}

static mz_code refute_value(mz_error *error) {
    return mz_fail(error, MZ_ERROR_REFUTED, "its clique does not have the value that it claims");
}

/* Whatever counts as a repeat is verified, like the incumbent itself. */
static mz_code offer(taker *self, const mz_outcome *outcome, mz_error *error) {
    mz_clique_part *part = self->part;
    const mz_options *options = part->options;
    const int64_t goal = mz_incumbent_goal(part->incumbent);
    const int64_t rank =
        options->starts ? (int64_t)outcome->start - options->first_start : MZ_RANK_FIRST;
    if (outcome->value < MZ_MIN(part->incumbent->value, goal))
        return MZ_OK;
    if (mz_set_weight(&part->matrix, outcome->clique) != outcome->value)
        return refute_value(error);
    const mz_form form = outcome->by_walk ? MZ_NO_DESCENT : mz_form_for(options);
    MZ_TRY(mz_offer_clique(&part->instance, outcome->clique, self->vertices, rank,
                           mz_form_name(form), error));
    mz_incumbent_count_repeat(part->incumbent, outcome->value, outcome->improved,
                              outcome->finished);
    if (outcome->value >= goal)
        part->walks.ended_search = true;
    return MZ_OK;
}

static mz_code offer_in_order(const mz_outcome *outcome, void *data, mz_error *error) {
    taker *self = data;
    if (mz_incumbent_satisfied(self->part->incumbent))
        return MZ_OK;
    self->part->walks.starts_in_order++;
    return offer(self, outcome, error);
}

/* A walk may end with room for a tabu vertex. The result will be maximal, so what is counted
 * towards its repeats must be too. */
static mz_code take_repeat(taker *self, mz_outcome outcome, mz_error *error) {
    const mz_conflicts *graph = &self->part->matrix;
    const mz_options *options = self->part->options;
    const size_t words = mz_words_for(graph->n);
    uint64_t *clique = memcpy(self->sets, outcome.clique, words * sizeof *clique);
    if (mz_next_bit(clique, words, graph->n) >= 0 || mz_set_weight(graph, clique) != outcome.value)
        return refute_value(error);
    mz_extend_clique(graph, clique, clique + graph->words);
    outcome.clique = clique;
    outcome.value = mz_set_weight(graph, clique);
    if (!options->starts)
        return offer(self, &outcome, error);
    return mz_start_order_add(&self->part->walks.in_order,
                              (int64_t)outcome.start - options->first_start, &outcome, words,
                              offer_in_order, self, error);
}

static mz_code offer_to_top(const taker *self, const mz_outcome *outcome, mz_error *error) {
    const mz_incumbent *incumbent = self->part->incumbent;
    if (!incumbent->top || outcome->value < incumbent->top->least_value)
        return MZ_OK;
    const int size = mz_list_originals(&self->part->instance, outcome->clique, self->vertices);
    mz_sort_vertices(self->vertices, size);
    MZ_TRY(mz_verify_clique(incumbent->graph, incumbent->complement, self->vertices, size, error));
    mz_top_offer(incumbent->top, self->vertices, size, /*maximal=*/false);
    return MZ_OK;
}

static mz_code take(void *problem, const mz_outcome *outcome, mz_scratch *scratch,
                    mz_report *report, mz_error *error) {
    mz_clique_part *part = problem;
    const mz_options *options = part->options;
    taker *self = taker_in(scratch, part);
    if (!self)
        return mz_out_of_memory(error);
    if (outcome->improved)
        mz_report_value(report, (double)outcome->value);
    if (options->repeats && outcome->finished)
        MZ_TRY(take_repeat(self, *outcome, error));
    else if (!options->repeats || !options->starts)
        MZ_TRY(offer(self, outcome, error));
    return outcome->finished ? offer_to_top(self, outcome, error) : MZ_OK;
}

const mz_starts MZ_WALKS = {make_task, plan, take, wants, needed};

void mz_walks_end(mz_clique_part *part) {
    mz_walks *self = &part->walks;
    if (self->starts_in_order)
        part->incumbent->run->starts = self->starts_in_order;
    else if (self->ended_search)
        mz_incumbent_count_starts(part->incumbent);
    mz_start_order_free(&self->in_order);
}
