/* A libFuzzer target for the parser that MOTZKIN_PARSER names: a graph format, "auto", "table",
 * "boxqp", "sdpa" or "result". What is read as a graph must come back the same from DIMACS. */
#include "io/write_graph.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

static void require(bool condition) {
    if (!condition)
        abort();
}

static const char *file_with(int slot, const void *bytes, size_t length) {
    static char paths[2][32];
    static int files[2];
    if (!*paths[slot]) {
        files[slot] = memfd_create("input", 0);
        snprintf(paths[slot], sizeof *paths, "/proc/self/fd/%d", files[slot]);
    }
    require(ftruncate(files[slot], 0) == 0 &&
            pwrite(files[slot], bytes, length, 0) == (ssize_t)length);
    return paths[slot];
}

static void check_round_trip(const mz_graph *graph) {
    char *text;
    size_t length;
    mz_graph *again;
    FILE *file = open_memstream(&text, &length);
    require(mz_write_graph(graph, MZ_FORMAT_DIMACS, NULL, file, NULL) == MZ_OK &&
            fclose(file) == 0);
    require(mz_graph_read(file_with(1, text, length), NULL, &again, NULL) == MZ_OK);
    require(again->n == graph->n && again->edges == graph->edges);
    mz_graph_free(again);
    free(text);
}

static mz_code read_graph(const char *format, const char *path, mz_error *error) {
    mz_options *options = mz_options_create();
    mz_graph *graph;
    require(mz_options_set(options, "format", format, NULL) == MZ_OK);
    const mz_code code = mz_graph_read(path, options, &graph, error);
    if (graph && graph->n < 200)
        check_round_trip(graph);
    mz_graph_free(graph);
    mz_options_free(options);
    return code;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    static const char IDENTITY[] = "1 0 0\n0 1 0\n0 0 1\n";
    const char *parser = getenv("MOTZKIN_PARSER"), *path = file_with(0, bytes, length);
    if (!parser)
        parser = "auto";
    mz_error error = {0};
    mz_matrix *matrix = NULL;
    mz_cp_program *program = NULL;
    char *verdict = NULL;
    const mz_code code =
        strcmp(parser, "table") == 0   ? mz_matrix_read(path, NULL, &matrix, &error)
        : strcmp(parser, "boxqp") == 0 ? mz_boxqp_read(path, NULL, &matrix, &error)
        : strcmp(parser, "sdpa") == 0  ? mz_cp_read(path, NULL, &program, &error)
        : strcmp(parser, "result") == 0
            ? mz_verify(file_with(1, IDENTITY, strlen(IDENTITY)), path, NULL, &verdict, &error)
            : read_graph(parser, path, &error);
    require(code == MZ_OK || (error.code == code && *error.message));
    mz_matrix_free(matrix);
    mz_cp_free(program);
    mz_string_free(verdict);
    return 0;
}
