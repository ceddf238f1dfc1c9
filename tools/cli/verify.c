#include "cli.h"

#include <inttypes.h>

enum { SHOWN_FAULTS = 20 };

static void begin_json(bool verified, const char *message) {
    printf("{\"schema\":1,\"verified\":%s,\"message\":", verified ? "true" : "false");
    print_json_string(message);
}

static int verify_result(const invocation *call) {
    mz_error error;
    char *verdict;
    const mz_code code =
        mz_verify(call->operands[0], call->operands[1], call->options, &verdict, &error);
    if (code != MZ_OK && code != MZ_ERROR_REFUTED)
        return report_failure(&error);
    const char *message = code == MZ_OK ? verdict : error.message;
    if (mz_options_flag(call->options, "json")) {
        begin_json(code == MZ_OK, message);
        puts("}");
    } else {
        printf("%s: %s\n", code == MZ_OK ? "verified" : "refuted", message);
    }
    mz_string_free(verdict);
    return code == MZ_OK ? EXIT_RESULT : EXIT_FAILED;
}

static void keep_fault(int64_t line, const mz_error *fault, void *faults) {
    if (json_array_size(faults) < SHOWN_FAULTS)
        json_array_append_new(faults, json_pack("{sI sb so}", "line", (json_int_t)line, "refuted",
                                                fault->code == MZ_ERROR_REFUTED, "message",
                                                json_text(fault->message)));
}

static json_t *describe_verdict(const mz_batch_verdict *verdict) {
    const int64_t answers = verdict->hold + verdict->refuted + verdict->unchecked;
    return json_sprintf(
        "%" PRId64 " of %" PRId64 " answers hold, with their bounds taken on trust; %" PRId64
        " are refuted, and %" PRId64 " could not be checked; %" PRId64
        " more lines report an input that failed",
        verdict->hold, answers, verdict->refuted, verdict->unchecked, verdict->unanswered);
}

static void print_verdict(const mz_options *options, const mz_batch_verdict *verdict,
                          const json_t *faults) {
    const bool verified = !verdict->refuted && !verdict->unchecked;
    json_t *sentence = describe_verdict(verdict);
    if (mz_options_flag(options, "json")) {
        begin_json(verified, json_string_value(sentence));
        printf(",\"hold\":%" PRId64 ",\"refuted\":%" PRId64 ",\"unchecked\":%" PRId64
               ",\"unanswered\":%" PRId64 ",\"faults\":",
               verdict->hold, verdict->refuted, verdict->unchecked, verdict->unanswered);
        json_dumpf(faults, stdout, JSON_COMPACT);
        puts("}");
    } else {
        for (size_t k = 0; k < json_array_size(faults); k++) {
            const json_t *fault = json_array_get(faults, k);
            printf("line %" JSON_INTEGER_FORMAT ": %s\n",
                   json_integer_value(json_object_get(fault, "line")),
                   json_string_value(json_object_get(fault, "message")));
        }
        const char *word = verdict->refuted ? "refuted" : "not verified";
        printf("%s: %s\n", verified ? "verified" : word, json_string_value(sentence));
    }
    json_decref(sentence);
}

static int verify_batch(const invocation *call) {
    mz_error error;
    mz_batch_verdict verdict;
    json_t *faults = json_array();
    const mz_code code =
        mz_verify_batch(call->operands[0], call->options, keep_fault, faults, &verdict, &error);
    if (code == MZ_OK)
        print_verdict(call->options, &verdict, faults);
    json_decref(faults);
    if (code != MZ_OK)
        return report_failure(&error);
    return verdict.refuted || verdict.unchecked ? EXIT_FAILED : EXIT_RESULT;
}

static int run(const invocation *call) {
    return call->count == 1 ? verify_batch(call) : verify_result(call);
}

const command verify_command = {
    .name = "verify",
    .operands = "INPUT RESULT.json | RESULTS.jsonl",
    .summary = "check a stored result, or a whole batch, against its input",
    .details = "Checks the answer in a JSON result against the input, and its value, bound and\n"
               "status against each other. Given a batch's file alone, checks each line against\n"
               "the input that it names. Exits with 1 unless all holds.",
    .least_operands = 1,
    .most_operands = 2,
    .common = " complement weights maximize linear ",
    .examples = "graph.clq result.json\n"
                "graph.clq cliques.txt\n"
                "results.jsonl\n",
    .run = run,
};
