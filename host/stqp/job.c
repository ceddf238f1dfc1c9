/* The stages of one matrix: its program, then the graph or the restrictions that this turns out to
 * be, and last what is asked of the best point. */
#include "stqp/motzkin_straus.h"
#include "stqp/part.h"
#include "stqp/state.h"

#include <stdlib.h>

typedef struct stqp_job {
    mz_job base;
    mz_stqp_state state;
    mz_program_part whole, *part; /* the second is the innermost restriction, or the first */
    mz_program_graph *graph;      /* or null */
    bool concluded;
} stqp_job;

static mz_code open_whole(stqp_job *self, mz_error *error) {
    mz_stqp_state *state = &self->state;
    const mz_options *options = state->run.options;
    if (options->milp_bound == MZ_BOUND_DNN || options->export_path)
        MZ_TRY(mz_job_do(&self->base, "model", mz_prepare_model, state, error));
    self->part = &self->whole;
    return mz_program_part_open(&self->whole, &state->best, NULL,
                                state->result->problem == MZ_PROBLEM_BOUND, error);
}

static mz_code next_graph_stage(stqp_job *self, mz_stage **stage, mz_error *error) {
    if (!self->graph) {
        if (!MZ_ALLOC(&self->state.pool, self->graph, 1))
            return mz_out_of_memory(error);
        MZ_TRY(mz_program_graph_open(self->graph, &self->state.best, error));
    }
    return mz_clique_search_next(&self->graph->search, &self->base, stage, error);
}

static mz_code end_search(stqp_job *self, mz_error *error) {
    const mz_code code = self->graph ? mz_program_graph_close(self->graph, error) : MZ_OK;
    self->graph = NULL;
    while (self->part) {
        mz_program_part *part = self->part;
        self->part = part->whole;
        mz_program_part_close(part);
        if (part->whole)
            mz_lift_restriction(part);
    }
    return code;
}

static mz_code conclude(stqp_job *self, mz_error *error) {
    mz_stqp_state *state = &self->state;
    MZ_TRY(end_search(self, error));
    self->concluded = true;
    if (state->result->problem == MZ_PROBLEM_BOUND)
        return mz_bound_program(state, error);
    mz_describe_point(state);
    if (state->result->problem == MZ_PROBLEM_COPOSITIVE)
        return mz_job_do(&self->base, "rational", mz_decide_copositivity, state, error);
    if (!mz_has_exhausted_doubles(state))
        return MZ_OK;
    return mz_job_do(&self->base, "rational", mz_refine_exactly, state, error);
}

static mz_code next_stage(mz_job *job, mz_stage **stage, mz_error *error) {
    stqp_job *self = (stqp_job *)job;
    *stage = NULL;
    if (!self->part) {
        MZ_TRY(open_whole(self, error));
        *stage = &self->part->stage;
    } else if (self->part->is_graph) {
        MZ_TRY(next_graph_stage(self, stage, error));
    } else if (self->part->is_restricted && !mz_best_point_done(self->part->best)) {
        MZ_TRY(mz_open_restriction(self->part, &self->part, error));
        *stage = &self->part->stage;
    }
    return *stage ? MZ_OK : conclude(self, error);
}

/* After a failure the best point is still an answer, though no verdict and no bound of a kind. */
static mz_code end(mz_job *job, mz_code code, mz_result **result, mz_error *error) {
    stqp_job *self = (stqp_job *)job;
    end_search(self, NULL);
    if (!self->concluded && job->result->problem != MZ_PROBLEM_BOUND)
        mz_describe_point(&self->state);
    if (code != MZ_OK && job->result->problem == MZ_PROBLEM_COPOSITIVE)
        job->result->x = NULL;
    code = mz_stqp_deliver(&self->state, code, result, error);
    free(self);
    return code;
}

mz_code mz_begin_stqp_job(mz_problem problem, const mz_matrix *matrix, const mz_options *options,
                          mz_job **job, mz_error *error) {
    stqp_job *self = calloc(1, sizeof *self);
    if (!self)
        return mz_out_of_memory(error);
    const mz_code code = mz_stqp_begin(&self->state, problem, matrix, options, error);
    if (code != MZ_OK) {
        free(self);
        return code;
    }
    mz_job_init(&self->base, next_stage, end, &self->state.run, self->state.result);
    *job = &self->base;
    return MZ_OK;
}

/* The exact methods need only a few descents, which a core has done before a GPU could begin. */
bool mz_stqp_shares_gpu(const mz_options *options) {
    const bool only_descends = !mz_chooses_its_method(options) && !mz_is_exact(options->method);
    return options->method != MZ_METHOD_FACTOR &&
           (only_descends || options->device.kind == MZ_DEVICE_CUDA);
}
