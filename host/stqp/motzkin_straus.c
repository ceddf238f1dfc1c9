#include "stqp/motzkin_straus.h"

#include "problem/graph_builder.h"

#include <math.h>

/* How far an entry may be from 0 or 1. The bound gives up twice as much. */
static const double ROUNDING = 1e-13;

/* With 1 on the diagonal, and 0 or at least 1 elsewhere, the minimum is 1/ω of the graph of zeros.
 */
bool mz_is_motzkin_straus(const mz_simplex_program *program) {
    for (int i = 0; i < program->n; i++) {
        const double *row = mz_program_row(program, i);
        for (int j = 0; j < i; j++)
            if (row[j] > ROUNDING / program->n && row[j] < 1 - ROUNDING)
                return false;
        if (fabs(row[i] - 1) > ROUNDING)
            return false;
    }
    return true;
}

mz_code mz_program_graph_open(mz_program_graph *self, mz_best_point *best, mz_error *error) {
    const mz_simplex_program *program = best->program;
    mz_graph_builder builder = {.n = program->n};
    *self = (mz_program_graph){.best = best};
    for (int i = 0; i < builder.n; i++)
        for (int j = 0; j < i; j++)
            if (mz_program_row(program, i)[j] < 0.5)
                mz_builder_add(&builder, i, j);
    MZ_TRY(mz_builder_finish(&builder, &self->graph, error));
    MZ_TRY(mz_incumbent_init(&self->incumbent, best->run, self->graph, /*complement=*/false, NULL,
                             &self->pool, error));
    if (!MZ_ALLOC(&self->pool, self->x, program->n))
        return mz_out_of_memory(error);
    if (best->target * program->n >= 1)
        self->incumbent.target = (int64_t)ceil(1 / best->target);
    self->search.incumbent = &self->incumbent;
    best->run->report_reciprocal = true;
    return MZ_OK;
}

static void take_clique(mz_program_graph *self) {
    const mz_incumbent *incumbent = &self->incumbent;
    mz_best_point *best = self->best;
    best->run->report_reciprocal = false;
    mz_run_show_value(best->run, best->value, best->found_by);
    mz_run_show_bound(best->run, best->bound);
    for (int k = 0; k < incumbent->size; k++)
        self->x[incumbent->vertices[k]] = 1.0 / incumbent->size;
    if (incumbent->size)
        mz_best_point_offer(best, self->x, -1, incumbent->found_by);
    best->seconds = incumbent->seconds;
    mz_best_point_tighten(best, (1 - 2 * ROUNDING) / (double)incumbent->bound, incumbent->bound_by);
}

mz_code mz_program_graph_close(mz_program_graph *self, mz_error *error) {
    const mz_code code = mz_clique_search_end(&self->search, error);
    if (self->search.incumbent)
        take_clique(self);
    mz_graph_free(self->graph);
    mz_pool_free(&self->pool);
    return code;
}
