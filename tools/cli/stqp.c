#include "cli.h"

static int run(const invocation *call) {
    return solve_matrix(call, mz_matrix_read, mz_stqp);
}

const command stqp_command = {
    .name = "stqp",
    .operands = "MATRIX",
    .summary = "minimise x'Qx on the simplex, with a proof",
    .details = "Minimises x'Qx + c'x over x >= 0 with sum x = 1. Stops at a proof, the target,\n"
               "the time limit or Ctrl-C, and prints the best point with a valid bound.",
    .least_operands = 1,
    .most_operands = 1,
    .common = " maximize linear time-limit json ",
    .examples = "covariance.csv --linear returns.csv\n"
                "affinities.npy --maximize --json\n",
    .run = run,
};
