/* One thread's branch and bound for cliques. It can pause after any node, and give branches away.
 */
#pragma once

#include "clique/exact/subproblem.h"
#include "cpu/kernels.h"

/* A clique, followed by the candidates that fit it. */
typedef struct mz_branch {
    int fixed, count;
    int *vertices;
} mz_branch;

typedef struct mz_tree {
    const mz_clique_source *source;
    const mz_kernels *kernels;
    int64_t to_beat;
    int64_t work, node_count; /* a unit of work is a nanosecond or two */

    int depth; /* -1 when the search is done */
    int fixed;
    int *clique; /* the fixed vertices, and one for each depth */
    struct mz_node *nodes;
    mz_subproblem subproblem;
    const mz_subproblem *searched; /* that one, or for a moment another */
    uint64_t *sets;
    mz_renumbering renumbering;
    mz_cover cover;
    int room, fixed_room;
    mz_pool pool;
} mz_tree;

/* An empty tree, whose search is done. */
mz_tree mz_tree_on(const mz_clique_source *source, int kernel);
void mz_tree_free(mz_tree *tree);

/* Begins a search of the branch. False if memory is short. */
bool mz_tree_load(mz_tree *tree, mz_branch branch);

/* Whether it can show that no clique of `whole` whose last vertex is v beats `to_beat`, for about
 * the work of loading that branch. A small tree takes far less. It leaves the search done. */
bool mz_tree_closes_in_place(mz_tree *tree, const mz_subproblem *whole, int v);

/* Searches on until it is done or has come to `last_work`. True if it stops before that, because
 * the first fixed + depth vertices of `clique` are worth more than `to_beat`. */
bool mz_tree_search(mz_tree *tree, int64_t last_work);

/* Takes the next open branch of the shallowest node out of the tree. `vertices` has room for
 * fixed + room. False if there is none. */
bool mz_tree_split(mz_tree *tree, mz_branch *branch);

/* The work that the branch just loaded would take, from one random path down (Knuth, "Estimating
 * the efficiency of backtrack programs"). It may be called again, but the search is spoilt. */
double mz_tree_probe(mz_tree *tree, uint64_t *random);
