#include "support/reading.h"

#include "base/buffer.h"
#include "problem/graph.h"

void assert_bytes_read_as(const void *bytes, size_t length, const char *settings, int n,
                          const char *edges, const char *note) {
    char notes[NOTES_SIZE] = "", first[24], second[24];
    mz_options *options = options_from("%s", settings);
    mz_options_listen(options, collect_notes, notes);
    mz_graph *graph;
    OK(mz_graph_read, temporary_file(bytes, length), options, &graph);
    assert_int_equal(graph->n, n);
    mz_buffer list = {0};
    for (int u = 0; u < n; u++)
        for (int v = u + 1; v < n; v++)
            if (mz_graph_adjacent(graph, u, v))
                mz_buffer_print(&list, "%s%s-%s", list.length ? " " : "",
                                mz_label_text(&graph->labels, u, first),
                                mz_label_text(&graph->labels, v, second));
    char *text = mz_buffer_take(&list);
    assert_string_equal(text, edges);
    if (note)
        assert_contains(notes, note);
    else
        assert_string_equal(notes, "");
    free(text);
    mz_graph_free(graph);
    mz_options_free(options);
}

void assert_bytes_refused(const void *bytes, size_t length, const char *settings,
                          const char *cause) {
    mz_options *options = options_from("%s", settings);
    mz_graph *graph;
    REFUSED(MZ_ERROR_INPUT, cause, mz_graph_read, temporary_file(bytes, length), options, &graph);
    assert_null(graph);
    mz_options_free(options);
}
