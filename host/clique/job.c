/* The stages of one graph: the question, the graph itself, its kernel, and the top K. */
#include "clique/methods.h"
#include "clique/question.h"
#include "clique/rounding.h"

#include <math.h>
#include <stdlib.h>

/* With the option "top", the search for the best clique leaves this share of the time. */
static const double LISTING_SHARE = 0.3;

mz_code mz_clique_search_next(mz_clique_search *self, mz_job *job, mz_stage **stage,
                              mz_error *error) {
    *stage = NULL;
    if (!self->whole.incumbent) {
        MZ_TRY(mz_part_open(&self->whole, self->incumbent, MZ_WHOLE_GRAPH, job, error));
        if (MZ_CLIQUE_METHODS.is_done(&self->whole))
            return MZ_OK;
        MZ_TRY(mz_part_need_stage(&self->whole, error));
        *stage = self->whole.stage;
        return MZ_OK;
    }
    if (!self->whole.has_kernel)
        return MZ_OK;
    self->kernel.whole = &self->whole;
    return mz_kernel_next_stage(&self->kernel, job, stage, error);
}

mz_code mz_clique_search_end(mz_clique_search *self, mz_error *error) {
    const mz_code code = mz_kernel_end(&self->kernel, error);
    return mz_first_failure(code, mz_part_close(&self->whole, code ? NULL : error));
}

typedef struct clique_job {
    mz_job base;
    mz_run run;
    mz_question question;
    mz_clique_search search;
} clique_job;

static mz_code list_top(void *question, mz_error *error) {
    return mz_question_list_top(question, error);
}

static mz_code settle_rounding(void *job, mz_error *error) {
    clique_job *self = job;
    const double seconds = self->base.until - mz_run_seconds(&self->run);
    return mz_settle_rounding(self->search.incumbent, seconds, &self->question.exactly_best, error);
}

/* A search on rounded weights may have stopped short of the target, and then begins again. */
static mz_code allow_for_rounding(clique_job *self, bool *begins_again, mz_error *error) {
    mz_incumbent *searched = self->search.incumbent;
    if (searched->value == searched->bound)
        return mz_job_do(&self->base, "rounding", settle_rounding, self, error);
    bool reached = true;
    if (searched->value >= searched->target)
        MZ_TRY(mz_question_reaches_target(&self->question, searched, &reached, error));
    *begins_again = !reached && !mz_job_is_out_of_time(&self->base);
    if (*begins_again)
        searched->target = searched->value + 1;
    return MZ_OK;
}

static mz_code next_stage(mz_job *job, mz_stage **stage, mz_error *error) {
    clique_job *self = (clique_job *)job;
    if (!self->search.incumbent)
        MZ_TRY(mz_question_pose(&self->question, &self->search.incumbent, error));
    for (bool goes_on = true; goes_on;) {
        MZ_TRY(mz_clique_search_next(&self->search, job, stage, error));
        if (*stage)
            return MZ_OK;
        MZ_TRY(mz_clique_search_end(&self->search, error));
        goes_on = false;
        if (mz_incumbent_rounding(self->search.incumbent))
            MZ_TRY(allow_for_rounding(self, &goes_on, error));
    }
    if (!self->run.options->top)
        return MZ_OK;
    return mz_job_do(job, "listing", list_top, &self->question, error);
}

static mz_code end(mz_job *job, mz_code code, mz_result **result, mz_error *error) {
    clique_job *self = (clique_job *)job;
    mz_error *failure = code ? NULL : &job->result->failure;
    code = mz_first_failure(code, mz_clique_search_end(&self->search, failure));
    code = mz_question_answer(&self->question, code, result, error);
    mz_run_end(&self->run);
    free(self);
    return code;
}

mz_code mz_begin_clique_job(const mz_graph *graph, const mz_options *options, mz_job **job,
                            mz_error *error) {
    MZ_TRY(mz_check_clique_options(options, error));
    clique_job *self = calloc(1, sizeof *self);
    if (!self)
        return mz_out_of_memory(error);
    mz_run_begin(&self->run, options, mz_must_prove(options));
    mz_code code = mz_check_weights(graph, &self->run, error);
    if (code == MZ_OK && !mz_question_init(&self->question, graph, &self->run))
        code = mz_out_of_memory(error);
    if (code != MZ_OK) {
        mz_run_end(&self->run);
        free(self);
        return code;
    }
    mz_job_init(&self->base, next_stage, end, &self->run, self->question.result);
    if (options->top)
        self->base.until = (1 - LISTING_SHARE) * self->run.time_limit;
    *job = &self->base;
    return MZ_OK;
}

bool mz_clique_shares_gpu(const mz_graph *graph, const mz_options *options) {
    if (options->top || !graph->rows || graph->n < 1 || graph->n > MZ_BULK_MAX_ORDER ||
        options->method == MZ_METHOD_FACTOR || options->method == MZ_METHOD_EXACT)
        return false;
    if (options->device.kind == MZ_DEVICE_CUDA)
        return true;
    return !options->prove &&
           (!mz_uses_portfolio(options) || mz_suits_walks(graph, options->complement));
}

typedef struct bare_job {
    mz_job base;
    mz_clique_search search;
} bare_job;

static mz_code next_bare_stage(mz_job *job, mz_stage **stage, mz_error *error) {
    return mz_clique_search_next(&((bare_job *)job)->search, job, stage, error);
}

static mz_code end_bare_job(mz_job *job, mz_code code, mz_result **result, mz_error *error) {
    (void)result;
    if (code != MZ_OK)
        mz_set_error(error, code, "%s", job->result->failure.message);
    return mz_first_failure(code,
                            mz_clique_search_end(&((bare_job *)job)->search, code ? NULL : error));
}

mz_code mz_solve_cliques(mz_incumbent *incumbent, mz_error *error) {
    mz_result unused = {0};
    bare_job self = {.search = {incumbent}};
    mz_job_init(&self.base, next_bare_stage, end_bare_job, incumbent->run, &unused);
    return mz_job_complete(&self.base, NULL, error);
}
