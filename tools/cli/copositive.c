#include "cli.h"

static int run(const invocation *call) {
    return solve_matrix(call, mz_matrix_read, mz_copositive);
}

const command copositive_command = {
    .name = "copositive",
    .operands = "MATRIX",
    .summary = "decide whether x'Qx >= 0 for all x >= 0",
    .details = "Decides whether the matrix is copositive, in rational arithmetic on the entries\n"
               "as they are written. A no comes with a witness.",
    .least_operands = 1,
    .most_operands = 1,
    .common = " prove time-limit json ",
    .examples = "matrix.txt\n",
    .run = run,
};
