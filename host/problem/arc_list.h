/* Arcs as they arrive, which then become a graph's lists in the same memory. */
#pragma once

#include "problem/graph.h"

/* A zeroed list is empty and ready. Most files give the arcs of one tail together, so those share
 * a run. */
typedef struct mz_arc_list {
    int *heads;
    size_t count, room;
    struct mz_arc_run {
        int tail;
        unsigned length;
    } * runs;
    size_t run_count, run_room;
    size_t rising; /* arcs whose head is above their tail */
} mz_arc_list;

/* False if memory is short. */
static inline bool mz_arcs_add(mz_arc_list *list, int tail, int head) {
    if (!MZ_RESERVE(list->heads, list->room, list->count + 1))
        return false;
    const size_t runs = list->run_count;
    if (!runs || list->runs[runs - 1].tail != tail || list->runs[runs - 1].length == UINT32_MAX) {
        if (!MZ_RESERVE(list->runs, list->run_room, list->run_count + 1))
            return false;
        list->runs[list->run_count++] = (struct mz_arc_run){tail, 0};
    }
    list->runs[list->run_count - 1].length++;
    list->heads[list->count++] = head;
    list->rising += head > tail;
    return true;
}

/* That many edges are among them, unless some arc is repeated. */
static inline size_t mz_arcs_fewest_edges(const mz_arc_list *list) {
    return MZ_MAX(list->rising, list->count - list->rising);
}

/* Sets the bit of each arc in the graph's rows. */
void mz_arcs_mark(const mz_arc_list *list, mz_graph *graph);

/* The lists of n vertices, with each arc and its reverse once; or null if memory is short. Free
 * them. `offsets` holds n + 2 zeros at first. The list is left empty. */
int *mz_arcs_take_lists(mz_arc_list *list, int n, size_t *offsets);

/* Leaves it empty. */
void mz_arcs_free(mz_arc_list *list);
