#include "clique/restriction.h"

#include "problem/graph_builder.h"
#include "problem/weights.h"
#include "verify/verify.h"

#include <string.h>

/* Adds 1 to the count of each neighbour of v, and makes v's own so low that it never fits. */
static void count_neighbours(const mz_graph *graph, int v, int *counts, int *scratch) {
    int degree;
    const int *neighbours = mz_graph_neighbours(graph, v, scratch, &degree);
    for (int k = 0; k < degree; k++)
        counts[neighbours[k]]++;
    counts[v] = -graph->n - 1;
}

int mz_make_maximal(const mz_graph *graph, bool complement, int *vertices, int size, int *scratch) {
    int *counts = memset(scratch + graph->n, 0, graph->n * sizeof *counts);
    for (int k = 0; k < size; k++)
        count_neighbours(graph, vertices[k], counts, scratch);
    for (int v = 0; v < graph->n; v++)
        if (counts[v] == (complement ? 0 : size))
            count_neighbours(graph, vertices[size++] = v, counts, scratch);
    size = 0;
    for (int v = 0; v < graph->n; v++)
        if (counts[v] < 0)
            vertices[size++] = v;
    return size;
}

static mz_code read_options(mz_restriction *self, const mz_graph *whole, const mz_options *options,
                            mz_error *error) {
    MZ_TRY(mz_vertex_list_init(&self->forced, whole, &self->pool, error));
    MZ_TRY(mz_vertex_list_init(&self->banned, whole, &self->pool, error));
    MZ_TRY(mz_list_option(options->cover ? &self->banned : &self->forced, "include",
                          options->include, error));
    MZ_TRY(mz_list_option(options->cover ? &self->forced : &self->banned, "exclude",
                          options->exclude, error));
    mz_sort_vertices(self->forced.vertices, self->forced.size);
    mz_sort_vertices(self->banned.vertices, self->banned.size);
    const char *forcing = options->cover ? "exclude" : "include";
    char digits[24];
    for (int k = 0; k < self->forced.size; k++) {
        const int v = self->forced.vertices[k];
        const char *label = mz_label_text(&whole->labels, v, digits);
        if (self->banned.listed[v])
            return mz_fail(error, MZ_ERROR_USAGE, "--include and --exclude both name vertex %.200s",
                           label);
        if (options->weighted && mz_has_negative_weight(whole, v))
            return mz_fail(error, MZ_ERROR_USAGE, "--%s: vertex %.200s has a negative weight",
                           forcing, label);
        if (options->cover && mz_has_loop(whole, v))
            return mz_fail(error, MZ_ERROR_USAGE,
                           "--exclude leaves no answer: vertex %.200s has a loop", label);
    }
    mz_error cause;
    const mz_code code = mz_verify_clique(whole, options->complement, self->forced.vertices,
                                          self->forced.size, &cause);
    if (code == MZ_ERROR_REFUTED)
        return mz_fail(error, MZ_ERROR_USAGE, "--%s leaves no answer: %.900s", forcing,
                       cause.message);
    return code == MZ_OK ? MZ_OK : mz_out_of_memory(error);
}

/* `places` has one more than each free vertex's number, and 0 for the others. */
static mz_code induce(mz_restriction *self, const mz_graph *whole, int count, const int *places,
                      int *scratch, mz_error *error) {
    mz_graph_builder builder = {.n = count};
    for (int v = 0; v < count; v++) {
        int degree;
        const int *neighbours = mz_graph_neighbours(whole, self->original[v], scratch, &degree);
        for (int k = 0; k < degree; k++)
            if (places[neighbours[k]] > v + 1)
                mz_builder_add(&builder, v, places[neighbours[k]] - 1);
    }
    MZ_TRY(mz_builder_finish(&builder, &self->own, error));
    self->graph = self->own;
    return mz_weights_induce(whole, self->original, self->own, error);
}

mz_code mz_restrict(mz_restriction *self, const mz_graph *whole, const mz_options *options,
                    mz_error *error) {
    *self = (mz_restriction){.graph = whole};
    bool restricted = options->include || options->exclude;
    for (int v = 0; v < whole->n && !restricted; v++)
        restricted = mz_is_barred(whole, options, v);
    if (!restricted)
        return MZ_OK;
    MZ_TRY(read_options(self, whole, options, error));
    int *counts, *scratch, count = 0;
    if (!MZ_ALLOC(&self->pool, counts, whole->n) || !MZ_ALLOC(&self->pool, scratch, whole->n) ||
        !MZ_ALLOC(&self->pool, self->original, whole->n))
        return mz_out_of_memory(error);
    for (int k = 0; k < self->forced.size; k++)
        count_neighbours(whole, self->forced.vertices[k], counts, scratch);
    self->forced_value = mz_total_weight(options->weighted ? whole->weights : NULL,
                                         self->forced.vertices, self->forced.size);
    for (int v = 0; v < whole->n; v++) {
        const bool is_free = counts[v] == (options->complement ? 0 : self->forced.size) &&
                             !self->banned.listed[v] && !mz_is_barred(whole, options, v);
        if (is_free)
            self->original[count++] = v;
        counts[v] = is_free ? count : 0;
    }
    return induce(self, whole, count, counts, scratch, error);
}

void mz_restriction_free(mz_restriction *self) {
    mz_graph_free(self->own);
    mz_pool_free(&self->pool);
}

int mz_restriction_lift(const mz_restriction *self, const int *free_vertices, int count,
                        int *lifted) {
    for (int k = 0; k < count; k++)
        lifted[k] = self->original ? self->original[free_vertices[k]] : free_vertices[k];
    for (int k = 0; k < self->forced.size; k++)
        lifted[count++] = self->forced.vertices[k];
    mz_sort_vertices(lifted, count);
    return count;
}
