#include "problem/graph.h"

#include "base/number.h"

#include <stdlib.h>
#include <string.h>

int mz_graph_order(const mz_graph *graph) {
    return graph->n;
}

int64_t mz_graph_edges(const mz_graph *graph) {
    return graph->edges;
}

bool mz_graph_adjacent(const mz_graph *graph, int u, int v) {
    if (u < 0 || v < 0 || u >= graph->n || v >= graph->n)
        return false;
    if (graph->rows)
        return mz_bit(mz_graph_row(graph, u), v);
    size_t low = graph->offsets[u], high = graph->offsets[u + 1];
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (graph->lists[middle] == v)
            return true;
        if (graph->lists[middle] < v)
            low = middle + 1;
        else
            high = middle;
    }
    return false;
}

int mz_graph_degree(const mz_graph *graph, int v) {
    return graph->rows ? mz_count_bits(mz_graph_row(graph, v), graph->words)
                       : (int)(graph->offsets[v + 1] - graph->offsets[v]);
}

const int *mz_graph_neighbours(const mz_graph *graph, int v, int *scratch, int *count) {
    if (graph->rows) {
        *count = mz_list_bits(mz_graph_row(graph, v), graph->words, scratch);
        return scratch;
    }
    *count = mz_graph_degree(graph, v);
    return graph->lists + graph->offsets[v];
}

static int list_zeros(const uint64_t *row, int n, int left_out, int *list) {
    int count = 0;
    for (int w = 0; 64 * w < n; w++)
        for (uint64_t rest = ~row[w] & mz_full_word(n, w); rest; rest &= rest - 1) {
            const int u = 64 * w + __builtin_ctzll(rest);
            if (u != left_out)
                list[count++] = u;
        }
    return count;
}

int mz_graph_non_neighbours(const mz_graph *graph, int v, int *scratch, int *others) {
    if (graph->rows)
        return list_zeros(mz_graph_row(graph, v), graph->n, v, others);
    int degree, k = 0, count = 0;
    const int *neighbours = mz_graph_neighbours(graph, v, scratch, &degree);
    for (int u = 0; u < graph->n; u++)
        if (k < degree && neighbours[k] == u)
            k++;
        else if (u != v)
            others[count++] = u;
    return count;
}

static int ascending(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

/* Most lists are short, or in order already. */
void mz_sort_vertices(int *vertices, size_t count) {
    for (size_t i = 1; i < count; i++) {
        const int v = vertices[i];
        if (count > 48 && vertices[i - 1] > v) {
            qsort(vertices, count, sizeof *vertices, ascending);
            return;
        }
        size_t j = i;
        for (; j > 0 && vertices[j - 1] > v; j--)
            vertices[j] = vertices[j - 1];
        vertices[j] = v;
    }
}

const char *mz_label_text(const mz_labels *labels, int v, char digits[24]) {
    if (labels->names)
        return labels->names[v];
    mz_write_integer(digits, mz_label_number(labels, v));
    return digits;
}

char *mz_graph_label(const mz_graph *graph, int v) {
    char digits[24];
    return v >= 0 && v < graph->n ? strdup(mz_label_text(&graph->labels, v, digits)) : NULL;
}

void mz_graph_free(mz_graph *graph) {
    if (graph)
        mz_pool_free(&graph->pool);
    free(graph);
}
