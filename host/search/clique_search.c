#include "search/clique_search.h"

#include "base/threads.h"
#include "cpu/rounding.h"
#include "search/crew.h"
#include "search/portfolio.h"

/* The arms of the portfolio: one for each style of walk, many descents with brief walks, and then
 * the strategies. */
enum { ARM_DESCENTS = MZ_STYLES, ARM_STRATEGIES };

/* Lengths of walks, in moves a vertex. */
enum { FIRST_WALK = 8, LONGEST_WALK = 512 };

/* A strategy's turns last about as long as the walks' do. */
static const double SECONDS_A_MOVE = 6e-8, LONGEST_TURN = 0.05;

typedef struct search {
    const mz_clique_field *field;
    const mz_strategy *strategies;
    mz_incumbent *incumbent;
    mz_run *run;
    mz_task task;
    mz_portfolio cpu_portfolio, gpu_portfolio;
    _Atomic int64_t next_start;
} search;

static const char *finder(const mz_order *order, const mz_harvest *harvest) {
    return mz_form_name(harvest->by_walk ? MZ_NO_DESCENT : order->form);
}

/* Numbers the starts of an order: `wanted` of them on a core, or that many batches on a GPU.
 * False if the budget has none left. */
static bool take_starts(search *self, const mz_seat *seat, int64_t wanted, int64_t moves,
                        mz_order *order) {
    const mz_options *options = self->run->options;
    const mz_engine *engine = seat->engine;
    const int64_t count = seat->on_gpu ? MZ_MIN(wanted * engine->batch, engine->capacity)
                                       : MZ_MAX(wanted, engine->batch);
    const int64_t first = atomic_fetch_add(&self->next_start, count);
    order->seed = (uint64_t)options->seed;
    order->first = (uint64_t)(first + options->first_start);
    order->count =
        (int)(options->starts ? MZ_MAX(0, MZ_MIN(count, options->starts - first)) : count);
    order->form = mz_form_for(options);
    order->moves = (int)(options->no_polish    ? 0
                         : options->walk_moves ? options->walk_moves
                                               : moves);
    order->goal = mz_incumbent_goal(self->incumbent);
    return order->count > 0;
}

static bool worth_going_on(search *self, const mz_order *order) {
    return !mz_incumbent_settled(self->incumbent,
                                 (int64_t)order->first - self->run->options->first_start) &&
           !mz_run_over(self->run);
}

mz_code mz_field_offer(const mz_clique_field *field, const uint64_t *clique, int *vertices,
                       int64_t rank, const char *found_by, mz_error *error) {
    const int size = mz_list_bits(clique, mz_words_for(field->graph->n), vertices);
    for (int k = 0; k < size && field->original; k++)
        vertices[k] = vertices[k] < field->graph->n ? field->original[vertices[k]] : -1;
    return mz_incumbent_offer(field->incumbent, vertices, size, rank, found_by, error);
}

static mz_code reap(search *self, const mz_seat *seat, const mz_order *order,
                    const mz_harvest *harvest, int *vertices, mz_error *error) {
    const int64_t rank = self->run->options->starts
                             ? (int64_t)harvest->start - self->run->options->first_start
                             : MZ_RANK_FIRST;
    if (!harvest->clique || !mz_incumbent_wants(self->incumbent, harvest->value, rank))
        return MZ_OK;
    mz_error cause = {MZ_ERROR_REFUTED, "its clique does not have the value that it claims"};
    if (mz_set_weight(&self->task.graph, harvest->clique) == harvest->value &&
        mz_field_offer(self->field, harvest->clique, vertices, rank, finder(order, harvest),
                       &cause) == MZ_OK)
        return MZ_OK;
    return mz_fail(error, MZ_ERROR_DEVICE, "%s gave a wrong answer: %s", seat->engine->name,
                   cause.message);
}

/* `reached` rises to the best value that the order brought, if that matched the incumbent. */
static mz_code fill(search *self, const mz_seat *seat, const mz_order *order, int *vertices,
                    int64_t *reached, mz_error *error) {
    mz_harvest harvest = {0};
    seat->engine->submit(seat->engine, order);
    while (!harvest.filled && worth_going_on(self, order)) {
        const int64_t held = self->incumbent->value, bar = MZ_MIN(held, order->goal);
        MZ_TRY(seat->engine->advance(seat->engine, bar, &harvest, error));
        MZ_TRY(reap(self, seat, order, &harvest, vertices, error));
        self->run->starts += harvest.finished;
        if (harvest.clique)
            *reached = MZ_MAX(*reached, harvest.value);
    }
    return MZ_OK;
}

/* The option "strategy" lists the styles in their order. If it names a host strategy, one style
 * stays, since a GPU and a budget of starts have nothing else to run. */
unsigned mz_allowed_styles(const mz_options *options) {
    const int style = options->strategy - MZ_STRATEGY_DROP;
    return options->strategy == MZ_STRATEGY_ALL ? (1U << MZ_STYLES) - 1
                                                : 1U << (style < MZ_STYLES ? style : MZ_STYLE_DROP);
}

/* A budget of work has a fixed plan, so that the clock has no say in the answer. */
static mz_code work_to_budget(search *self, const mz_seat *seat, int *vertices, mz_error *error) {
    mz_order order = {.styles = mz_allowed_styles(self->run->options)};
    int64_t reached = 0;
    while (take_starts(self, seat, seat->on_gpu ? seat->engine->capacity : 1,
                       (int64_t)MZ_BUDGETED_WALK * self->task.n, &order) &&
           worth_going_on(self, &order))
        MZ_TRY(fill(self, seat, &order, vertices, &reached, error));
    return MZ_OK;
}

static mz_code engine_turn(search *self, const mz_seat *seat, int arm, int length, int *vertices,
                           int64_t *reached, mz_error *error) {
    const int64_t n = self->task.n;
    mz_order order = {.styles = 1U << (arm == ARM_DESCENTS ? MZ_STYLE_DROP : arm)};
    if (arm == ARM_DESCENTS)
        take_starts(self, seat, length / 4, n / 2, &order);
    else
        take_starts(self, seat, 1, length * n, &order);
    return fill(self, seat, &order, vertices, reached, error);
}

/* Turns begin short, so that every arm is heard early, and double. */
static mz_code work_to_clock(search *self, const mz_seat *seat, int *vertices, void **states,
                             mz_error *error) {
    mz_portfolio *portfolio = seat->on_gpu ? &self->gpu_portfolio : &self->cpu_portfolio;
    while (!mz_incumbent_satisfied(self->incumbent) && !mz_run_over(self->run)) {
        const mz_turn turn = mz_portfolio_choose(portfolio);
        const int length = MZ_MIN(FIRST_WALK << MZ_MIN(turn.number, 16), LONGEST_WALK);
        const double began = mz_run_seconds(self->run);
        /* Host strategies count their streams from the top, and starts theirs from 0. */
        mz_strategy_turn own = {
            UINT64_MAX - 1 -
                (uint64_t)(self->run->options->first_start + (int64_t)seat->index * MZ_MAX_ARMS +
                           turn.arm),
            began + (seat->engine ? fmin(SECONDS_A_MOVE * length * self->task.n, LONGEST_TURN)
                                  : 4 * LONGEST_TURN),
            0};
        const mz_strategy *strategy =
            turn.arm < ARM_STRATEGIES ? NULL : self->strategies + (turn.arm - ARM_STRATEGIES);
        if (strategy)
            MZ_TRY(strategy->take_turn(strategy->shared, states + turn.arm, &own, error));
        else if (seat->engine)
            MZ_TRY(engine_turn(self, seat, turn.arm, length, vertices, &own.reached, error));
        mz_portfolio_settle(portfolio, turn, mz_run_seconds(self->run) - began, own.reached,
                            self->incumbent->value);
    }
    return MZ_OK;
}

static mz_code work(void *shared, const mz_seat *seat, mz_error *error) {
    search *self = shared;
    mz_pool pool = {0};
    void *states[MZ_MAX_ARMS] = {0};
    int *vertices;
    if (!MZ_ALLOC(&pool, vertices, mz_round_up(self->task.n, 64)))
        return mz_out_of_memory(error);
    const mz_code code = self->run->options->starts && seat->engine
                             ? work_to_budget(self, seat, vertices, error)
                             : work_to_clock(self, seat, vertices, states, error);
    for (int arm = ARM_STRATEGIES; arm < MZ_MAX_ARMS; arm++)
        if (states[arm])
            self->strategies[arm - ARM_STRATEGIES].release(states[arm]);
    mz_pool_free(&pool);
    return code;
}

static mz_code work_without_engine(void *shared, int index, mz_error *error) {
    const mz_code code = work(shared, &(mz_seat){.index = index}, error);
    if (code != MZ_OK)
        mz_run_stop(((search *)shared)->run, MZ_STATUS_ERROR);
    return code;
}

bool mz_strategy_allowed(const mz_options *options, mz_strategy_choice choice) {
    return options->strategy == MZ_STRATEGY_ALL || options->strategy == (int)choice;
}

static mz_portfolio portfolio_for(const search *self, int strategies) {
    static const double FLOORS[] = {[MZ_STYLE_DROP] = 3,
                                    [MZ_STYLE_EXCHANGE] = 2,
                                    [MZ_STYLE_ROAM] = 1.5,
                                    [MZ_STYLE_RESTART] = 3};
    const mz_options *options = self->run->options;
    mz_portfolio portfolio = {.lock = PTHREAD_MUTEX_INITIALIZER};
    for (int k = 0; k < strategies; k++) {
        portfolio.arms[ARM_STRATEGIES + k].floor = self->strategies[k].floor;
        portfolio.arms[ARM_STRATEGIES + k].fixed_share = self->strategies[k].fixed_share;
    }
    if (!self->field->graph)
        return portfolio;
    for (int style = 0; style < MZ_STYLES; style++)
        if (mz_allowed_styles(options) >> style & 1)
            portfolio.arms[style].floor = options->no_polish ? 0 : FLOORS[style];
    if (options->no_polish ||
        (options->method != MZ_METHOD_WALK && options->strategy == MZ_STRATEGY_ALL))
        portfolio.arms[ARM_DESCENTS].floor = 0.5;
    return portfolio;
}

mz_code mz_search_cliques(const mz_clique_field *field, const mz_strategy *strategies, int count,
                          char devices[static MZ_NAME_SIZE], mz_error *error) {
    mz_run *run = field->incumbent->run;
    search self = {
        .field = field, .strategies = strategies, .incumbent = field->incumbent, .run = run};
    self.cpu_portfolio = portfolio_for(&self, count);
    self.gpu_portfolio = portfolio_for(&self, 0);
    if (!field->graph)
        return mz_run_workers(run->threads, work_without_engine, &self, error);
    mz_crew crew = {.run = run, .task = &self.task, .work = work, .shared = &self};
    mz_pool pool = {0};
    mz_code code = mz_task_for_graph(&self.task, *field->graph, &pool, error);
    if (code == MZ_OK)
        code = mz_crew_run(&crew, devices, error);
    mz_incumbent_count_starts(field->incumbent);
    mz_pool_free(&pool);
    return code;
}

mz_code mz_complete_incumbent(const mz_clique_field *field, mz_error *error) {
    const mz_incumbent *incumbent = field->incumbent;
    const mz_conflicts *graph = field->graph;
    mz_pool pool = {0};
    uint64_t *clique = mz_pool_alloc(&pool, 2 * graph->words, sizeof *clique);
    int *vertices = mz_pool_alloc(&pool, graph->n, sizeof *vertices);
    mz_code code = pool.failed ? mz_out_of_memory(error) : MZ_OK;
    for (int i = 0; i < incumbent->size && code == MZ_OK; i++)
        mz_set_bit(clique, incumbent->vertices[i]);
    if (code == MZ_OK && mz_extend_clique(graph, clique, clique + graph->words))
        code = mz_field_offer(field, clique, vertices, MZ_RANK_FIRST,
                              incumbent->size ? incumbent->found_by : "greedy", error);
    mz_pool_free(&pool);
    return code;
}
