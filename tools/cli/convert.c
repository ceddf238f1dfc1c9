#include "cli.h"

static int run(const invocation *call) {
    mz_error error;
    mz_graph *graph;
    output out;
    const char *path = call->count > 1 ? call->operands[1] : get_text(call->options, "out", "-");
    if (call->count > 1 && mz_options_get(call->options, "out"))
        return report_failure(&(mz_error){MZ_ERROR_USAGE, "give OUTPUT or --out, not both"});
    if (/* With this set, the reader does not suggest --weighted. */
        mz_options_set(call->options, "to", get_text(call->options, "to", "auto"), &error) !=
            MZ_OK ||
        open_output(&out, path, mz_options_flag(call->options, "force"), &error) != MZ_OK)
        return report_failure(&error);
    mz_code code = mz_graph_read(call->operands[0], call->options, &graph, &error);
    if (code == MZ_OK)
        code = mz_graph_write(graph, path, call->options, out.file, &error);
    if (code == MZ_OK)
        note_packed_name(call->options, path);
    code = close_output(&out, code, &error);
    mz_graph_free(graph);
    return code == MZ_OK ? EXIT_RESULT : report_failure(&error);
}

const command convert_command = {
    .name = "convert",
    .operands = "GRAPH [OUTPUT]",
    .summary = "write a graph in another format",
    .details = "Writes the graph in the format that --to or the output's suffix names, and notes\n"
               "whatever that format cannot hold. The default output is standard output.",
    .least_operands = 1,
    .most_operands = 2,
    .common = " to complement ",
    .examples = "edges.csv graph.clq\n"
                "graph.clq --complement --to metis\n",
    .opens_output = true,
    .run = run,
};
