#include "clique/question.h"

#include "problem/weight_sums.h"
#include "verify/verify.h"

#include <string.h>

bool mz_question_init(mz_question *self, const mz_graph *graph, mz_run *run) {
    const mz_options *options = run->options;
    const int64_t *weights = options->weighted ? graph->weights : NULL;
    const struct mz_given_weights *given = weights ? graph->given : NULL;
    if (mz_incumbent_init(&self->whole, run, graph, options->complement, weights, &self->pool,
                          NULL) == MZ_OK &&
        mz_target_in_units(options, given, &self->whole.target))
        self->result = mz_result_create(MZ_PROBLEM_CLIQUE, graph->source, run);
    if (!self->result) {
        mz_pool_free(&self->pool);
        return false;
    }
    run->report_scale = given ? given->unit_size : 1;
    self->result->weighted = options->weighted;
    self->result->index = graph->index;
    self->result->digest = mz_graph_digest(graph);
    mz_result_warn(self->result, graph->warnings);
    return true;
}

/* Labels name the answer that is asked for, which may be a cover; a result has the set itself. */
static mz_code read_start(mz_question *self, mz_vertex_list *start, mz_error *error) {
    const mz_graph *graph = self->whole.graph;
    const mz_options *options = self->whole.run->options;
    bool is_result = false;
    if (options->start_from && options->start_vertices)
        return mz_fail(error, MZ_ERROR_USAGE,
                       "--start-from does not combine with --start-vertices");
    MZ_TRY(mz_vertex_list_init(start, graph, &self->pool, error));
    MZ_TRY(options->start_from
               ? mz_list_file(start, options->start_from, &is_result, error)
               : mz_list_option(start, "start-vertices", options->start_vertices, error));
    if (!start->size && !is_result && options->start_from && !options->cover)
        return mz_fail(error, MZ_ERROR_INPUT, "%.900s: the file names no vertex",
                       options->start_from);
    start->size = 0;
    for (int v = 0; v < graph->n; v++)
        if ((start->listed[v] ^= options->cover && !is_result))
            start->vertices[start->size++] = v;
    mz_error cause;
    const mz_code code =
        mz_verify_clique(graph, options->complement, start->vertices, start->size, &cause);
    if (code == MZ_ERROR_REFUTED)
        return mz_fail(error, MZ_ERROR_INPUT, "%.400s: the start is no %s: %.500s",
                       options->start_from ? options->start_from : "--start-vertices",
                       options->cover        ? "cover"
                       : options->complement ? "independent set"
                                             : "clique",
                       cause.message);
    return code == MZ_OK ? MZ_OK : mz_out_of_memory(error);
}

/* Of the start, what the forced vertices allow is kept. */
static mz_code offer_start(mz_question *self, mz_error *error) {
    const mz_graph *graph = self->part.graph;
    const int *original = self->restriction.original;
    mz_vertex_list start;
    int *scratch, size = 0;
    MZ_TRY(read_start(self, &start, error));
    if (!MZ_ALLOC(&self->pool, scratch, 2 * (size_t)graph->n))
        return mz_out_of_memory(error);
    for (int v = 0; v < graph->n; v++)
        if (start.listed[original ? original[v] : v])
            start.vertices[size++] = v;
    size = mz_make_maximal(graph, self->part.complement, start.vertices, size, scratch);
    return mz_incumbent_offer(&self->part, start.vertices, size, MZ_RANK_FIRST, "start", error);
}

static mz_code describe_top(mz_question *self, mz_error *error) {
    mz_result *result = self->result;
    const mz_incumbent *whole = &self->whole;
    mz_vertex_set *solutions = mz_pool_alloc(&result->pool, self->top.count, sizeof *solutions);
    int count = 0;
    for (int k = 0; k < self->top.count && solutions; k++) {
        const mz_top_entry *entry = self->top.entries + k;
        const int size =
            mz_restriction_lift(&self->restriction, entry->vertices, entry->size, self->lifted);
        MZ_TRY(mz_verify_clique(whole->graph, whole->complement, self->lifted, size, error));
        mz_exact_text value;
        if (!mz_total_text(whole->graph, whole->weights, self->lifted, size, &value))
            return mz_out_of_memory(error);
        solutions[count] = mz_result_keep_set(result, whole->graph, self->lifted, size);
        solutions[count].value_text = mz_pool_string(&result->pool, value.text, strlen(value.text));
        count += size > 0;
    }
    if (result->pool.failed)
        return mz_out_of_memory(error);
    result->solutions = solutions;
    result->solution_count = count;
    return MZ_OK;
}

static void describe_forced(mz_question *self) {
    mz_result *result = self->result;
    const mz_options *options = self->whole.run->options;
    const mz_vertex_list *forced = &self->restriction.forced, *banned = &self->restriction.banned;
    const mz_vertex_list *included = options->cover ? banned : forced,
                         *excluded = options->cover ? forced : banned;
    if (options->include)
        result->included =
            mz_result_keep_set(result, included->graph, included->vertices, included->size);
    if (options->exclude)
        result->excluded =
            mz_result_keep_set(result, excluded->graph, excluded->vertices, excluded->size);
}

mz_code mz_question_pose(mz_question *self, mz_incumbent **searched, mz_error *error) {
    mz_incumbent *whole = &self->whole, *part = &self->part;
    const mz_options *options = whole->run->options;
    const bool has_start = options->start_from || options->start_vertices;
    const bool covers_loops = options->cover && whole->graph->loops;
    if (!options->include && !options->exclude && !has_start && !options->top && !covers_loops) {
        *searched = whole;
        return MZ_OK;
    }
    MZ_TRY(mz_restrict(&self->restriction, whole->graph, options, error));
    const mz_graph *graph = self->restriction.graph;
    describe_forced(self);
    if (!MZ_ALLOC(&self->pool, self->lifted, whole->graph->n))
        return mz_out_of_memory(error);
    MZ_TRY(mz_incumbent_init(part, whole->run, graph, whole->complement,
                             whole->weights ? graph->weights : NULL, &self->pool, error));
    part->whole = whole;
    part->value_beside = self->restriction.forced_value;
    part->bound_beside = self->restriction.forced_value;
    if (whole->target < INT64_MAX)
        part->target = MZ_MAX(1, whole->target - part->value_beside);
    if (has_start)
        MZ_TRY(offer_start(self, error));
    if (options->top)
        MZ_TRY(mz_top_init(&self->top, part, (int)options->top, &self->pool, error));
    /* Under a budget, which starts are still finished depends on the threads. */
    if (options->top && !options->starts)
        part->top = &self->top;
    self->posed = true;
    *searched = part;
    return MZ_OK;
}

mz_code mz_question_list_top(mz_question *self, mz_error *error) {
    mz_run *run = self->whole.run;
    MZ_TRY(mz_top_finish(&self->top, &self->result->solutions_proved, error));
    self->exactly_best |= self->result->solutions_proved;
    if (!run->options->starts && !self->result->solutions_proved && !mz_run_over(run))
        mz_run_stop(run, MZ_STATUS_TIME_LIMIT);
    return describe_top(self, error);
}

/* Whatever the search has found is kept, even if it failed. */
static mz_code keep_best(mz_question *self, mz_error *error) {
    mz_incumbent *whole = &self->whole;
    const mz_incumbent *part = &self->part;
    const int size =
        mz_restriction_lift(&self->restriction, part->vertices, part->size, self->lifted);
    mz_incumbent_tighten(whole, part->bound_beside + part->bound, part->bound_by);
    MZ_TRY(mz_incumbent_offer(whole, self->lifted, size, MZ_RANK_FIRST, part->found_by, error));
    whole->seconds = part->seconds;
    whole->repeats = part->repeats;
    whole->finished_repeats = part->finished_repeats;
    return MZ_OK;
}

mz_code mz_question_answer(mz_question *self, mz_code code, mz_result **result, mz_error *error) {
    if (self->posed)
        code = mz_first_failure(code, keep_best(self, code ? NULL : &self->result->failure));
    if (mz_describe_clique(self, error) == MZ_OK) {
        code = mz_result_deliver(self->result, self->whole.run, code, self->whole.size > 0, result,
                                 error);
    } else {
        mz_result_free(self->result);
        code = MZ_ERROR_MEMORY;
    }
    mz_top_free(&self->top);
    mz_restriction_free(&self->restriction);
    mz_pool_free(&self->pool);
    return code;
}
