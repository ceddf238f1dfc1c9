/* What may be asked beyond the best clique: forced vertices, a first answer, and the top K. */
#include "clique/list/top.h"
#include "clique/method.h"
#include "problem/weights.h"
#include "verify/verify.h"

#include <string.h>

/* With the option "top", the search for the best clique leaves this share of the time. */
static const double LISTING_SHARE = 0.3;

typedef struct question {
    mz_clique_run *whole;
    mz_restriction restriction;
    mz_incumbent part; /* on the free vertices */
    mz_top top;
    int *lifted;
} question;

bool mz_is_plain_question(const mz_options *options) {
    return !options->include && !options->exclude && !options->start_from &&
           !options->start_vertices && !options->top;
}

/* Labels name the answer that is asked for, which may be a cover; a result has the set itself. */
static mz_code read_start(question *self, mz_vertex_list *start, mz_error *error) {
    const mz_graph *graph = self->whole->incumbent.graph;
    const mz_options *options = self->whole->run.options;
    bool is_result = false;
    if (options->start_from && options->start_vertices)
        return mz_fail(error, MZ_ERROR_USAGE,
                       "--start-from does not combine with --start-vertices");
    MZ_TRY(mz_vertex_list_init(start, graph, &self->whole->pool, error));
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
static mz_code offer_start(question *self, mz_error *error) {
    const mz_graph *graph = self->part.graph;
    const int *original = self->restriction.original;
    mz_vertex_list start;
    int *scratch, size = 0;
    MZ_TRY(read_start(self, &start, error));
    if (!MZ_ALLOC(&self->whole->pool, scratch, 2 * (size_t)graph->n))
        return mz_out_of_memory(error);
    for (int v = 0; v < graph->n; v++)
        if (start.listed[original ? original[v] : v])
            start.vertices[size++] = v;
    size = mz_make_maximal(graph, self->part.complement, start.vertices, size, scratch);
    return mz_incumbent_offer(&self->part, start.vertices, size, MZ_RANK_FIRST, "start", error);
}

static mz_code search(question *self, mz_error *error) {
    mz_run *run = &self->whole->run;
    const mz_options *options = run->options;
    const double time_limit = run->time_limit;
    if (!options->top)
        return mz_solve_cliques(&self->part, self->whole->result->device, error);
    MZ_TRY(mz_top_init(&self->top, &self->part, (int)options->top, &self->whole->pool, error));
    /* Under a budget, which starts are still finished depends on the threads. */
    self->part.top = options->starts ? NULL : &self->top;
    mz_run_set_time_limit(run, (1 - LISTING_SHARE) * time_limit);
    const mz_code code = mz_solve_cliques(&self->part, self->whole->result->device, error);
    mz_run_set_time_limit(run, time_limit);
    MZ_TRY(code);
    MZ_TRY(mz_top_finish(&self->top, &self->whole->result->solutions_proved, error));
    if (!options->starts && !self->whole->result->solutions_proved && !mz_run_over(run))
        mz_run_stop(run, MZ_STATUS_TIME_LIMIT);
    return MZ_OK;
}

static mz_code describe_top(question *self, mz_error *error) {
    mz_result *result = self->whole->result;
    const mz_incumbent *whole = &self->whole->incumbent;
    mz_vertex_set *solutions = mz_pool_alloc(&result->pool, self->top.count, sizeof *solutions);
    int count = 0;
    for (int k = 0; k < self->top.count && solutions; k++) {
        const mz_top_entry *entry = self->top.entries + k;
        const int size =
            mz_restriction_lift(&self->restriction, entry->vertices, entry->size, self->lifted);
        MZ_TRY(mz_verify_clique(whole->graph, whole->complement, self->lifted, size, error));
        const mz_exact_text value = whole->weights
                                        ? mz_given_total(whole->graph, self->lifted, size)
                                        : mz_units_text(NULL, size);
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

static void describe_forced(question *self) {
    mz_result *result = self->whole->result;
    const mz_options *options = self->whole->run.options;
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

/* Whatever the search has found is kept, even if it failed. */
static mz_code keep_best(question *self, mz_error *error) {
    mz_incumbent *whole = &self->whole->incumbent;
    const mz_incumbent *part = &self->part;
    const int size =
        mz_restriction_lift(&self->restriction, part->vertices, part->size, self->lifted);
    mz_incumbent_tighten(whole, self->restriction.forced_value + part->bound);
    MZ_TRY(mz_incumbent_offer(whole, self->lifted, size, MZ_RANK_FIRST, part->found_by, error));
    whole->seconds = part->seconds;
    whole->repeats = part->repeats;
    whole->finished_repeats = part->finished_repeats;
    return MZ_OK;
}

static mz_code answer(question *self, mz_error *error) {
    mz_incumbent *whole = &self->whole->incumbent;
    mz_run *run = whole->run;
    const mz_options *options = run->options;
    MZ_TRY(mz_restrict(&self->restriction, whole->graph, options, error));
    const mz_graph *graph = self->restriction.graph;
    const int64_t forced = self->restriction.forced_value;
    describe_forced(self);
    if (!MZ_ALLOC(&self->whole->pool, self->lifted, whole->graph->n))
        return mz_out_of_memory(error);
    MZ_TRY(mz_incumbent_init(&self->part, run, graph, whole->complement,
                             whole->weights ? graph->weights : NULL, &self->whole->pool, error));
    if (whole->target < INT64_MAX)
        self->part.target = MZ_MAX(1, whole->target - forced);
    if (options->start_from || options->start_vertices)
        MZ_TRY(offer_start(self, error));
    run->report_offset = (double)forced * run->report_scale;
    const mz_code code = search(self, error);
    run->report_offset = 0;
    const mz_code kept = keep_best(self, code ? NULL : error);
    return code ? code : kept || !options->top ? kept : describe_top(self, error);
}

mz_code mz_answer_question(mz_clique_run *whole, mz_error *error) {
    if (mz_is_plain_question(whole->run.options))
        return mz_solve_cliques(&whole->incumbent, whole->result->device, error);
    question self = {whole};
    const mz_code code = answer(&self, error);
    mz_top_free(&self.top);
    mz_restriction_free(&self.restriction);
    return code;
}
