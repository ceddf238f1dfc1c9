#include "clique/search/search.h"

#include "base/threads.h"
#include "clique/list/top.h"
#include "cpu/rounding.h"
#include "multistart/workers.h"
#include "verify/verify.h"

#include <string.h>

/* The arms of the portfolio: one for each style of walk, many descents with brief walks, starts of
 * one length with the styles in turn, and then the strategies. */
enum { ARM_DESCENTS = MZ_STYLES, ARM_UNIFORM, ARM_STRATEGIES };

/* Lengths of walks, in moves a vertex. The portfolio's begin short, so that every arm is tried
 * early, and double. Uniform ones are long enough to find the best value about as often as they
 * miss it, or else --repeats would end on the second best. */
enum { FIRST_WALK = 8, LONGEST_WALK = 512, UNIFORM_WALK = 64 };

/* A style that has come to the best value this often would have passed it by now if it could. What
 * is better is then hidden, and the styles return to their least shares. */
enum { WALK_PATIENCE = 30 };

/* The rounds of a GPU's batch last as long as its slowest descent, which a walk makes needless. */
enum { GPU_EVALUATIONS = 96 };

/* Descents without walks come in requests of at least so many, which share their products. */
enum { SHARED_DESCENTS = 32 };

/* A strategy's turns last about as long as the walks' do. */
static const double SECONDS_A_MOVE = 6e-8, LONGEST_TURN = 0.05;

static int list_originals(const mz_clique_instance *instance, const uint64_t *clique,
                          int *vertices) {
    const int size = mz_list_bits(clique, mz_words_for(instance->graph->n), vertices);
    for (int k = 0; k < size && instance->original; k++)
        vertices[k] = vertices[k] < instance->graph->n ? instance->original[vertices[k]] : -1;
    return size;
}

mz_code mz_offer_clique(const mz_clique_instance *instance, const uint64_t *clique, int *vertices,
                        int64_t rank, const char *found_by, mz_error *error) {
    return mz_incumbent_offer(instance->incumbent, vertices,
                              list_originals(instance, clique, vertices), rank, found_by, error);
}

bool mz_strategy_allowed(const mz_options *options, mz_strategy_choice choice) {
    return options->strategy == MZ_STRATEGY_ALL || options->strategy == (int)choice;
}

/* The option "strategy" lists the styles in their order. If it names a host strategy, one style
 * stays, for a GPU, a budget of starts, and the time until that strategy applies. */
static unsigned allowed_styles(const mz_options *options) {
    const int style = options->strategy - MZ_STRATEGY_DROP;
    return options->strategy == MZ_STRATEGY_ALL ? (1U << MZ_STYLES) - 1
                                                : 1U << (style < MZ_STYLES ? style : MZ_STYLE_DROP);
}

/* A budget of work has one arm, so that the clock has no say in the answer. So have repeats, which
 * mean something only if the starts are alike. */
static mz_portfolio portfolio_for(const mz_clique_search *search, int strategies) {
    static const double LEAST_SHARES[] = {[MZ_STYLE_DROP] = 3,
                                          [MZ_STYLE_EXCHANGE] = 2,
                                          [MZ_STYLE_ROAM] = 1.5,
                                          [MZ_STYLE_RESTART] = 3.5};
    static const double DESCENTS_SHARE = 0.2, UNIFORM_SHARE = 200, WALKS_DENSITY = 0.05,
                        DESCENTS_DELAY = 2e-7;
    const mz_options *options = search->instance->incumbent->run->options;
    mz_portfolio portfolio = {.lock = PTHREAD_MUTEX_INITIALIZER};
    for (int k = 0; k < strategies; k++)
        portfolio.arms[ARM_STRATEGIES + k].least_share =
            search->strategies[k].applies ? 0 : search->strategies[k].least_share;
    const bool alone =
        options->strategy != MZ_STRATEGY_ALL && strategies && !search->strategies->applies;
    if (!search->instance->graph || alone)
        return portfolio;
    if (options->starts || options->repeats) {
        portfolio.arms[ARM_UNIFORM].least_share = UNIFORM_SHARE;
        return portfolio;
    }
    /* A walk's move costs a whole row, so beside searches on lists its share falls with the
     * density. */
    const mz_incumbent *incumbent = search->instance->incumbent;
    const double n = incumbent->graph->n,
                 density =
                     (double)mz_conflict_count(incumbent->graph, incumbent->complement) / (n * n);
    const double walks_factor = strategies ? fmax(0.02, fmin(density / WALKS_DENSITY, 1)) : 1;
    for (int style = 0; style < MZ_STYLES; style++)
        if (allowed_styles(options) >> style & 1)
            portfolio.arms[style].least_share =
                options->no_polish ? 0 : LEAST_SHARES[style] * walks_factor;
    for (int arm = 0; arm <= ARM_DESCENTS; arm++)
        portfolio.arms[arm].patience = WALK_PATIENCE;
    if (options->no_polish ||
        (options->method != MZ_METHOD_WALK && options->strategy == MZ_STRATEGY_ALL))
        portfolio.arms[ARM_DESCENTS].least_share = DESCENTS_SHARE * walks_factor;
    /* Their first turn is long, so they wait until their share has earned it. */
    if (options->method == MZ_METHOD_AUTO || options->method == MZ_METHOD_EXACT)
        portfolio.arms[ARM_DESCENTS].weighted_seconds = DESCENTS_DELAY * n * n;
    return portfolio;
}

mz_code mz_clique_search_begin(mz_clique_search *search, const mz_clique_instance *instance,
                               const mz_strategy *strategies, int count, mz_error *error) {
    *search = (mz_clique_search){.instance = instance,
                                 .strategies = strategies,
                                 .strategy_count = count,
                                 .in_order.lock = PTHREAD_MUTEX_INITIALIZER};
    search->cpu_portfolio = portfolio_for(search, count);
    search->gpu_portfolio = portfolio_for(search, 0);
    return instance->graph
               ? mz_task_for_graph(&search->task, *instance->graph, &search->pool, error)
               : MZ_OK;
}

void mz_clique_search_end(mz_clique_search *search) {
    mz_incumbent *incumbent = search->instance->incumbent;
    if (search->starts_in_order)
        incumbent->run->starts = search->starts_in_order;
    else if (search->instance->graph)
        mz_incumbent_count_starts(incumbent);
    mz_start_order_free(&search->in_order);
    mz_pool_free(&search->pool);
}

static mz_portfolio *portfolio_of(const mz_clique_worker *worker) {
    return worker->on_gpu ? &worker->search->gpu_portfolio : &worker->search->cpu_portfolio;
}

/* In moves a vertex. */
static int length_of(mz_turn turn) {
    return MZ_MIN(FIRST_WALK << MZ_MIN(turn.number, 16), LONGEST_WALK);
}

static int64_t moves_of(const mz_options *options, mz_turn turn, int64_t n) {
    if (options->no_polish || options->walk_moves)
        return options->no_polish ? 0 : options->walk_moves;
    if (turn.arm == ARM_UNIFORM)
        return n * UNIFORM_WALK;
    return turn.arm == ARM_DESCENTS ? n / 2 : n * length_of(turn);
}

static bool plan(mz_multistart *starts, int count, mz_open_request *open) {
    mz_clique_worker *worker = (mz_clique_worker *)starts;
    const mz_options *options = starts->run->options;
    const mz_turn turn = worker->on_gpu ? mz_portfolio_choose(portfolio_of(worker)) : worker->turn;
    if (turn.arm == ARM_DESCENTS && !worker->on_gpu)
        count = MZ_MAX(count, length_of(turn) / 4);
    if (options->no_polish && !options->repeats && !options->batch && !worker->on_gpu)
        count = MZ_MAX(count, SHARED_DESCENTS);
    const int64_t first = atomic_fetch_add(&worker->search->next_start, count);
    const bool capped = worker->on_gpu && options->method == MZ_METHOD_AUTO && !options->no_polish;
    /* On a core, a walk reaches in its first few moves what a descent would give it. */
    const bool descends = worker->on_gpu || turn.arm >= ARM_DESCENTS ||
                          (options->method != MZ_METHOD_AUTO && options->method != MZ_METHOD_EXACT);
    open->turn = turn;
    open->request = (mz_request){
        .seed = (uint64_t)options->seed,
        .first = (uint64_t)(first + options->first_start),
        .count = (int)(options->starts ? MZ_MAX(0, MZ_MIN(count, options->starts - first)) : count),
        .form = descends ? mz_form_for(options) : MZ_NO_DESCENT,
        .styles = turn.arm == ARM_UNIFORM    ? allowed_styles(options)
                  : turn.arm == ARM_DESCENTS ? 1U << MZ_STYLE_DROP
                                             : 1U << turn.arm,
        .moves = (int)moves_of(options, turn, starts->task->n),
        .goal = mz_incumbent_goal(worker->search->instance->incumbent),
        .evaluations = capped ? GPU_EVALUATIONS : 0};
    return open->request.count > 0;
}

static bool wants(mz_multistart *starts, uint64_t start) {
    return !mz_incumbent_settled(((mz_clique_worker *)starts)->search->instance->incumbent,
                                 (int64_t)start - starts->run->options->first_start);
}

/* Whatever counts as a repeat is verified, like the incumbent itself. */
static mz_code offer(mz_clique_worker *worker, const mz_outcome *outcome, mz_error *error) {
    const mz_clique_instance *instance = worker->search->instance;
    const mz_options *options = worker->starts.run->options;
    const int64_t rank =
        options->starts ? (int64_t)outcome->start - options->first_start : MZ_RANK_FIRST;
    if (outcome->value < MZ_MIN(instance->incumbent->value, mz_incumbent_goal(instance->incumbent)))
        return MZ_OK;
    if (mz_set_weight(instance->graph, outcome->clique) != outcome->value)
        return mz_fail(error, MZ_ERROR_REFUTED,
                       "its clique does not have the value that it claims");
    MZ_TRY(mz_offer_clique(instance, outcome->clique, worker->vertices, rank,
                           mz_form_name(outcome->by_walk ? MZ_NO_DESCENT : mz_form_for(options)),
                           error));
    mz_incumbent_count_repeat(instance->incumbent, outcome->value, outcome->improved,
                              outcome->finished);
    return MZ_OK;
}

static mz_code offer_in_order(const mz_outcome *outcome, void *data, mz_error *error) {
    mz_clique_worker *worker = data;
    if (mz_incumbent_satisfied(worker->search->instance->incumbent))
        return MZ_OK;
    worker->search->starts_in_order++;
    return offer(worker, outcome, error);
}

/* A walk may end with room for a tabu vertex. The result will be maximal, so what is counted
 * towards its repeats must be too. */
static mz_code take_repeat(mz_clique_worker *worker, mz_outcome outcome, mz_error *error) {
    const mz_conflicts *graph = worker->search->instance->graph;
    const mz_options *options = worker->starts.run->options;
    const size_t words = mz_words_for(graph->n);
    uint64_t *clique = memcpy(worker->sets, outcome.clique, words * sizeof *clique);
    if (mz_next_bit(clique, words, graph->n) >= 0 || mz_set_weight(graph, clique) != outcome.value)
        return mz_fail(error, MZ_ERROR_REFUTED,
                       "its clique does not have the value that it claims");
    mz_extend_clique(graph, clique, clique + graph->words);
    outcome.clique = clique;
    outcome.value = mz_set_weight(graph, clique);
    if (!options->starts)
        return offer(worker, &outcome, error);
    return mz_start_order_add(&worker->search->in_order,
                              (int64_t)outcome.start - options->first_start, &outcome, words,
                              offer_in_order, worker, error);
}

static mz_code offer_to_top(const mz_clique_worker *worker, const mz_outcome *outcome,
                            mz_error *error) {
    const mz_incumbent *incumbent = worker->search->instance->incumbent;
    if (!incumbent->top || !outcome->finished || outcome->value < incumbent->top->least_value)
        return MZ_OK;
    const int size = list_originals(worker->search->instance, outcome->clique, worker->vertices);
    mz_sort_vertices(worker->vertices, size);
    MZ_TRY(
        mz_verify_clique(incumbent->graph, incumbent->complement, worker->vertices, size, error));
    mz_top_offer(incumbent->top, worker->vertices, size, /*maximal=*/false);
    return MZ_OK;
}

static mz_code take(mz_multistart *starts, mz_open_request *open, const mz_outcome *outcome,
                    mz_error *error) {
    mz_clique_worker *worker = (mz_clique_worker *)starts;
    const mz_options *options = starts->run->options;
    if (options->repeats && outcome->finished)
        MZ_TRY(take_repeat(worker, *outcome, error));
    else if (!options->repeats || !options->starts)
        MZ_TRY(offer(worker, outcome, error));
    MZ_TRY(offer_to_top(worker, outcome, error));
    if (outcome->finished) {
        open->reward.seconds += outcome->seconds;
        mz_reward_start(&open->reward, outcome->value);
    }
    if (open->unfinished)
        return MZ_OK;
    if (!worker->on_gpu)
        open->reward.seconds = mz_run_seconds(starts->run) - worker->turn_began;
    mz_portfolio_record(portfolio_of(worker), open->turn, open->reward,
                        worker->search->instance->incumbent->value);
    return MZ_OK;
}

static mz_code take_strategy_turn(mz_clique_worker *worker, int strategy, mz_engine *gpu,
                                  double seconds, int64_t *reached, mz_error *error) {
    const mz_strategy *chosen = worker->search->strategies + strategy;
    mz_run *run = worker->starts.run;
    /* Host strategies count their streams from the top, and starts theirs from 0. */
    const int64_t stream =
        run->options->first_start + (int64_t)worker->index * MZ_MAX_ARMS + strategy;
    mz_strategy_turn turn = {.stream = UINT64_MAX - 1 - (uint64_t)stream,
                             .until = mz_run_seconds(run) + seconds,
                             .gpu = gpu};
    MZ_TRY(chosen->take_turn(chosen->shared, worker->strategy_states + strategy, &turn, error));
    *reached = turn.reached;
    return MZ_OK;
}

/* One launch for each of the walks', so that they have about half of the GPU. */
static mz_code take_gpu_strategy_turns(mz_multistart *starts, mz_engine *gpu, mz_error *error) {
    mz_clique_worker *worker = (mz_clique_worker *)starts;
    mz_error cause;
    for (int k = 0; k < worker->search->strategy_count && !starts->run->options->repeats; k++) {
        const mz_strategy *strategy = worker->search->strategies + k;
        if (!strategy->runs_on_gpu || (strategy->applies && !strategy->applies(strategy->shared)))
            continue;
        const mz_code code = take_strategy_turn(worker, k, gpu, 0, &(int64_t){0}, &cause);
        if (code == MZ_ERROR_REFUTED)
            return mz_fail(error, MZ_ERROR_DEVICE, "%s gave a wrong answer: %.800s", gpu->name,
                           cause.message);
        if (code != MZ_OK)
            return mz_fail(error, code, "%s", cause.message);
    }
    return MZ_OK;
}

mz_code mz_clique_worker_open(mz_clique_worker *worker, mz_clique_search *search, bool on_gpu,
                              int index, mz_error *error) {
    *worker = (mz_clique_worker){.starts = {search->instance->incumbent->run, &search->task, plan,
                                            take, wants, take_gpu_strategy_turns},
                                 .search = search,
                                 .on_gpu = on_gpu,
                                 .index = index};
    MZ_ALLOC(&worker->pool, worker->vertices, mz_round_up(search->task.n, 64));
    MZ_ALLOC(&worker->pool, worker->sets, 2 * search->task.graph.words);
    return worker->pool.failed ? mz_out_of_memory(error) : MZ_OK;
}

void mz_clique_worker_close(mz_clique_worker *worker) {
    for (int k = 0; k < MZ_MAX_ARMS; k++)
        if (worker->strategy_states[k])
            worker->search->strategies[k].release(worker->strategy_states[k]);
    mz_provers_worker_close(&worker->proving);
    mz_pool_free(&worker->pool);
    *worker = (mz_clique_worker){0};
}

static void admit_strategies(const mz_clique_worker *worker) {
    for (int k = 0; k < worker->search->strategy_count; k++) {
        const mz_strategy *strategy = worker->search->strategies + k;
        if (strategy->applies && !worker->strategy_states[k] && strategy->applies(strategy->shared))
            mz_portfolio_admit(portfolio_of(worker), ARM_STRATEGIES + k, strategy->least_share);
    }
}

mz_code mz_take_clique_turn(mz_clique_worker *worker, mz_engine *engine, mz_error *error) {
    mz_run *run = worker->starts.run;
    admit_strategies(worker);
    const mz_turn turn = worker->turn = mz_portfolio_choose(portfolio_of(worker));
    worker->turn_began = mz_run_seconds(run);
    if (turn.arm < ARM_STRATEGIES)
        return mz_multistart_run_request(&worker->starts, engine, error);
    const double seconds =
        engine ? fmin(SECONDS_A_MOVE * length_of(turn) * worker->search->task.n, LONGEST_TURN)
               : fmin(1e-3 + worker->turn_began / 8, 4 * LONGEST_TURN);
    mz_reward reward = {.starts = 1};
    MZ_TRY(take_strategy_turn(worker, turn.arm - ARM_STRATEGIES, NULL, seconds, &reward.reached,
                              error));
    if (run->options->repeats) /* only starts count towards them */
        reward.starts = 0;
    reward.seconds = mz_run_seconds(run) - worker->turn_began;
    mz_portfolio_record(portfolio_of(worker), turn, reward,
                        worker->search->instance->incumbent->value);
    return MZ_OK;
}

mz_code mz_search_and_prove_in_turn(mz_clique_worker *worker, mz_engine *engine, mz_error *error) {
    mz_provers *provers = worker->search->instance->provers;
    const mz_run *run = worker->starts.run;
    MZ_TRY(mz_take_clique_turn(worker, engine, error));
    if (!provers || run->options->starts)
        return MZ_OK;
    return mz_provers_catch_up(provers, &worker->proving, mz_run_seconds(run) - worker->turn_began,
                               error);
}

static mz_code work(void *search, const mz_worker *device, mz_error *error) {
    mz_clique_worker worker;
    mz_code code = mz_clique_worker_open(&worker, search, device->on_gpu, device->index, error);
    if (code == MZ_OK && device->on_gpu)
        code = mz_multistart_run(&worker.starts, device->engine, error);
    while (code == MZ_OK && !device->on_gpu && mz_multistart_goes_on(&worker.starts))
        code = mz_search_and_prove_in_turn(&worker, device->engine, error);
    mz_clique_worker_close(&worker);
    return code;
}

static mz_code work_without_engine(void *shared, int index, mz_error *error) {
    const mz_clique_search *search = shared;
    const mz_code code = work(shared, &(mz_worker){.index = index}, error);
    if (code != MZ_OK)
        mz_run_stop(search->instance->incumbent->run, MZ_STATUS_ERROR);
    return code;
}

mz_code mz_search_cliques(const mz_clique_instance *instance, const mz_strategy *strategies,
                          int count, char devices[static MZ_NAME_SIZE], mz_error *error) {
    mz_run *run = instance->incumbent->run;
    mz_clique_search search;
    const mz_workload workload = {
        .run = run, .task = &search.task, .work = work, .shared = &search};
    mz_code code = mz_clique_search_begin(&search, instance, strategies, count, error);
    if (code == MZ_OK)
        code = instance->graph ? mz_run_workload(&workload, devices, error)
                               : mz_run_threads(run->threads, work_without_engine, &search, error);
    mz_clique_search_end(&search);
    return code;
}

mz_code mz_complete_incumbent(const mz_clique_instance *instance, mz_error *error) {
    const mz_incumbent *incumbent = instance->incumbent;
    const mz_conflicts *graph = instance->graph;
    mz_pool pool = {0};
    uint64_t *clique = mz_pool_alloc(&pool, 2 * graph->words, sizeof *clique);
    int *vertices = mz_pool_alloc(&pool, graph->n, sizeof *vertices);
    mz_code code = pool.failed ? mz_out_of_memory(error) : MZ_OK;
    for (int i = 0; i < incumbent->size && code == MZ_OK; i++)
        mz_set_bit(clique, incumbent->vertices[i]);
    if (code == MZ_OK && mz_extend_clique(graph, clique, clique + graph->words))
        code = mz_offer_clique(instance, clique, vertices, MZ_RANK_FIRST,
                               incumbent->size ? incumbent->found_by : "greedy", error);
    mz_pool_free(&pool);
    return code;
}
