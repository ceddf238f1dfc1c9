#include "cli.h"

static int run(const invocation *call) {
    mz_error error;
    mz_graph *graph;
    mz_matrix *matrix;
    if (mz_read_graph_or_matrix(call->operands[0], call->options, &graph, &matrix, &error) != MZ_OK)
        return report_failure(&error);
    stop_on_signals(call->options);
    mz_result *result;
    const mz_code code = graph ? mz_bound_graph(graph, call->options, &result, &error)
                               : mz_bound_matrix(matrix, call->options, &result, &error);
    mz_graph_free(graph);
    mz_matrix_free(matrix);
    return report_outcome(call, code, result, &error);
}

const command bound_command = {
    .name = "bound",
    .operands = "FILE",
    .summary = "bound an StQP or a clique number",
    .details = "Bounds min x'Qx from below if FILE is a matrix, and the clique number from above\n"
               "if it is a graph. The bound is valid wherever the run stops.",
    .least_operands = 1,
    .most_operands = 1,
    .common = " kind complement maximize time-limit json ",
    .examples = "matrix.txt --kind dnn\n"
                "graph.clq --kind theta\n",
    .run = run,
};
