/* Vertices that a user names by their labels: in an option, in a result, or in a file. */
#pragma once

#include "io/text/input.h"
#include "problem/graph.h"

#include <jansson.h>

/* Collects distinct vertices of one graph. */
typedef struct mz_vertex_list {
    const mz_graph *graph;
    int *by_label; /* all vertices, sorted; null if the labels just count */
    bool *listed;  /* by vertex */
    int *vertices, size;
    bool repeated; /* some vertex was named twice */
} mz_vertex_list;

mz_code mz_vertex_list_init(mz_vertex_list *list, const mz_graph *graph, mz_pool *pool,
                            mz_error *error);
void mz_vertex_list_clear(mz_vertex_list *list);

/* The vertex with this label, or -1. */
int mz_find_vertex(const mz_vertex_list *list, const char *label);

/* These add vertices. They fail with MZ_ERROR_REFUTED on a label that is not the graph's, and with
 * MZ_ERROR_INPUT on what is no list; the caller says where that was. */
mz_code mz_list_json_vertices(mz_vertex_list *list, const json_t *labels, mz_error *error);

/* The separator is a comma or a blank. A label may be quoted as in JSON. */
mz_code mz_list_vertices(mz_vertex_list *list, mz_span text, char separator, mz_error *error);

/* Empties the list, and fills it from the value of an option, which may be null. Failures are
 * MZ_ERROR_USAGE, and name the option. */
mz_code mz_list_option(mz_vertex_list *list, const char *option, const char *value,
                       mz_error *error);

/* The same from a file: a JSON result, a JSON array, or labels on lines. Failures name the file. */
mz_code mz_list_file(mz_vertex_list *list, const char *path, bool *is_result, mz_error *error);

/* The text of a label in a result, or null. */
const char *mz_stored_label(const json_t *label, char digits[static 24]);
