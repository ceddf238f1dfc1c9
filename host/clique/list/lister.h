/* Lists maximal cliques: the method of Bron and Kerbosch with pivots, on bitsets.
 *
 * The vertices go in the order of peeling, and each clique is found below its first vertex, the
 * root. So a root's candidates are few in a sparse graph, and get a small bit matrix of their own.
 * Where only good cliques are wanted, a colouring of the candidates bounds what they can add. */
#pragma once

#include "base/run.h"
#include "problem/graph.h"

typedef struct mz_lister mz_lister;
struct mz_lister {
    const mz_graph *graph;
    bool complement;
    const int64_t *weights; /* or null */
    mz_run *run;
    int threads;
    int64_t least_size;
    _Atomic int64_t least_value; /* `take` may raise it */
    int64_t most_work;           /* in words of bitsets, for each thread; 0 for no limit */
    bool eager;                  /* hand over each clique at once */
    /* Receives verified cliques as an mz_clique_sink does, with `count` their number. It may change
     * them, and is called on several threads at once. False ends the search. */
    bool (*take)(mz_lister *self, int *cliques, size_t length, int64_t count);
    bool unsorted; /* `take` does not need the vertices in order */
};

/* `*complete` says whether it listed all. A graph without vertices has no clique to list. */
mz_code mz_list_cliques(mz_lister *lister, bool *complete, mz_error *error);
