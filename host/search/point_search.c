#include "search/point_search.h"

#include "search/crew.h"
#include "search/finish.h"

/* Less work than this, in entries of the matrix times starts, is not worth a second thread. */
static const double WORK_FOR_THREADS = 2e6;

typedef struct search {
    mz_best_point *best;
    mz_task task;
    mz_effort effort;
    _Atomic int64_t next_start;
    int64_t end;
} search;

static bool worth_going_on(search *self, const mz_order *order) {
    mz_run *run = self->best->run;
    return !mz_best_point_settled(self->best, (int64_t)order->first) && !mz_run_over(run) &&
           mz_run_seconds(run) < self->effort.until;
}

static mz_code reap(search *self, const mz_seat *seat, const mz_order *order,
                    const mz_harvest *harvest, mz_finisher *finisher, mz_error *error) {
    float largest = 0;
    bool valid = true;
    for (int i = 0; i < self->task.n; i++) {
        valid &= harvest->point[i] >= 0 && harvest->point[i] < INFINITY;
        largest = fmaxf(largest, harvest->point[i]);
    }
    if (!valid || largest == 0)
        return mz_fail(error, MZ_ERROR_DEVICE,
                       "%s gave a wrong answer: its point is not on the simplex",
                       seat->engine->name);
    /* What is cut off here returns in the finish, if its multiplier has the wrong sign. */
    for (int i = 0; i < self->task.n; i++)
        finisher->x[i] = harvest->point[i] > 1e-3F * largest ? harvest->point[i] : 0;
    mz_finish(finisher);
    mz_best_point_offer(self->best, finisher->x, (int64_t)harvest->start,
                        mz_form_name(order->form));
    return MZ_OK;
}

static mz_code fill_orders(search *self, const mz_seat *seat, mz_finisher *finisher,
                           mz_error *error) {
    mz_engine *engine = seat->engine;
    mz_run *run = self->best->run;
    const int count = seat->on_gpu ? engine->capacity : engine->batch;
    for (;;) {
        const int64_t first = atomic_fetch_add(&self->next_start, count);
        const mz_order order = {(uint64_t)run->options->seed, (uint64_t)first,
                                (int)MZ_MAX(0, MZ_MIN(count, self->end - first)),
                                mz_form_for(run->options)};
        if (!order.count || !worth_going_on(self, &order))
            return MZ_OK;
        engine->submit(engine, &order);
        for (mz_harvest harvest = {0}; !harvest.filled && worth_going_on(self, &order);) {
            MZ_TRY(engine->advance(engine, 0, &harvest, error));
            run->starts += harvest.finished;
            if (harvest.point)
                MZ_TRY(reap(self, seat, &order, &harvest, finisher, error));
        }
    }
}

static mz_code work(void *shared, const mz_seat *seat, mz_error *error) {
    search *self = shared;
    mz_pool pool = {0};
    mz_finisher finisher;
    mz_finisher_init(&finisher, self->best->program, self->best->run, &pool);
    const mz_code code =
        pool.failed ? mz_out_of_memory(error) : fill_orders(self, seat, &finisher, error);
    mz_pool_free(&pool);
    return code;
}

mz_code mz_search_points(mz_best_point *best, mz_effort effort, char devices[static MZ_NAME_SIZE],
                         mz_error *error) {
    mz_run *run = best->run;
    const int n = best->program->n;
    const int64_t used = run->starts;
    search self = {
        best, {0}, effort, used, effort.starts == INT64_MAX ? INT64_MAX : used + effort.starts};
    mz_crew crew = {.run = run,
                    .task = &self.task,
                    .work = work,
                    .shared = &self,
                    .brief = effort.starts != INT64_MAX,
                    .one_core = (double)effort.starts * n * n < WORK_FOR_THREADS};
    mz_pool pool = {0};
    mz_code code = mz_task_set_matrix(&self.task, n, best->program->w, &pool, error);
    if (code == MZ_OK)
        code = mz_crew_run(&crew, devices, error);
    mz_best_point_count_starts(best);
    mz_pool_free(&pool);
    return code;
}

mz_code mz_seed_points(mz_best_point *best, char devices[static MZ_NAME_SIZE], mz_error *error) {
    const int64_t budget = best->run->options->starts,
                  few = MZ_MAX(1, MZ_MIN(best->program->n / 32, 32));
    return mz_search_points(best, (mz_effort){budget ? budget : few, INFINITY}, devices, error);
}
