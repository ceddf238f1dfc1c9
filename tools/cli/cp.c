#include "cli.h"

static int run(const invocation *call) {
    mz_error error;
    mz_cp_program *program;
    if (mz_cp_read(call->operands[0], call->options, &program, &error) != MZ_OK)
        return report_failure(&error);
    stop_on_signals(call->options);
    mz_result *result;
    const mz_code code = mz_cp(program, call->options, &result, &error);
    mz_cp_free(program);
    return report_outcome(call, code, result, &error);
}

const command cp_command = {
    .name = "cp",
    .operands = "PROGRAM.dat-s",
    .summary = "find a good point of a completely positive program",
    .details = "Looks for V >= 0 with <F_i, VV'> = c_i and a large <F_0, VV'>, by factorization.\n"
               "The file is in SDPA's sparse format, whose convention is to maximise.",
    .least_operands = 1,
    .most_operands = 1,
    .common = " minimize time-limit starts json ",
    .examples = "theta1.dat-s --time-limit 5\n",
    .run = run,
};
