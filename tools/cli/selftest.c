#include "cli.h"

typedef struct tally {
    bool json;
    int passed, failed, skipped;
} tally;

static void print_check(const mz_check *check, void *data) {
    tally *counts = data;
    const char *outcome = check->skipped ? "skipped" : check->passed ? "passed" : "failed";
    if (counts->json) {
        const char *const members[][2] = {{"device", check->device},
                                          {"subject", check->subject},
                                          {"outcome", outcome},
                                          {"detail", check->detail}};
        fputs(counts->passed + counts->failed + counts->skipped ? "," : "", stdout);
        for (int i = 0; i < 4; i++) {
            printf("%c\"%s\":", i ? ',' : '{', members[i][0]);
            print_json_string(members[i][1]);
        }
        putchar('}');
    } else {
        printf("%-8s %-13s %s: %s\n", outcome, check->device, check->subject, check->detail);
        fflush(stdout);
    }
    ++*(check->skipped ? &counts->skipped : check->passed ? &counts->passed : &counts->failed);
}

static int run(const invocation *call) {
    tally counts = {.json = mz_options_flag(call->options, "json")};
    mz_error error;
    if (counts.json)
        fputs("{\"schema\":1,\"checks\":[", stdout);
    const mz_code code = mz_selftest(call->options, print_check, &counts, &error);
    printf(counts.json ? "],\"passed\":%d,\"failed\":%d,\"skipped\":%d}\n"
                       : "%d passed, %d failed, %d skipped\n",
           counts.passed, counts.failed, counts.skipped);
    return code == MZ_OK ? EXIT_RESULT : report_failure(&error);
}

const command selftest_command = {
    .name = "selftest",
    .operands = "",
    .summary = "check each GPU and set of CPU kernels",
    .details = "Compares each GPU, and the CPU's vector kernels, with the portable kernels.\n"
               "A missing GPU is skipped; with --device cuda it is a failure.",
    .common = " device ",
    .examples = "--device cuda\n",
    .run = run,
};
