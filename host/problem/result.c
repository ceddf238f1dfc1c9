#include "problem/result.h"

#include "base/buffer.h"
#include "base/number.h"
#include "problem/matrix.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

mz_result *mz_result_create(mz_problem problem, const char *input, const mz_run *run) {
    mz_result *result = malloc(sizeof *result);
    if (!result)
        return NULL;
    *result = (mz_result){
        .problem = problem,
        .edges = -1,
        .complement = run->options->complement,
        .maximize = run->options->maximize,
        .gap_limit = run->options->gap,
        .copositive = -1,
        .repeats = -1,
        .value = NAN,
        .bound = NAN,
        .time_limit = run->time_limit,
        .seed = run->options->seed,
        .threads = run->threads,
        .device = "cpu",
    };
    if (input && !(result->input = mz_pool_string(&result->pool, input, strlen(input)))) {
        mz_result_free(result);
        return NULL;
    }
    return result;
}

void mz_result_warn(mz_result *result, const char *lines) {
    if (lines && *lines)
        mz_buffer_add(&result->warnings, lines, strlen(lines));
}

mz_vertex_set mz_result_keep_set(mz_result *result, const mz_graph *graph, const int *vertices,
                                 int size) {
    mz_pool *pool = &result->pool;
    mz_labels labels = {0};
    int *copy = mz_pool_alloc(pool, size, sizeof *copy);
    if (graph->labels.names)
        MZ_ALLOC(pool, labels.names, size);
    else
        MZ_ALLOC(pool, labels.numbers, size);
    for (int i = 0; i < size && !pool->failed; i++) {
        const int v = copy[i] = vertices[i];
        if (labels.names)
            labels.names[i] =
                mz_pool_string(pool, graph->labels.names[v], strlen(graph->labels.names[v]));
        else if (labels.numbers)
            labels.numbers[i] = mz_label_number(&graph->labels, v);
    }
    return (mz_vertex_set){.size = size, .vertices = copy, .labels = labels};
}

mz_code mz_result_set_clique(mz_result *result, const mz_graph *graph, const int *vertices,
                             int size, mz_error *error) {
    const mz_vertex_set clique = mz_result_keep_set(result, graph, vertices, size);
    const char *read_as = graph->read_as.text;
    result->read_as.text = read_as ? mz_pool_string(&result->pool, read_as, strlen(read_as)) : NULL;
    result->read_as.chosen = graph->read_as.chosen;
    if (result->pool.failed)
        return mz_out_of_memory(error);
    result->index = graph->index;
    result->vertices = clique.vertices;
    result->labels = clique.labels;
    result->size = size;
    return MZ_OK;
}

bool mz_result_set_names(mz_result *result, const mz_matrix *matrix) {
    const char *name = matrix->names;
    result->n = matrix->n;
    result->index = matrix->index;
    result->read_as = matrix->read_as;
    result->digest = mz_matrix_digest(matrix);
    mz_result_warn(result, matrix->warnings);
    if (name && MZ_ALLOC(&result->pool, result->labels.names, matrix->n))
        for (int i = 0; i < matrix->n; i++, name = strchr(name, 0) + 1)
            result->labels.names[i] = mz_pool_string(&result->pool, name, strlen(name));
    return !result->pool.failed;
}

void mz_result_name_devices(mz_result *result, bool cores, uint64_t gpus) {
    const char *before = cores ? "cpu+cuda:" : "cuda:";
    result->device[0] = 0;
    for (; gpus; gpus &= gpus - 1) {
        mz_append(result->device, sizeof result->device, "%s%d", before, __builtin_ctzll(gpus));
        before = ",";
    }
}

void mz_result_mark_bound(mz_result *result, mz_run *run, bool converged, bool tight) {
    result->problem = MZ_PROBLEM_BOUND;
    result->kind = mz_choice_name("kind", run->options->kind);
    result->bound_by = result->kind;
    result->converged = converged;
    result->status = tight       ? MZ_STATUS_OPTIMAL
                     : converged ? MZ_STATUS_WORK_LIMIT
                                 : mz_run_reason(run);
}

mz_code mz_result_deliver(mz_result *result, const mz_run *run, mz_code code, bool holds_answer,
                          mz_result **delivered, mz_error *error) {
    result->seconds = mz_run_seconds(run);
    result->starts = run->starts;
    result->nodes = run->nodes;
    mz_result_warn(result, run->warnings.text);
    result->warnings.failed |= run->warnings.failed;
    if (code != MZ_OK) {
        result->status = MZ_STATUS_ERROR;
        mz_set_error(error, code, "%s", result->failure.message);
    }
    if (code == MZ_OK || holds_answer)
        *delivered = result;
    else
        mz_result_free(result);
    return code;
}

const char *mz_status_name(mz_status status) {
    static const char *const NAMES[] = {"optimal",     "target", "time_limit", "work_limit",
                                        "interrupted", "error",  "repeated"};
    return NAMES[status];
}

const char *mz_problem_name(mz_problem problem) {
    static const char *const NAMES[] = {"clique", "stqp", "copositive", "bound", "cp", "boxqp"};
    return NAMES[problem];
}

mz_status mz_result_status(const mz_result *result) {
    return result->status;
}

double mz_result_value(const mz_result *result) {
    return result->value;
}

int64_t mz_result_integer_value(const mz_result *result) {
    return result->exact_value;
}

double mz_result_bound(const mz_result *result) {
    return result->bound;
}

double mz_result_seconds(const mz_result *result) {
    return result->seconds;
}

const int *mz_result_vertices(const mz_result *result, int *count) {
    *count = result->size;
    return result->vertices;
}

const int *mz_result_cover(const mz_result *result, int *count) {
    *count = result->cover.size;
    return result->cover.vertices;
}

const int *mz_result_solution(const mz_result *result, int place, int *count, double *value) {
    *count = 0;
    if (place < 0 || place >= result->solution_count)
        return NULL;
    *count = result->solutions[place].size;
    if (value)
        mz_parse_real(result->solutions[place].value_text, value);
    return result->solutions[place].vertices;
}

const double *mz_result_point(const mz_result *result, int *count) {
    *count = result->x ? result->n : 0;
    return result->x;
}

const double *mz_result_factor(const mz_result *result, int *rows, int *columns) {
    *rows = result->factor ? result->n : 0;
    *columns = result->columns;
    return result->factor;
}

int mz_result_copositive(const mz_result *result, bool *exact) {
    if (exact)
        *exact = result->exact;
    return result->copositive;
}

void mz_result_free(mz_result *result) {
    if (!result)
        return;
    free(result->warnings.text);
    mz_pool_free(&result->pool);
    free(result);
}

int64_t mz_result_starts(const mz_result *result) {
    return result->starts;
}

void mz_result_add_starts(mz_result *result, int64_t starts) {
    result->starts += starts;
}

int64_t mz_result_repeats(const mz_result *result) {
    return result->repeats;
}

void mz_result_add_repeats(mz_result *result, int64_t repeats) {
    result->repeats += result->repeats < 0 ? 0 : repeats;
}

const char *mz_result_warnings(const mz_result *result) {
    return result->warnings.text;
}
