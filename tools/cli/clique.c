#include "cluster.h"

static int solve_alone(const invocation *call, const mz_graph *graph) {
    mz_error error;
    mz_result *result;
    const mz_code code = mz_clique(graph, call->options, &result, &error);
    return report_outcome(call, code, result, &error);
}

static int run(const invocation *call) {
    mz_error error;
    cluster ranks;
    mz_graph *graph;
    if (join_cluster(&ranks, call->options, &error) != MZ_OK ||
        mz_graph_read(call->operands[0], call->options, &graph, &error) != MZ_OK)
        abandon_cluster(&ranks, &error);
    stop_on_signals(call->options);
    const int exit_code =
        ranks.mpi ? solve_clique_together(&ranks, call, graph) : solve_alone(call, graph);
    mz_graph_free(graph);
    leave_cluster(&ranks);
    return exit_code;
}

const command clique_command = {
    .name = "clique",
    .operands = "GRAPH",
    .summary = "find a maximum clique or independent set",
    .details = "Finds a large clique and verifies it. Stops at a proof, the target, the time\n"
               "limit or Ctrl-C, and prints the best found with a bound.",
    .least_operands = 1,
    .most_operands = 1,
    .common = " complement weighted cover top prove target time-limit json ",
    .examples = "graph.clq\n"
                "edges.csv --complement --time-limit 60\n"
                "correlations.csv --threshold 0.8 --top 5\n"
                "edges.csv --weights prices.csv --include Ann,Bo --json\n",
    .run = run,
};
