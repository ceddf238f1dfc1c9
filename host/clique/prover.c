/* The turns of the partition, and of the provers that run as coroutines; see methods.h. */
#include "clique/methods.h"

#include <string.h>

/* Of the partition, between polls. */
enum { STEP = 1 << 15 };

static mz_code keep_first_classes(mz_classes *self, int n, mz_error *error) {
    const size_t length = (size_t)n + 1;
    mz_partition *copy = mz_pool_alloc(&self->pool, 1, sizeof *copy);
    int *lists = mz_pool_alloc(&self->pool, 2 * length, sizeof *lists);
    if (self->pool.failed)
        return mz_out_of_memory(error);
    *copy = self->partition;
    copy->members = memcpy(lists, copy->members, length * sizeof *lists);
    copy->starts = memcpy(lists + length, copy->starts, length * sizeof *lists);
    self->first = copy;
    return MZ_OK;
}

static mz_code begin_partition(mz_clique_part *part, mz_error *error) {
    const bool has_matrix = part->shape == MZ_FITS_MATRIX;
    MZ_TRY(mz_part_need_lists(part, error));
    if (has_matrix)
        MZ_TRY(mz_part_need_matrix(part, error));
    return mz_partition_begin(&part->classes.partition, part->lists.conflicts,
                              has_matrix ? &part->matrix : NULL, part->incumbent->weights,
                              part->incumbent->run, &part->classes.pool, error);
}

mz_code mz_improve_partition(void *problem, mz_turn *turn, mz_error *error) {
    mz_clique_part *part = problem;
    mz_classes *self = &part->classes;
    mz_partition *partition = &self->partition;
    if (!partition->state)
        MZ_TRY(begin_partition(part, error));
    do {
        mz_partition_improve(partition, STEP);
        self->largest = partition->largest;
        if (partition->bound == INT64_MAX)
            continue;
        if (part->shape == MZ_FITS_MATRIX && !self->first)
            MZ_TRY(keep_first_classes(self, part->n, error));
        mz_incumbent_tighten(part->incumbent, partition->bound, turn->method->name);
    } while (!partition->finished && mz_turn_goes_on(turn, STEP));
    turn->ended = partition->finished;
    self->finished = partition->finished;
    return MZ_OK;
}

/* The run can do without any of these, so one that lacks memory or a library just ends. */
static mz_code resume(mz_clique_part *part, mz_turn *turn, mz_error *error) {
    mz_prover_task *task = part->tasks + turn->method->variant;
    if (!*turn->state) {
        task->incumbent = part->incumbent;
        task->partition = &part->classes.partition;
        task->bound = INT64_MAX;
        task->name = turn->method->name;
    }
    mz_error cause;
    const mz_code code = mz_take_coroutine_turn(turn, task, &cause);
    if (task->bound < INT64_MAX)
        turn->report.level = (double)task->bound;
    return code == MZ_ERROR_REFUTED ? mz_fail(error, code, "%s", cause.message) : MZ_OK;
}

mz_code mz_prove_on_lists(void *problem, mz_turn *turn, mz_error *error) {
    mz_clique_part *part = problem;
    MZ_TRY(mz_part_need_lists(part, error));
    part->tasks[turn->method->variant].conflicts = part->lists.conflicts;
    return resume(part, turn, error);
}

mz_code mz_prove_on_matrix(void *problem, mz_turn *turn, mz_error *error) {
    mz_clique_part *part = problem;
    MZ_TRY(mz_part_need_matrix(part, error));
    part->tasks[turn->method->variant].matrix = &part->matrix;
    return resume(part, turn, error);
}
