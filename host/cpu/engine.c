#include "cpu/engine.h"

#include "base/bits.h"
#include "base/options.h"
#include "base/random.h"
#include "cpu/descents.h"
#include "cpu/rounding.h"

#include <stdlib.h>
#include <string.h>

/* The work of one advance, about a millisecond's. */
enum { SLICE_ENTRIES = 1 << 24, SLICE_WORDS = 1 << 19, DENSE_BATCH = 8 };

typedef struct cpu_engine {
    mz_engine base;
    const mz_task *task;
    const mz_kernels *kernels;
    mz_order order;
    int begun, finished;
    mz_descents descents;
    float *point;

    bool walking;
    uint64_t start;
    mz_walker walker;
    mz_wheel wheel;
    int64_t rounded, reported; /* the value that the walk began with, and the last one harvested */
    uint64_t *sets, *scratch;
    mz_pool pool;
} cpu_engine;

static void submit(mz_engine *base, const mz_order *order) {
    cpu_engine *engine = (cpu_engine *)base;
    engine->order = *order;
    engine->begun = engine->finished = 0;
    engine->walking = false;
    mz_descents_reset(&engine->descents, order);
}

static bool descend(cpu_engine *engine, mz_harvest *harvest) {
    mz_descents *descents = &engine->descents;
    const mz_order *order = &engine->order;
    bool done = false;
    descents->entries = descents->evaluations = 0;
    while (descents->busy < descents->batch && engine->begun < order->count)
        mz_descents_add(descents, order->seed, order->first + engine->begun++);
    while (!done && descents->entries < SLICE_ENTRIES)
        done = mz_descents_advance(descents, engine->point, &engine->start);
    harvest->evaluations = descents->evaluations;
    harvest->descents = done;
    return done;
}

static void begin_walk(cpu_engine *engine) {
    const mz_conflicts *graph = &engine->task->graph;
    uint64_t *clique = engine->sets + MZ_SET_CLIQUE * graph->words;
    memset(engine->sets, 0, MZ_WALKER_SETS * graph->words * sizeof *engine->sets);
    int size = 0;
    if (engine->order.form != MZ_NO_DESCENT)
        size = mz_round_to_clique(graph, engine->point, clique, engine->scratch);
    memcpy(engine->sets + MZ_SET_BEST * graph->words, clique, graph->words * sizeof *clique);
    uint32_t random[4];
    mz_philox(engine->order.seed, engine->start, MZ_WALK_BLOCK, 1, random);
    engine->walker = mz_walker_begin(mz_style_of(engine->order.styles, engine->start), random[0],
                                     random[1], size, mz_set_weight(graph, clique));
    engine->wheel = (mz_wheel){0};
    engine->rounded = engine->walker.best;
    engine->reported = 0;
    engine->walking = true;
}

static void walk(cpu_engine *engine, int64_t bar, mz_harvest *harvest) {
    const mz_conflicts *graph = &engine->task->graph;
    const mz_order *order = &engine->order;
    mz_walker *walker = &engine->walker;
    /* Resuming costs a move for each member of the clique. */
    const int before = walker->moves, slice = SLICE_WORDS / (int)graph->words + 16 * walker->size;
    engine->kernels->walk(graph, engine->scratch, walker, &engine->wheel, engine->sets,
                          MZ_MIN(order->moves, before + slice), order->goal);
    harvest->moves = walker->moves - before;
    if (walker->best > engine->reported && walker->best >= bar) {
        harvest->clique = engine->sets + MZ_SET_BEST * graph->words;
        harvest->value = engine->reported = walker->best;
        harvest->by_walk = walker->best > engine->rounded;
    }
    engine->walking = walker->moves < order->moves && walker->best < order->goal;
    harvest->finished = !engine->walking;
}

static mz_code advance(mz_engine *base, int64_t bar, mz_harvest *harvest, mz_error *error) {
    (void)error;
    cpu_engine *engine = (cpu_engine *)base;
    *harvest = (mz_harvest){0};
    if (!engine->walking) {
        if (engine->order.form == MZ_NO_DESCENT)
            engine->start = engine->order.first + engine->begun++;
        else if (!descend(engine, harvest))
            return MZ_OK;
        if (engine->order.styles) {
            begin_walk(engine);
        } else {
            harvest->point = engine->point;
            harvest->finished = 1;
        }
    }
    if (engine->walking)
        walk(engine, bar, harvest);
    harvest->start = engine->start;
    engine->finished += harvest->finished;
    harvest->filled = engine->finished == engine->order.count;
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
    /* On a graph the walks take the time, and the first should begin as soon as it can. */
    const int batch = settings->batch ? settings->batch : task->graph.rows ? 1 : DENSE_BATCH;
    *engine = (cpu_engine){
        .base = {submit, advance, close_engine, batch, INT32_MAX, "cpu"},
        .task = task,
        .kernels = mz_kernels_for(settings->kernel),
    };
    mz_pool *pool = &engine->pool;
    const size_t words = task->graph.words;
    mz_descents_init(&engine->descents, task, engine->kernels, batch, pool);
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
