/* A result as JSON. docs/results.md is the contract. */
#include "base/number.h"
#include "io/result/json.h"
#include "problem/digest.h"
#include "problem/result.h"

#include <math.h>

enum { SCHEMA = 1, USUAL_LENGTH = 1000 };

static void add_labels(mz_buffer *json, const char *key, const mz_labels *labels, int count) {
    mz_json_open(json, key, "[");
    for (int i = 0; i < count; i++)
        mz_json_label(json, labels, i);
    mz_json_close(json, "]");
}

static void add_set(mz_buffer *json, const char *key, const mz_vertex_set *set) {
    if (set->vertices)
        add_labels(json, key, &set->labels, set->size);
}

static void add_solutions(mz_buffer *json, const mz_result *result) {
    mz_json_open(json, "solutions", "[");
    for (int k = 0; k < result->solution_count; k++)
        add_set(json, NULL, result->solutions + k);
    mz_json_close(json, "]");
    mz_json_open(json, "solution_values", "[");
    for (int k = 0; k < result->solution_count; k++)
        mz_json_literal(json, NULL, result->solutions[k].value_text);
    mz_json_close(json, "]");
    mz_json_flag(json, "solutions_proved", result->solutions_proved);
}

static void add_clique(mz_buffer *json, const mz_result *result) {
    mz_json_literal(json, "value", result->value_text);
    if (result->problem == MZ_PROBLEM_BOUND)
        mz_json_real(json, "bound", result->bound);
    else
        mz_json_literal(json, "bound", result->bound_text);
    add_labels(json, "vertices", &result->labels, result->size);
    mz_json_flag(json, "complement", result->complement);
    mz_json_flag(json, "weighted", result->weighted);
    add_set(json, "cover", &result->cover);
    add_set(json, "include", &result->included);
    add_set(json, "exclude", &result->excluded);
    if (result->weights_file)
        mz_json_text(json, "weights_file", result->weights_file);
    if (result->solutions)
        add_solutions(json, result);
}

static void add_vector(mz_buffer *json, const char *key, const double *vector, size_t count) {
    if (!vector) {
        mz_json_text(json, key, NULL);
        return;
    }
    mz_json_open(json, key, "[");
    for (size_t i = 0; i < count; i++)
        mz_json_real(json, NULL, vector[i]);
    mz_json_close(json, "]");
}

static void add_verdict(mz_buffer *json, const mz_result *result) {
    if (result->copositive < 0)
        mz_json_text(json, "copositive", NULL);
    else
        mz_json_flag(json, "copositive", result->copositive);
    mz_json_flag(json, "exact", result->exact);
    if (!result->fractions)
        return;
    mz_json_open(json, "x_exact", "[");
    for (int i = 0; i < result->n; i++)
        mz_json_text(json, NULL, result->fractions[i]);
    mz_json_close(json, "]");
}

static void add_point(mz_buffer *json, const mz_result *result) {
    mz_json_real(json, "value", result->value);
    mz_json_real(json, "bound", result->bound);
    add_vector(json, "x", result->x, result->n);
    if (result->labels.names)
        add_labels(json, "labels", &result->labels, result->n);
    if (result->problem == MZ_PROBLEM_COPOSITIVE) {
        add_verdict(json, result);
        return;
    }
    mz_json_real(json, "gap", fabs(result->value - result->bound));

    mz_json_real(json, "gap_limit", result->gap_limit);
    mz_json_flag(json, "maximize", result->maximize);
    if (result->linear)
        add_vector(json, "linear", result->linear, result->n);
}

static void add_factor(mz_buffer *json, const mz_result *result) {
    mz_json_real(json, "value", result->value);
    mz_json_real(json, "bound", result->bound);
    mz_json_integer(json, "constraints", result->constraints);
    mz_json_flag(json, "maximize", result->maximize);
    mz_json_flag(json, "feasible", result->factor);
    mz_json_real(json, "residual", result->residual);
    if (!result->factor) {
        mz_json_text(json, "V", NULL);
        return;
    }
    mz_json_open(json, "V", "[");
    for (int i = 0; i < result->n; i++) {
        mz_json_open(json, NULL, "[");
        for (size_t c = 0; c < (size_t)result->columns; c++)
            mz_json_real(json, NULL, result->factor[c * result->n + i]);
        mz_json_close(json, "]");
    }
    mz_json_close(json, "]");
}

char *mz_result_json(const mz_result *result) {
    mz_buffer json = {.failed = result->warnings.failed};
    mz_buffer_reserve(&json, USUAL_LENGTH);
    mz_json_open(&json, NULL, "{");
    mz_json_integer(&json, "schema", SCHEMA);
    mz_json_text(&json, "input", result->input);
    mz_json_integer(&json, "index", result->index);
    mz_json_word(&json, "problem", mz_problem_name(result->problem));
    mz_json_integer(&json, "n", result->n);
    mz_json_count(&json, "edges", result->edges);
    mz_json_word(&json, "status", mz_status_name(result->status));
    (result->problem == MZ_PROBLEM_CP ? add_factor
     : result->edges >= 0             ? add_clique
                                      : add_point)(&json, result);
    if (result->kind) {
        mz_json_text(&json, "kind", result->kind);
        mz_json_flag(&json, "converged", result->converged);
    }
    mz_json_seconds(&json, "seconds", result->seconds);
    mz_json_seconds(&json, "seconds_to_best", result->seconds_to_best);
    mz_json_word(&json, "found_by", result->found_by);
    mz_json_word(&json, "bound_by", result->bound_by);
    if (isnan(result->bound))
        mz_json_text(&json, "bound_certain", NULL);
    else
        mz_json_flag(&json, "bound_certain", !result->bound_by_chance);
    mz_json_integer(&json, "starts", result->starts);
    mz_json_count(&json, "repeats", result->repeats);
    mz_json_integer(&json, "nodes", result->nodes);
    mz_json_integer(&json, "seed", result->seed);
    mz_json_integer(&json, "threads", result->threads);
    mz_json_word(&json, "device", result->device);
    mz_json_word(&json, "version", mz_version());
    mz_json_text(&json, "read_as", result->read_as.text);
    mz_json_word(&json, "digest", mz_digest_in_digits(result->digest).text);
    mz_json_lines(&json, "warnings", result->warnings.text);
    if (result->status == MZ_STATUS_ERROR)
        mz_json_text(&json, "error", result->failure.message);
    mz_json_close(&json, "}");
    return mz_buffer_take(&json);
}
