#include "factor/exclusions.h"

#include <math.h>

/* Numbers the other constraints from 1, and gives these -1. Returns the number of the others. */
static int number_constraints(const mz_cp_program *program, int *numbers) {
    enum { POSITIVE = 1, NEGATIVE = 2 };
    for (const mz_cp_entry *entry = program->entries; entry < program->entries + program->count;
         entry++)
        if (entry->matrix && entry->value != 0)
            numbers[entry->matrix] |= entry->value > 0 ? POSITIVE : NEGATIVE;
    int others = 0;
    for (int i = 1; i <= program->m; i++)
        numbers[i] = program->b[i - 1] == 0 && numbers[i] != (POSITIVE | NEGATIVE) ? -1 : ++others;
    return others;
}

/* `excluded` is n x n. */
static void list_pairs(const bool *excluded, mz_factor_task *task, mz_pool *pool) {
    const size_t n = task->n;
    int count = 0, *first, *columns;
    double *ones, largest = 0;
    for (size_t k = 0; k < n * n; k++) {
        count += excluded[k];
        largest = fmax(largest, fabs(task->objective.values[k]));
    }
    if (!MZ_ALLOC(pool, first, n + 1) || !MZ_ALLOC(pool, columns, count) ||
        !MZ_ALLOC(pool, ones, count) || !count)
        return;
    for (size_t i = 0, e = 0; i < n; first[++i] = (int)e)
        for (size_t j = 0; j < n; j++)
            if (excluded[i * n + j]) {
                ones[e] = 1;
                columns[e++] = (int)j;
            }
    task->exclusions = (mz_operator){MZ_SPARSE, task->n, 0, ones, first, columns};
    /* For stable sets, any weight above the objective's entries is exact. */
    task->exclusion_weight = 1.05 * (largest > 0 ? largest : 1 / (double)n);
}

mz_code mz_factor_task_with_exclusions(const mz_cp_program *program, double sign,
                                       mz_factor_task *task, mz_pool *pool, mz_error *error) {
    const size_t n = program->n;
    int *numbers = mz_pool_alloc(pool, program->m + 1, sizeof *numbers);
    const int others = numbers ? number_constraints(program, numbers) : 0;
    if (others == 0 || others == program->m)
        return mz_factor_task_of(program, sign, task, pool, error);
    bool *excluded = mz_pool_alloc(pool, n * n, sizeof *excluded);
    mz_cp_program *rest = excluded ? mz_cp_create(program->n, others) : NULL;
    for (int i = 1; i <= program->m && rest; i++)
        if (numbers[i] > 0)
            rest->b[numbers[i] - 1] = program->b[i - 1];
    for (size_t k = 0; k < program->count && rest; k++) {
        const mz_cp_entry entry = program->entries[k];
        if (numbers[entry.matrix] >= 0)
            mz_cp_add(rest, numbers[entry.matrix], entry.row, entry.column, entry.value);
        else if (entry.value != 0)
            excluded[entry.row * n + entry.column] = excluded[entry.column * n + entry.row] = true;
    }
    const mz_code code = !rest || rest->failed ? mz_out_of_memory(error)
                                               : mz_factor_task_of(rest, sign, task, pool, error);
    mz_cp_free(rest);
    MZ_TRY(code);
    list_pairs(excluded, task, pool);
    return pool->failed ? mz_out_of_memory(error) : MZ_OK;
}
