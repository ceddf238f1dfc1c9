/* Instances from recipes. */
#include "base/options.h"
#include "io/write.h"
#include "problem/recipe.h"

#include <inttypes.h>

mz_code mz_graph_generate(const char *text, const mz_options *options, mz_graph **graph,
                          mz_error *error) {
    mz_recipe recipe;
    *graph = NULL;
    MZ_TRY(mz_recipe_parse(text, mz_options_or_defaults(options).seed, &recipe, error));
    return mz_recipe_graph(&recipe, graph, error);
}

mz_code mz_generate(const char *text, const mz_options *options, FILE *file, mz_error *error) {
    char comment[256];
    snprintf(comment, sizeof comment, "motzkin generate %s --seed %" PRId64, text,
             mz_options_or_defaults(options).seed);
    mz_graph *graph;
    MZ_TRY(mz_graph_generate(text, options, &graph, error));
    const mz_code code = mz_write_dimacs(graph, comment, file, error);
    mz_graph_free(graph);
    return code;
}
