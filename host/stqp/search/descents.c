/* Descents on a program, as starts for the engines; see stqp/part.h. */
#include "schedule/point.h"
#include "stqp/part.h"
#include "stqp/search/finish.h"

int64_t mz_first_starts(const mz_program_part *part) {
    const int64_t budget = part->options->starts;
    return budget ? budget
                  : MZ_MAX(1, MZ_MIN(part->best->program->n / MZ_FIRST_STARTS, MZ_FIRST_STARTS));
}

static mz_code make_task(void *problem, mz_order order, const mz_task **task, mz_error *error) {
    (void)order;
    mz_program_part *part = problem;
    const mz_simplex_program *program = part->best->program;
    mz_code code = MZ_OK;
    pthread_mutex_lock(&part->lock);
    if (!part->task.panels)
        code = mz_task_set_matrix(&part->task, program->n, program->w, &part->pool, error);
    pthread_mutex_unlock(&part->lock);
    *task = &part->task;
    return code;
}

static mz_request plan(void *problem, mz_order order) {
    mz_program_part *part = problem;
    const int64_t end = order.variant ? mz_first_starts(part) : 0;
    mz_request request = mz_claim_starts(&part->next_start, order.count, end, part->options);
    request.form = mz_form_for(part->options);
    return request;
}

static bool wants(void *part, uint64_t start) {
    return !mz_best_point_settled(((mz_program_part *)part)->best, (int64_t)start);
}

static mz_finisher *finisher_in(mz_scratch *scratch, const mz_best_point *best) {
    if (!scratch->data) {
        scratch->data = mz_pool_alloc(&scratch->pool, 1, sizeof(mz_finisher));
        if (scratch->data)
            mz_finisher_init(scratch->data, best->program, best->run, &scratch->pool);
    }
    return scratch->pool.failed ? NULL : scratch->data;
}

static mz_code take(void *problem, const mz_outcome *outcome, mz_scratch *scratch,
                    mz_report *report, mz_error *error) {
    mz_program_part *part = problem;
    mz_best_point *best = part->best;
    mz_finisher *finisher = finisher_in(scratch, best);
    if (!finisher)
        return mz_out_of_memory(error);
    const int n = best->program->n;
    const float *y = outcome->point;
    float largest = 0;
    bool valid = true;
    for (int i = 0; i < n; i++) {
        valid &= y[i] >= 0 && y[i] < INFINITY;
        largest = fmaxf(largest, y[i]);
    }
    if (!valid || largest == 0)
        return mz_fail(error, MZ_ERROR_REFUTED, "its point is not on the simplex");
    /* What is cut off here returns in the finish, if its multiplier has the wrong sign. */
    for (int i = 0; i < n; i++)
        finisher->x[i] = y[i] > 1e-3F * largest ? y[i] : 0;
    const double value = mz_finish(finisher);
    mz_best_point_offer(best, finisher->x, (int64_t)outcome->start,
                        mz_form_name(mz_form_for(part->options)));
    mz_report_point(report, best, value);
    if (mz_best_point_satisfied(best))
        part->ended_search = true;
    return MZ_OK;
}

const mz_starts MZ_DESCENTS_ON_SIMPLEX = {make_task, plan, take, wants};
