#include "io/graph/writer.h"

#include "io/graph/edge_layout.h"
#include "io/matrix/writer.h"
#include "problem/weight_sums.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define FOR_VERTICES(v, writer) \
    for (int v = 0; (v) < (writer)->graph->n && !ferror((writer)->file); (v)++)

const int *mz_written_neighbours(const mz_graph_writer *writer, int v, int *count) {
    if (!writer->complement)
        return mz_graph_neighbours(writer->graph, v, writer->scratch, count);
    int *others = writer->scratch + writer->graph->n;
    *count = mz_graph_non_neighbours(writer->graph, v, writer->scratch, others);
    return others;
}

static mz_exact_text weight_text(const mz_graph_writer *writer, int v) {
    mz_exact_text text;
    if (!mz_total_text(writer->graph, /*weighted=*/true, &v, 1, &text))
        *writer->lacks_memory = true;
    return text;
}

static void put_pairs(const mz_graph_writer *writer, const char *prefix, bool lower) {
    FOR_VERTICES(u, writer) {
        int degree;
        const int *neighbours = mz_written_neighbours(writer, u, &degree);
        for (int k = 0; k < degree; k++)
            if ((neighbours[k] < u) == lower)
                fprintf(writer->file, "%s%d %d\n", prefix, u + 1, neighbours[k] + 1);
    }
}

typedef enum label_style { QUOTED_IF_NEEDED, QUOTED, FOR_SPREADSHEETS } label_style;

static void put_label(const mz_graph_writer *writer, int v, label_style style, char after) {
    char digits[24];
    const char *label = mz_label_text(&writer->graph->labels, v, digits);
    const bool is_formula = style == FOR_SPREADSHEETS && mz_needs_apostrophe(label);
    const bool quoted = style == QUOTED || is_formula || strpbrk(label, " \t,;|\"#%{");
    fputs(quoted ? "\"" : "", writer->file);
    fputs(is_formula ? "'" : "", writer->file);
    for (; *label; label++)
        fprintf(writer->file, *label == '"' ? "\"%c" : "%c", *label);
    fprintf(writer->file, quoted ? "\"%c" : "%c", after);
}

static void put_labelled_pairs(const mz_graph_writer *writer, char separator) {
    const label_style style = separator == ',' ? FOR_SPREADSHEETS : QUOTED_IF_NEEDED;
    FOR_VERTICES(u, writer) {
        int degree;
        const int *neighbours = mz_written_neighbours(writer, u, &degree);
        for (int k = 0; k < degree; k++)
            if (neighbours[k] > u) {
                put_label(writer, u, style, separator);
                put_label(writer, neighbours[k], style, '\n');
            }
    }
}

static void write_dimacs(const mz_graph_writer *writer) {
    fprintf(writer->file, "p edge %d %" PRId64 "\n", writer->graph->n, writer->edges);
    for (int v = 0; v < writer->graph->n && writer->graph->weights; v++)
        fprintf(writer->file, "n %d %s\n", v + 1, weight_text(writer, v).text);
    put_pairs(writer, "e ", /*lower=*/false);
}

static void write_pace(const mz_graph_writer *writer) {
    fprintf(writer->file, "p tw %d %" PRId64 "\n", writer->graph->n, writer->edges);
    put_pairs(writer, "", /*lower=*/false);
}

static void write_metis(const mz_graph_writer *writer) {
    const mz_graph *graph = writer->graph;
    fprintf(writer->file, "%d %" PRId64 "%s\n", graph->n, writer->edges,
            graph->weights ? " 10" : "");
    FOR_VERTICES(v, writer) {
        int degree;
        const int *neighbours = mz_written_neighbours(writer, v, &degree);
        fputs(graph->weights ? weight_text(writer, v).text : "", writer->file);
        for (int k = 0; k < degree; k++)
            fprintf(writer->file, k || graph->weights ? " %d" : "%d", neighbours[k] + 1);
        fputc('\n', writer->file);
    }
}

static void write_edges(const mz_graph_writer *writer) {
    fprintf(writer->file, "# Nodes: %d Edges: %" PRId64 "\n", writer->graph->n, writer->edges);
    put_labelled_pairs(writer, ' ');
}

static void write_csv(const mz_graph_writer *writer) {
    fputs("source,target\n", writer->file);
    put_labelled_pairs(writer, ',');
}

static void write_pajek(const mz_graph_writer *writer) {
    fprintf(writer->file, "*Vertices %d\n", writer->graph->n);
    FOR_VERTICES(v, writer) {
        fprintf(writer->file, "%d ", v + 1);
        put_label(writer, v, QUOTED, '\n');
    }
    fputs("*Edges\n", writer->file);
    put_pairs(writer, "", /*lower=*/false);
}

static void write_matrix(const mz_graph_writer *writer) {
    const int n = writer->graph->n;
    FOR_VERTICES(u, writer) {
        for (int v = 0; v < n; v++)
            fprintf(writer->file, "%d%c",
                    u != v && mz_graph_adjacent(writer->graph, u, v) != writer->complement,
                    v + 1 < n ? ' ' : '\n');
    }
}

static void write_market(const mz_graph_writer *writer) {
    fputs("%%MatrixMarket matrix coordinate pattern symmetric\n", writer->file);
    fprintf(writer->file, "%d %d %" PRId64 "\n", writer->graph->n, writer->graph->n, writer->edges);
    put_pairs(writer, "", /*lower=*/true);
}

enum { LABELS = 1, WEIGHTS = 2, ONLY_EDGES = 4, FROM_ZERO = 8 };

static const struct format {
    void (*write)(const mz_graph_writer *writer);
    unsigned traits;
} FORMATS[] = {
    [MZ_FORMAT_DIMACS] = {write_dimacs, WEIGHTS},
    [MZ_FORMAT_DIMACS_BINARY] = {mz_write_dimacs_binary},
    [MZ_FORMAT_PACE] = {write_pace},
    [MZ_FORMAT_METIS] = {write_metis, WEIGHTS},
    [MZ_FORMAT_EDGES] = {write_edges, LABELS | ONLY_EDGES},
    [MZ_FORMAT_CSV] = {write_csv, LABELS | ONLY_EDGES},
    [MZ_FORMAT_PAJEK] = {write_pajek, LABELS},
    [MZ_FORMAT_GRAPH6] = {mz_write_graph6, FROM_ZERO},
    [MZ_FORMAT_SPARSE6] = {mz_write_sparse6, FROM_ZERO},
    [MZ_FORMAT_MATRIX] = {write_matrix},
    [MZ_FORMAT_MATRIX_MARKET] = {write_market},
    [MZ_FORMAT_NPY] = {mz_write_npy_graph},
};

static void note_losses(const mz_graph_writer *writer, mz_format format,
                        const mz_options *options) {
    const mz_graph *graph = writer->graph;
    const unsigned traits = FORMATS[format].traits;
    const char *name = mz_choice_name("to", format);
    const int first = traits & FROM_ZERO ? 0 : 1;
    int isolated = 0;
    bool renumbered = graph->labels.names;
    for (int v = 0; v < graph->n; v++) {
        isolated += mz_graph_degree(graph, v) == (writer->complement ? graph->n - 1 : 0);
        renumbered |= mz_label_number(&graph->labels, v) != v + first;
    }
    if (renumbered && !(traits & LABELS))
        mz_note(options, "%s holds no labels: the vertices count from %d, in their order", name,
                first);
    if (graph->weights && !(traits & WEIGHTS))
        mz_note(options, "%s holds no vertex weights; dimacs and metis do", name);
    if (isolated && traits & ONLY_EDGES)
        mz_note(options, "%s holds no vertex without an edge: %d are left out", name, isolated);
}

mz_code mz_write_graph(const mz_graph *graph, mz_format format, const mz_options *options,
                       FILE *file, mz_error *error) {
    const int64_t n = graph->n;
    const bool complement = options && options->complement;
    bool lacks_memory = false;
    const mz_graph_writer writer = {graph,
                                    complement,
                                    complement ? n * (n - 1) / 2 - graph->edges : graph->edges,
                                    file,
                                    malloc((2 * (size_t)n + 1) * sizeof(int)),
                                    &lacks_memory};
    if (!writer.scratch)
        return mz_out_of_memory(error);
    note_losses(&writer, format, options);
    FORMATS[format].write(&writer);
    free(writer.scratch);
    return lacks_memory ? mz_out_of_memory(error) : mz_finish_writing(file, error);
}

static mz_format format_by_suffix(const char *path) {
    static const char *const SUFFIXES[] = {
        [MZ_FORMAT_DIMACS] = ".clq .col .mis .dimacs .wclq ",
        [MZ_FORMAT_DIMACS_BINARY] = ".b ",
        [MZ_FORMAT_PACE] = ".gr ",
        [MZ_FORMAT_METIS] = ".graph .metis ",
        [MZ_FORMAT_EDGES] = ".edges .edgelist .el .txt ",
        [MZ_FORMAT_CSV] = ".csv ",
        [MZ_FORMAT_PAJEK] = ".net ",
        [MZ_FORMAT_GRAPH6] = ".g6 ",
        [MZ_FORMAT_SPARSE6] = ".s6 ",
        [MZ_FORMAT_MATRIX] = ".adj ",
        [MZ_FORMAT_MATRIX_MARKET] = ".mtx ",
        [MZ_FORMAT_NPY] = ".npy ",
    };
    char suffix[16] = "none";
    if (strrchr(path, '.'))
        snprintf(suffix, sizeof suffix, "%.13s ", strrchr(path, '.'));
    for (size_t format = MZ_FORMAT_DIMACS; format < MZ_COUNT(SUFFIXES); format++)
        if (strstr(SUFFIXES[format], suffix))
            return format;
    return strcmp(path, "-") == 0 ? MZ_FORMAT_DIMACS : MZ_FORMAT_AUTO;
}

mz_code mz_graph_write(const mz_graph *graph, const char *name, const mz_options *options,
                       FILE *file, mz_error *error) {
    const mz_format format =
        options && options->to ? (mz_format)options->to : format_by_suffix(name);
    if (format == MZ_FORMAT_AUTO)
        return mz_fail(error, MZ_ERROR_USAGE, "the name %s shows no format; give one with --to",
                       name);
    return mz_write_graph(graph, format, options, file, error);
}
