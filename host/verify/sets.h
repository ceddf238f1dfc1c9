/* Checks sets of vertices against a question: a graph, and the vertices that are forced. */
#pragma once

#include "verify/claim.h"

typedef struct mz_set_checker {
    mz_claim *claim;
    const mz_graph *graph;
    mz_graph *own_graph; /* unless the claim brought it */
    mz_vertex_list set;  /* the one to check, which the caller fills */
    mz_vertex_list forced, banned;
    int *scratch;
    json_t *seen; /* has a key for each set that was said to be distinct */
    mz_buffer key;
    bool met_rounding; /* a stored number was accepted though it is not exact */
    mz_pool pool;
} mz_set_checker;

/* Reads the graph. The forced vertices come from the options, or else from the result. Close it
 * even if this fails. */
mz_code mz_set_checker_open(mz_set_checker *self, mz_claim *claim);
void mz_set_checker_close(mz_set_checker *self);

/* Fills `list` from labels that stand in the result under `key`. */
mz_code mz_read_stored_set(mz_set_checker *self, mz_vertex_list *list, const json_t *labels,
                           const char *key);

/* Sorts the set, and refutes it unless it is an answer to the question. */
mz_code mz_check_set(mz_set_checker *self);

/* A vertex that could join that answer, or -1. */
int mz_find_extension(mz_set_checker *self);

/* Also refutes a set that is not maximal, or that this function has seen before. */
mz_code mz_check_listed_set(mz_set_checker *self);
