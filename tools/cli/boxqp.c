#include "cli.h"

static int run(const invocation *call) {
    return solve_matrix(call, mz_boxqp_read, mz_boxqp);
}

const command boxqp_command = {
    .name = "boxqp",
    .operands = "FILE",
    .summary = "maximise x'Qx/2 + c'x on the unit box",
    .details = "Maximises x'Qx/2 + c'x over 0 <= x <= 1, by local search and factorization,\n"
               "and bounds the maximum by a semidefinite relaxation.\n"
               "The file holds n, then c, then Q.",
    .least_operands = 1,
    .most_operands = 1,
    .common = " minimize time-limit json ",
    .examples = "spar020-100-1.in\n"
                "box.txt --minimize --json\n",
    .run = run,
};
