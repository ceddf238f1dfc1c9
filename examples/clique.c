/* Prints the size of the largest clique found in a file within two seconds. */
#include <motzkin.h>

int main(int argc, char **argv) {
    mz_error error = {MZ_ERROR_USAGE, "usage: clique GRAPH"};
    mz_options *options = mz_options_create();
    mz_graph *graph = NULL;
    mz_result *result = NULL;
    const bool solved = argc == 2 && options &&
                        mz_options_set(options, "time-limit", "2", &error) == MZ_OK &&
                        mz_graph_read(argv[1], options, &graph, &error) == MZ_OK &&
                        mz_clique(graph, options, &result, &error) == MZ_OK;
    if (solved)
        printf("clique %g, bound %g\n", mz_result_value(result), mz_result_bound(result));
    else
        fprintf(stderr, "%s\n", error.message);
    mz_result_free(result);
    mz_graph_free(graph);
    mz_options_free(options);
    return !solved;
}
