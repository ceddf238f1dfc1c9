/* From results and failures to output and exit codes. */
#include "cli.h"

#include <stdarg.h>
#include <stdlib.h>

const mz_error NO_MEMORY = {MZ_ERROR_MEMORY, "out of memory"};

void describe_failure(mz_error *error, mz_code code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    error->code = code;
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void *or_exit(void *block) {
    if (!block)
        _Exit(report_failure(&NO_MEMORY));
    return block;
}

json_t *json_text(const char *text) {
    json_t *string = json_string(text);
    char *quoted = string ? NULL : or_exit(mz_json_quote(text));
    if (quoted)
        string = json_loads(quoted, JSON_DECODE_ANY, NULL);
    mz_string_free(quoted);
    return string;
}

void print_json_string(const char *text) {
    char *quoted = or_exit(mz_json_quote(text));
    fputs(quoted, stdout);
    mz_string_free(quoted);
}

int report_failure(const mz_error *error) {
    clear_progress();
    if (error->code != MZ_ERROR_OUTPUT || !reader_has_left())
        fprintf(stderr, "motzkin: %s\n", error->message);
    return error->code == MZ_ERROR_USAGE || error->code == MZ_ERROR_INPUT ? EXIT_USAGE
                                                                          : EXIT_FAILED;
}

static int print_result(const invocation *call, const mz_result *result) {
    const bool json = mz_options_flag(call->options, "json");
    char *text = json ? mz_result_json(result) : mz_result_text(result);
    if (!text)
        return report_failure(&NO_MEMORY);
    printf("%s%s", text, json ? "\n" : "");
    mz_string_free(text);
    return mz_result_status(result) == MZ_STATUS_INTERRUPTED ? EXIT_INTERRUPTED : EXIT_RESULT;
}

int report_outcome(const invocation *call, mz_code code, mz_result *result, const mz_error *error) {
    clear_progress();
    const int exit_code = result ? print_result(call, result) : EXIT_FAILED;
    mz_result_free(result);
    return code == MZ_OK ? exit_code : report_failure(error);
}

int solve_matrix(const invocation *call, matrix_reader *reader, matrix_solver *solver) {
    mz_error error;
    mz_matrix *matrix;
    if (reader(call->operands[0], call->options, &matrix, &error) != MZ_OK)
        return report_failure(&error);
    stop_on_signals(call->options);
    mz_result *result;
    const mz_code code = solver(matrix, call->options, &result, &error);
    mz_matrix_free(matrix);
    return report_outcome(call, code, result, &error);
}
