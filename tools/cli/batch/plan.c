#include "batch.h"

#include <stdlib.h>
#include <string.h>

/* With a blank on each side of each name. */
static const char *const OWN = " problem out list match resume shard force trace ";
static const char *const ABOUT_THE_MACHINE =
    " threads device gpu-slot cuda-module kernel batch json quiet ";

static bool is_among(const char *name, const char *names) {
    char spaced[64];
    snprintf(spaced, sizeof spaced, " %s ", name);
    return strstr(names, spaced);
}

/* A default that is spelled out, or a number in another spelling, is the same setting. */
static void describe_setting(const mz_option_info *info, const char *value, FILE *text) {
    char *end;
    const double number = strtod(value, &end);
    const char *fallback = info->placeholder ? info->fallback : "false";
    if (fallback && (*end ? strcmp(value, fallback) == 0 : number == strtod(fallback, NULL)))
        return;
    fprintf(text, "%s--%s", ftell(text) ? " " : "", info->name);
    if (!*end && number < 1e15)
        fprintf(text, "=%.15g", number);
    else if (info->placeholder)
        fprintf(text, "=%s", value);
}

static mz_code copy_options(plan *self, const mz_options *options, FILE *text, mz_error *error) {
    mz_option_info info;
    for (int k = 0; mz_option_describe("batch", k, &info); k++) {
        const char *value = mz_options_get(options, info.name);
        if (!value)
            continue;
        if (strcmp(info.name, "problem") == 0 ||
            !(is_among(info.name, OWN) || is_among(info.name, ABOUT_THE_MACHINE)))
            describe_setting(&info, value, text);
        if (is_among(info.name, OWN))
            continue;
        TRY(mz_options_set(self->options, info.name, value, error));
    }
    TRY(mz_options_check(self->options, self->problem, error));
    return mz_options_set(self->options, "problem", self->problem, error);
}

/* A missing GPU or a clash of options should end the batch, not fail each instance in turn. */
static mz_code try_on_empty_instance(const plan *self, mz_error *error) {
    mz_graph *graph = NULL;
    mz_matrix *matrix = NULL;
    mz_result *result = NULL;
    unsigned char at_once = 1;
    mz_code code = self->cliques
                       ? mz_graph_from_edges(0, 0, NULL, &graph, error)
                       : mz_matrix_from_array(1, &(double){1}, NULL, NULL, &matrix, error);
    mz_options_stop_when(self->options, mz_stop_if_set, &at_once);
    if (code == MZ_OK)
        code = graph ? mz_clique(graph, self->options, &result, error)
                     : (self->boxes ? mz_boxqp : mz_stqp)(matrix, self->options, &result, error);
    mz_options_stop_when(self->options, NULL, NULL);
    mz_result_free(result);
    mz_matrix_free(matrix);
    mz_graph_free(graph);
    return code;
}

mz_code make_plan(plan *self, const mz_options *options, mz_error *error) {
    *self = (plan){get_text(options, "problem", "clique"), mz_options_create()};
    self->cliques = strcmp(self->problem, "clique") == 0;
    self->boxes = strcmp(self->problem, "boxqp") == 0;
    char *words = NULL;
    size_t length;
    FILE *text = self->options ? open_memstream(&words, &length) : NULL;
    if (!text)
        return out_of_memory(error);
    const mz_code code = copy_options(self, options, text, error);
    self->settings = close_text(text, &words) ? mz_json_quote(words) : NULL;
    free(words);
    TRY(code);
    TRY(self->settings ? try_on_empty_instance(self, error) : out_of_memory(error));
    const char *trace = mz_options_get(options, "trace"); /* which must not show that trial */
    return trace ? mz_options_set(self->options, "trace", trace, error) : MZ_OK;
}

void free_plan(plan *self) {
    mz_options_free(self->options);
    mz_string_free(self->settings);
}
