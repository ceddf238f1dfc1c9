/* The rules of reduction, with w the weights. Those that take a vertex say whether they applied. */
#pragma once

#include "clique/reduce/reducer.h"

/* Gains w(v), and replaces N[v] by a clique with one vertex for each independent set of N(v) that
 * outweighs v; that vertex weighs the difference (Gellner, Lamm, Schulz, Strash and Zaválnij,
 * "Boosting data reduction for the maximum weight independent set problem using increasing
 * transformations"). With unit weights the sets are the pairs alone, as in Ebenegger, Hammer and de
 * Werra, "Pseudo-Boolean functions and stability of graphs". Pendant and simplicial vertices, folds
 * and funnels are all cases of it.
 *
 * It applies if that leaves fewer vertices, and at most `growth` more edges for each one less, and
 * if the weights stay in range. */
bool mz_try_struction(mz_reducer *self, int v, int growth);

/* Vertices with the same neighbours are taken together or not at all, so they merge. With unit
 * weights they do so only if a struction then removes the merged vertex. */
bool mz_try_twins(mz_reducer *self, int v);

/* Supposes that every best set holds v, and follows what that forces. A contradiction drops v
 * (Xiao, Huang, Zhou and Ding, "Efficient reductions and a fast algorithm of maximum weighted
 * independent set"). Domination is the first step of it. */
bool mz_try_unconfined(mz_reducer *self, int v);

/* A crown is an independent set that can pay for all its neighbours, each from its own. Some best
 * set holds it; it is where the edge LP has a 1 (Nemhauser and Trotter, "Vertex packings:
 * structural properties and algorithms"). Lists the vertices of crowns, and counts them. */
mz_code mz_find_crowns(const mz_graph *graph, mz_run *run, int *vertices, int *count,
                       mz_error *error);
