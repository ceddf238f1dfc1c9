#include "verify/sets.h"

#include "problem/weights.h"

#include <stdlib.h>
#include <string.h>

mz_code mz_read_stored_set(mz_set_checker *self, mz_vertex_list *list, const json_t *labels,
                           const char *key) {
    mz_vertex_list_clear(list);
    const mz_code code = mz_list_json_vertices(list, labels, self->claim->error);
    return code == MZ_ERROR_INPUT ? mz_claim_lacks(self->claim, key) : code;
}

static mz_code settle_forced(mz_set_checker *self, mz_vertex_list *list, const char *option,
                             const char *given) {
    mz_claim *claim = self->claim;
    const json_t *stored = json_object_get(claim->result, option);
    if (!claim->result)
        return mz_list_option(list, option, given, claim->error);
    if (stored)
        MZ_TRY(mz_read_stored_set(self, list, stored, option));
    if (stored && !given)
        mz_claim_trust(claim, "--%s", option);
    MZ_TRY(mz_list_option(&self->set, option, given, claim->error));
    if (given && memcmp(list->listed, self->set.listed, self->graph->n * sizeof *list->listed) != 0)
        return mz_refute(claim, "the result answers another question: its --%s differs", option);
    return MZ_OK;
}

mz_code mz_set_checker_open(mz_set_checker *self, mz_claim *claim) {
    const mz_options *options = &claim->options;
    *self = (mz_set_checker){.claim = claim, .seen = json_object()};
    if (!claim->graph)
        MZ_TRY(mz_graph_read(claim->input_path, options, &self->own_graph, claim->error));
    self->graph = claim->graph ? claim->graph : self->own_graph;
    if (!self->seen || !MZ_ALLOC(&self->pool, self->scratch, self->graph->n))
        return mz_out_of_memory(claim->error);
    MZ_TRY(mz_vertex_list_init(&self->set, self->graph, &self->pool, claim->error));
    MZ_TRY(mz_vertex_list_init(&self->forced, self->graph, &self->pool, claim->error));
    MZ_TRY(mz_vertex_list_init(&self->banned, self->graph, &self->pool, claim->error));
    MZ_TRY(settle_forced(self, options->cover ? &self->banned : &self->forced, "include",
                         options->include));
    return settle_forced(self, options->cover ? &self->forced : &self->banned, "exclude",
                         options->exclude);
}

void mz_set_checker_close(mz_set_checker *self) {
    json_decref(self->seen);
    free(self->key.text);
    mz_graph_free(self->own_graph);
    mz_pool_free(&self->pool);
}

static mz_code refute_vertex(const mz_set_checker *self, int v, const char *fault) {
    char digits[24];
    return mz_refute(self->claim, "vertex %.200s %s",
                     mz_label_text(&self->graph->labels, v, digits), fault);
}

mz_code mz_check_set(mz_set_checker *self) {
    mz_vertex_list *set = &self->set;
    if (set->repeated)
        return mz_refute(self->claim, "a vertex is listed twice");
    for (int k = 0; k < self->forced.size; k++)
        if (!set->listed[self->forced.vertices[k]])
            return refute_vertex(self, self->forced.vertices[k],
                                 "is forced into the set, but is missing");
    for (const int *v = set->vertices; v < set->vertices + set->size; v++) {
        if (self->banned.listed[*v])
            return refute_vertex(self, *v, "is forced out of the set, but is in it");
        if (self->claim->options.cover && mz_has_loop(self->graph, *v))
            return refute_vertex(self, *v, "has a loop, but is not in the cover");
    }
    mz_sort_vertices(set->vertices, set->size);
    return mz_verify_clique(self->graph, self->claim->options.complement, set->vertices, set->size,
                            self->claim->error);
}

static bool fits(const mz_set_checker *self, int v) {
    const mz_options *options = &self->claim->options;
    if (self->set.listed[v] || self->banned.listed[v] || mz_is_barred(self->graph, options, v))
        return false;
    int degree = 0;
    const int *neighbours =
        options->complement ? mz_graph_neighbours(self->graph, v, self->scratch, &degree) : NULL;
    for (int k = 0; k < degree; k++)
        if (self->set.listed[neighbours[k]])
            return false;
    for (int k = 0; k < self->set.size && !options->complement; k++)
        if (!mz_graph_adjacent(self->graph, v, self->set.vertices[k]))
            return false;
    return true;
}

/* A vertex that extends a clique is a neighbour of its first member. */
int mz_find_extension(mz_set_checker *self) {
    int count = self->graph->n;
    const int *candidates =
        self->claim->options.complement || !self->set.size
            ? NULL
            : mz_graph_neighbours(self->graph, *self->set.vertices, self->scratch, &count);
    for (int k = 0; k < count; k++)
        if (fits(self, candidates ? candidates[k] : k))
            return candidates ? candidates[k] : k;
    return -1;
}

mz_code mz_check_listed_set(mz_set_checker *self) {
    MZ_TRY(mz_check_set(self));
    const int extra = mz_find_extension(self);
    if (extra >= 0)
        return refute_vertex(self, extra, "could be added, so the set is not maximal");
    self->key.length = 0;
    for (int k = 0; k < self->set.size; k++)
        mz_buffer_print(&self->key, "%x ", self->set.vertices[k]);
    if (self->key.failed)
        return mz_out_of_memory(self->claim->error);
    const char *key = self->set.size ? self->key.text : "";
    if (json_object_get(self->seen, key))
        return mz_refute(self->claim, "a set is listed twice");
    return json_object_set_new_nocheck(self->seen, key, json_true()) == 0
               ? MZ_OK
               : mz_out_of_memory(self->claim->error);
}
