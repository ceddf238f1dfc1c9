#include "cli.h"

static int run(const invocation *call) {
    mz_error error;
    mz_graph *graph;
    if (mz_graph_read(call->operands[0], call->options, &graph, &error) != MZ_OK)
        return report_failure(&error);
    stop_on_signals(call->options);
    mz_result *result;
    const mz_code code = mz_clique(graph, call->options, &result, &error);
    mz_graph_free(graph);
    return report_outcome(call, code, result, &error);
}

const command clique_command = {
    .name = "clique",
    .operands = "GRAPH",
    .summary = "find a maximum clique or independent set",
    .details = "Finds a large clique and verifies it. Stops at a proof, the target, the time\n"
               "limit or Ctrl-C, and prints the best found with a bound.",
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
};
