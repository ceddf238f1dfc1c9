#include "cli.h"

static void print_json(bool verified, const char *message) {
    printf("{\"schema\":1,\"verified\":%s,\"message\":", verified ? "true" : "false");
    print_json_string(message);
    puts("}");
}

static int run(const invocation *call) {
    mz_error error;
    char *verdict;
    const mz_code code =
        mz_verify(call->operands[0], call->operands[1], call->options, &verdict, &error);
    if (code != MZ_OK && code != MZ_ERROR_REFUTED)
        return report_failure(&error);
    const char *message = code == MZ_OK ? verdict : error.message;
    if (mz_options_flag(call->options, "json"))
        print_json(code == MZ_OK, message);
    else
        printf("%s: %s\n", code == MZ_OK ? "verified" : "refuted", message);
    mz_string_free(verdict);
    return code == MZ_OK ? EXIT_RESULT : EXIT_FAILED;
}

const command verify_command = {
    .name = "verify",
    .operands = "INPUT RESULT.json",
    .summary = "check a stored result against its input",
    .details = "Checks the answer in a JSON result against the input, and its value, bound and\n"
               "status against each other. Exits with 1 if the result is refuted.",
    .least_operands = 2,
    .most_operands = 2,
    .common = " complement weights maximize linear ",
    .examples = "graph.clq result.json\n"
                "graph.clq cliques.txt\n",
    .run = run,
};
