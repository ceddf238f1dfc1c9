/* The check that every clique passes before anyone sees it. */
#ifndef MZ_PROBLEM_VERIFY_CLIQUE_H
#define MZ_PROBLEM_VERIFY_CLIQUE_H

#include "problem/graph.h"

/* MZ_OK if the ascending `vertices` are distinct and form a clique of the graph, or of its
 * complement. Otherwise MZ_ERROR_REFUTED, naming the pair at fault. */
mz_code mz_verify_clique(const mz_graph *graph, bool complement, const int *vertices, int count,
                         mz_error *error);

#endif
