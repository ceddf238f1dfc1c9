#include "cpu/cpu.h"

#include "base/bits.h"
#include "base/options.h"
#include "base/random.h"
#include "cpu/descents.h"
#include "cpu/rounding.h"

#include <stdlib.h>
#include <string.h>

/* The work of one advance, about a millisecond's. */
enum { SLICE_ENTRIES = 1 << 24, SLICE_WORDS = 1 << 19, USUAL_BATCH = 8 };

/* What an engine knows of a start that is walking. */
typedef struct walking_start {
    uint64_t number;
    int64_t rounded, reported; /* the value that the walk began with, and the last one told */
} walking_start;

typedef struct cpu_engine {
    mz_engine base;
    const mz_task *task;
    const mz_kernels *kernels;
    mz_request request;
    int begun, finished;
    mz_descents descents;
    float *point;

    int walking; /* the first so many of the next two */
    mz_core_walk walks[MZ_WALKS_ON_A_CORE];
    walking_start starts[MZ_WALKS_ON_A_CORE];
    mz_outcome outcomes[MZ_WALKS_ON_A_CORE];
    uint64_t *scratch;
    mz_pool pool;
} cpu_engine;

static mz_code submit(mz_engine *base, const mz_request *request, mz_error *error) {
    (void)error;
    cpu_engine *engine = (cpu_engine *)base;
    engine->request = *request;
    engine->begun = engine->finished = engine->walking = 0;
    mz_descents_reset(&engine->descents, request);
    return MZ_OK;
}

static bool descend(cpu_engine *engine, uint64_t *start, mz_progress *progress) {
    mz_descents *descents = &engine->descents;
    const mz_request *request = &engine->request;
    bool done = false;
    descents->entries = descents->evaluations = 0;
    while (descents->busy < descents->batch && engine->begun < request->count)
        mz_descents_add(descents, request->seed, request->first + engine->begun++);
    while (!done && descents->entries < SLICE_ENTRIES)
        done = mz_descents_advance(descents, engine->point, start);
    progress->evaluations = descents->evaluations;
    progress->descents = done;
    return done;
}

static void begin_walk(cpu_engine *engine, uint64_t start) {
    const mz_conflicts *graph = &engine->task->graph;
    mz_core_walk *walk = engine->walks + engine->walking;
    uint64_t *clique = walk->sets + MZ_SET_CLIQUE * graph->words;
    memset(walk->sets, 0, MZ_WALKER_SETS * graph->words * sizeof *walk->sets);
    int size = 0;
    if (engine->request.form != MZ_NO_DESCENT)
        size = mz_round_to_clique(graph, engine->point, clique, engine->scratch);
    memcpy(walk->sets + MZ_SET_BEST * graph->words, clique, graph->words * sizeof *clique);
    uint32_t random[4];
    mz_philox(engine->request.seed, start, MZ_WALK_BLOCK, 1, random);
    walk->walker = mz_walker_begin(mz_style_of(engine->request.styles, start), random[0], random[1],
                                   size, mz_set_weight(graph, clique));
    walk->wheel = (mz_wheel){0};
    engine->starts[engine->walking] = (walking_start){start, .rounded = walk->walker.best};
    engine->walking++;
}

/* The next start descends for a while, and then walks or ends in a point. */
static void prepare_start(cpu_engine *engine, mz_progress *progress) {
    const mz_request *request = &engine->request;
    uint64_t start = request->first + engine->begun;
    if (request->form == MZ_NO_DESCENT)
        engine->begun++;
    else if (!descend(engine, &start, progress))
        return;
    if (request->styles) {
        begin_walk(engine, start);
        return;
    }
    engine->outcomes[0] = (mz_outcome){request->owner, start, 1, .point = engine->point};
    engine->finished++;
    progress->count = 1;
}

static void walk_a_slice(cpu_engine *engine) {
    const mz_conflicts *graph = &engine->task->graph;
    const mz_request *request = &engine->request;
    /* Resuming costs a move for each member of the clique. */
    const int slice = SLICE_WORDS / (int)graph->words + 16 * engine->walks->walker.size;
    const mz_walk_limits limits = {request->moves, slice, request->goal};
    if (engine->walking == 2 &&
        engine->kernels->walk_pair(graph, engine->scratch, engine->walks, limits))
        return;
    for (mz_core_walk *walk = engine->walks; walk < engine->walks + engine->walking; walk++) {
        const int last_move =
            walk->walker.moves + MZ_MIN(request->moves - walk->walker.moves, slice);
        engine->kernels->walk(graph, engine->scratch, walk, last_move, request->goal);
    }
}

static mz_outcome take_news(cpu_engine *engine, int k) {
    const mz_request *request = &engine->request;
    const mz_core_walk *walk = engine->walks + k;
    walking_start *start = engine->starts + k;
    const int64_t best = walk->walker.best;
    const mz_outcome outcome = {.owner = request->owner,
                                .start = start->number,
                                .finished =
                                    walk->walker.moves >= request->moves || best >= request->goal,
                                .clique = walk->sets + MZ_SET_BEST * engine->task->graph.words,
                                .value = best,
                                .improved = best > start->reported,
                                .by_walk = best > start->rounded};
    start->reported = best;
    return outcome;
}

/* The sets change places too, since an outcome points into those of the walk that has ended. */
static void move_walk(cpu_engine *engine, int from, int to) {
    const mz_core_walk ended = engine->walks[to];
    engine->walks[to] = engine->walks[from];
    engine->walks[from] = ended;
    engine->starts[to] = engine->starts[from];
}

static void walk(cpu_engine *engine, mz_progress *progress) {
    for (int k = 0; k < engine->walking; k++)
        progress->moves -= engine->walks[k].walker.moves;
    walk_a_slice(engine);
    int going_on = 0;
    for (int k = 0; k < engine->walking; k++) {
        const mz_outcome outcome = take_news(engine, k);
        progress->moves += engine->walks[k].walker.moves;
        engine->finished += outcome.finished;
        if (outcome.finished || outcome.improved)
            engine->outcomes[progress->count++] = outcome;
        if (!outcome.finished)
            move_walk(engine, k, going_on++);
    }
    engine->walking = going_on;
}

static bool has_room_for_a_start(const cpu_engine *engine) {
    const int most = engine->request.moves ? MZ_WALKS_ON_A_CORE : 1;
    return engine->walking < most && engine->finished + engine->walking < engine->request.count;
}

static mz_code advance(mz_engine *base, mz_progress *progress, mz_error *error) {
    (void)error;
    cpu_engine *engine = (cpu_engine *)base;
    *progress = (mz_progress){.outcomes = engine->outcomes};
    if (has_room_for_a_start(engine))
        prepare_start(engine, progress);
    if (engine->walking && !has_room_for_a_start(engine))
        walk(engine, progress);
    progress->idle = engine->finished == engine->request.count;
    return MZ_OK;
}

static void close_engine(mz_engine *base) {
    mz_pool_free(&((cpu_engine *)base)->pool);
    free(base);
}

mz_code mz_cpu_check_kernel(int kernel, mz_error *error) {
    if (mz_kernels_for(kernel))
        return MZ_OK;
    return mz_fail(error, MZ_ERROR_USAGE, "this processor cannot run --kernel %s",
                   mz_choice_name("kernel", kernel));
}

mz_code mz_cpu_open(const mz_task *task, const mz_engine_settings *settings, mz_engine **opened,
                    mz_error *error) {
    MZ_TRY(mz_cpu_check_kernel(settings->kernel, error));
    if (task->factor)
        return mz_cpu_open_factor(task->factor, settings->kernel, opened, error);
    cpu_engine *engine = malloc(sizeof *engine);
    if (!engine)
        return mz_out_of_memory(error);
    /* On a graph the walks take the time, and the first should begin as soon as it can. So a
     * request has one start unless the search asks for more. */
    const int batch = settings->batch ? settings->batch : task->graph.rows ? 1 : USUAL_BATCH;
    *engine = (cpu_engine){
        .base = {submit, advance, close_engine, .batch = batch, .capacity = INT32_MAX,
                 .name = "cpu"},
        .task = task,
        .kernels = mz_kernels_for(settings->kernel),
    };
    mz_pool *pool = &engine->pool;
    const size_t words = task->graph.words;
    mz_descents_init(&engine->descents, task, engine->kernels,
                     settings->batch ? batch : USUAL_BATCH, pool);
    MZ_ALLOC(pool, engine->point, task->n);
    for (int k = 0; k < MZ_WALKS_ON_A_CORE; k++)
        MZ_ALLOC(pool, engine->walks[k].sets, MZ_WALKER_SETS * words);
    MZ_ALLOC(pool, engine->scratch, MZ_WALK_MEMORY_ROWS * words + task->n);
    if (pool->failed) {
        close_engine(&engine->base);
        return mz_out_of_memory(error);
    }
    *opened = &engine->base;
    return MZ_OK;
}
