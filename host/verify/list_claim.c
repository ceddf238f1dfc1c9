/* Checks the lists that `enumerate` writes: a clique on each line, as labels or a JSON array. */
#include "io/text/field.h"
#include "verify/sets.h"

#include <inttypes.h>

static mz_code read_line(mz_vertex_list *set, mz_span line, mz_error *error) {
    mz_vertex_list_clear(set);
    if (*line.at != '[')
        return mz_list_vertices(set, line, ' ', error);
    json_t *labels = json_loadb(line.at, mz_span_length(line), 0, NULL);
    const mz_code code = mz_list_json_vertices(set, labels, error);
    json_decref(labels);
    return code;
}

static mz_code check_line(mz_set_checker *checker, mz_input *input, mz_span line, bool first) {
    mz_claim *claim = checker->claim;
    mz_error *error = claim->error, cause;
    claim->error = &cause;
    const mz_code reading = read_line(&checker->set, line, &cause);
    const mz_code code = reading == MZ_OK ? mz_check_listed_set(checker) : reading;
    claim->error = error;
    if (first && reading != MZ_OK && reading != MZ_ERROR_MEMORY)
        return mz_input_fail(input, "this is neither one JSON result nor a list of cliques: %s",
                             cause.message);
    return code == MZ_OK ? MZ_OK
                         : mz_fail(error, code, "%.400s:%" PRId64 ": %.500s", input->name,
                                   input->line, cause.message);
}

static mz_code check_lines(mz_set_checker *checker, mz_input *input) {
    mz_claim *claim = checker->claim;
    int64_t count = 0;
    for (mz_span line;;) {
        MZ_TRY(mz_input_line(input, &line));
        if (!line.at)
            break;
        if (mz_span_length(line = mz_trim(line)))
            MZ_TRY(check_line(checker, input, line, !count++));
    }
    mz_buffer_print(&claim->verdict,
                    "%" PRId64 " distinct maximal %s; whether they are all is not checked", count,
                    claim->options.complement ? "independent sets" : "cliques");
    return MZ_OK;
}

mz_code mz_verify_list_claim(mz_claim *claim, mz_input *list) {
    mz_set_checker checker;
    mz_code code = mz_set_checker_open(&checker, claim);
    if (code == MZ_OK)
        code = check_lines(&checker, list);
    mz_set_checker_close(&checker);
    return code;
}
