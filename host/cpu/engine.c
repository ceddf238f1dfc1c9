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

typedef struct cpu_engine {
    mz_engine base;
    const mz_task *task;
    const mz_kernels *kernels;
    mz_request request;
    int begun, finished;
    mz_descents descents;
    float *point;

    bool walking;
    uint64_t start;
    mz_walker walker;
    mz_wheel wheel;
    int64_t rounded, reported; /* the value that the walk began with, and the last one told */
    mz_outcome outcome;
    uint64_t *sets, *scratch;
    mz_pool pool;
} cpu_engine;

static mz_code submit(mz_engine *base, const mz_request *request, mz_error *error) {
    (void)error;
    cpu_engine *engine = (cpu_engine *)base;
    engine->request = *request;
    engine->begun = engine->finished = 0;
    engine->walking = false;
    mz_descents_reset(&engine->descents, request);
    return MZ_OK;
}

static bool descend(cpu_engine *engine, mz_progress *progress) {
    mz_descents *descents = &engine->descents;
    const mz_request *request = &engine->request;
    bool done = false;
    descents->entries = descents->evaluations = 0;
    while (descents->busy < descents->batch && engine->begun < request->count)
        mz_descents_add(descents, request->seed, request->first + engine->begun++);
    while (!done && descents->entries < SLICE_ENTRIES)
        done = mz_descents_advance(descents, engine->point, &engine->start);
    progress->evaluations = descents->evaluations;
    progress->descents = done;
    return done;
}

static void begin_walk(cpu_engine *engine) {
    const mz_conflicts *graph = &engine->task->graph;
    uint64_t *clique = engine->sets + MZ_SET_CLIQUE * graph->words;
    memset(engine->sets, 0, MZ_WALKER_SETS * graph->words * sizeof *engine->sets);
    int size = 0;
    if (engine->request.form != MZ_NO_DESCENT)
        size = mz_round_to_clique(graph, engine->point, clique, engine->scratch);
    memcpy(engine->sets + MZ_SET_BEST * graph->words, clique, graph->words * sizeof *clique);
    uint32_t random[4];
    mz_philox(engine->request.seed, engine->start, MZ_WALK_BLOCK, 1, random);
    engine->walker = mz_walker_begin(mz_style_of(engine->request.styles, engine->start), random[0],
                                     random[1], size, mz_set_weight(graph, clique));
    engine->wheel = (mz_wheel){0};
    engine->rounded = engine->walker.best;
    engine->reported = 0;
    engine->walking = true;
}

static void walk(cpu_engine *engine, mz_progress *progress) {
    const mz_conflicts *graph = &engine->task->graph;
    const mz_request *request = &engine->request;
    mz_walker *walker = &engine->walker;
    mz_outcome *outcome = &engine->outcome;
    /* Resuming costs a move for each member of the clique. */
    const int before = walker->moves, slice = SLICE_WORDS / (int)graph->words + 16 * walker->size;
    engine->kernels->walk(graph, engine->scratch, walker, &engine->wheel, engine->sets,
                          MZ_MIN(request->moves, before + slice), request->goal);
    progress->moves = walker->moves - before;
    engine->walking = walker->moves < request->moves && walker->best < request->goal;
    outcome->finished = !engine->walking;
    outcome->clique = engine->sets + MZ_SET_BEST * graph->words;
    outcome->improved = walker->best > engine->reported;
    outcome->value = engine->reported = walker->best;
    outcome->by_walk = walker->best > engine->rounded;
}

static mz_code advance(mz_engine *base, mz_progress *progress, mz_error *error) {
    (void)error;
    cpu_engine *engine = (cpu_engine *)base;
    mz_outcome *outcome = &engine->outcome;
    *outcome = (mz_outcome){.owner = engine->request.owner};
    *progress = (mz_progress){.outcomes = outcome};
    if (!engine->walking) {
        if (engine->request.form == MZ_NO_DESCENT)
            engine->start = engine->request.first + engine->begun++;
        else if (!descend(engine, progress))
            return MZ_OK;
        if (engine->request.styles) {
            begin_walk(engine);
        } else {
            outcome->point = engine->point;
            outcome->finished = 1;
        }
    }
    if (engine->walking)
        walk(engine, progress);
    outcome->start = engine->start;
    engine->finished += outcome->finished;
    progress->count = outcome->finished || outcome->improved;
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
    MZ_ALLOC(pool, engine->sets, MZ_WALKER_SETS * words);
    MZ_ALLOC(pool, engine->scratch, (MZ_MAX_PLANES + MZ_WALK_SCRATCH_SETS) * words + task->n);
    if (pool->failed) {
        close_engine(&engine->base);
        return mz_out_of_memory(error);
    }
    *opened = &engine->base;
    return MZ_OK;
}
