// LEMON's Grosso-Locatelli-Pullan search, run to a target.
// usage: lemon GRAPH TARGET SEED clique|complement. Prints "ready" once the graph is loaded, and
// then the size found and the seconds that the search took. The caller enforces the time limit.
#include <motzkin.h>

#include <chrono>
#include <cstdio>
#include <lemon/grosso_locatelli_pullan_mc.h>
#include <lemon/smart_graph.h>
#include <string>

int main(int argc, char **argv) {
    mz_graph *input = nullptr;
    mz_error error = {MZ_ERROR_USAGE, "usage: lemon GRAPH TARGET SEED clique|complement"};
    if (argc != 5 || mz_graph_read(argv[1], nullptr, &input, &error) != MZ_OK) {
        std::fprintf(stderr, "%s\n", error.message);
        return 2;
    }
    const bool complement = std::string(argv[4]) == "complement";
    lemon::SmartGraph graph;
    for (int u = 0; u < mz_graph_order(input); u++) {
        const auto node = graph.addNode();
        for (int v = 0; v < u; v++)
            if (mz_graph_adjacent(input, u, v) != complement)
                graph.addEdge(node, lemon::SmartGraph::nodeFromId(v));
    }
    mz_graph_free(input);
    std::puts("ready");
    std::fflush(stdout);

    const auto began = std::chrono::steady_clock::now();
    lemon::GrossoLocatelliPullanMc<lemon::SmartGraph> search(graph, std::stoi(argv[3]));
    search.iterationLimit(-1).stepLimit(-1).sizeLimit(std::stoi(argv[2])).run();
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - began;
    std::printf("%d %.6f\n", search.cliqueSize(), seconds.count());
    return 0;
}
