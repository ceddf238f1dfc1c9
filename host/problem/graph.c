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
    return mz_list_holds(graph->lists + graph->offsets[u], mz_graph_degree(graph, u), v);
}

bool mz_list_holds(const int *list, size_t length, int v) {
    for (; length > 1; length -= length / 2)
        list += list[length / 2] <= v ? length / 2 : 0;
    return length && *list == v;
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

static void sort_by_insertion(int *vertices, size_t count) {
    for (size_t i = 1; i < count; i++) {
        const int v = vertices[i];
        size_t j = i;
        for (; j > 0 && vertices[j - 1] > v; j--)
            vertices[j] = vertices[j - 1];
        vertices[j] = v;
    }
}

enum { SHORT_LIST = 48, DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };

/* In place, from the digit at bit `shift` down (McIlroy, Bostic and McIlroy, "Engineering radix
 * sort"). */
static void sort_by_digits(int *vertices, size_t count, int shift) {
    size_t next[DIGITS] = {0}, ends[DIGITS];
    for (size_t i = 0; i < count; i++)
        next[((unsigned)vertices[i] >> shift) % DIGITS]++;
    for (size_t digit = 0, end = 0; digit < DIGITS; digit++) {
        ends[digit] = end + next[digit];
        next[digit] = end;
        end = ends[digit];
    }
    for (size_t digit = 0, begin = 0; digit < DIGITS; digit++) {
        while (next[digit] < ends[digit]) {
            const int v = vertices[next[digit]];
            const size_t place = next[((unsigned)v >> shift) % DIGITS]++;
            if (place >= ends[digit]) {
                vertices[next[digit]] = vertices[place];
                vertices[place] = v;
            }
        }
        if (ends[digit] - begin <= SHORT_LIST)
            sort_by_insertion(vertices + begin, ends[digit] - begin);
        else if (shift > 0)
            sort_by_digits(vertices + begin, ends[digit] - begin, MZ_MAX(shift - DIGIT_BITS, 0));
        begin = ends[digit];
    }
}

/* Most lists are short, or in order already. */
void mz_sort_vertices(int *vertices, size_t count) {
    if (count <= SHORT_LIST) {
        sort_by_insertion(vertices, count);
        return;
    }
    unsigned falls = 0, bits = DIGITS - 1;
    for (size_t i = 1; i < count; i++) {
        falls |= vertices[i - 1] > vertices[i];
        bits |= (unsigned)(vertices[i - 1] | vertices[i]);
    }
    if (falls)
        sort_by_digits(vertices, count, 32 - __builtin_clz(bits) - DIGIT_BITS);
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
