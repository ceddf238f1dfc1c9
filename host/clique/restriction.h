/* The graph that is left when vertices are forced into the answer, or out of it. */
#pragma once

#include "base/options.h"
#include "io/graph/vertex_list.h"

typedef struct mz_restriction {
    const mz_graph *graph; /* of the free vertices; the whole graph itself if nothing is forced */
    mz_graph *own;
    int *original; /* by free vertex, ascending; or null for the whole graph */
    /* In and out of the clique. With the option "cover", the options name them the other way. */
    mz_vertex_list forced, banned;
    int64_t forced_value;
    mz_pool pool;
} mz_restriction;

/* Follows the options "include" and "exclude", and leaves out the vertices that are barred.
 * Free it even if this fails. */
mz_code mz_restrict(mz_restriction *self, const mz_graph *whole, const mz_options *options,
                    mz_error *error);
void mz_restriction_free(mz_restriction *self);

/* Writes the forced vertices and the originals of some free ones, ascending. Returns their number.
 */
int mz_restriction_lift(const mz_restriction *self, const int *free_vertices, int count,
                        int *lifted);

/* Adds to a clique, in ascending order, each vertex that fits, and sorts it. `scratch` has room for
 * 2n. Returns the new size. */
int mz_make_maximal(const mz_graph *graph, bool complement, int *vertices, int size, int *scratch);
