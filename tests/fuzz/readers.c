/* A libFuzzer target for the parser that MOTZKIN_PARSER names: a graph format, "auto", "table",
 * "boxqp", "sdpa", "result", "archive", "lists", "source" or "batch". What is read as a graph must
 * come back the same from DIMACS. The input's length chooses among a few sets of options. */
#include "io/graph/reader.h"
#include "io/graph/vertex_list.h"
#include "io/graph/writer.h"
#include "io/text/unpack.h"

#include <fcntl.h>
#include <math.h>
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

static const char *identity(void) {
    static const char TEXT[] = "1 0 0\n0 1 0\n0 0 1\n";
    return file_with(1, TEXT, strlen(TEXT));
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

static mz_code read_graph(const char *format, const char *path, mz_options *options,
                          mz_error *error) {
    mz_graph *graph;
    require(mz_options_set(options, "format", format, NULL) == MZ_OK);
    const mz_code code = mz_graph_read(path, options, &graph, error);
    if (graph && graph->n < 200)
        check_round_trip(graph);
    mz_graph_free(graph);
    return code;
}

/* The file as a matrix, and as the linear term of another. */
static mz_code read_table(const char *path, mz_options *options, mz_error *error) {
    mz_matrix *matrix;
    const mz_code code = mz_matrix_read(path, options, &matrix, error);
    mz_matrix_free(matrix);
    require(mz_options_set(options, "linear", path, NULL) == MZ_OK);
    mz_matrix_read(identity(), options, &matrix, NULL);
    mz_matrix_free(matrix);
    return code;
}

static mz_code check_line(const mz_line *line, void *data, mz_error *error) {
    (void)data, (void)error;
    require(*line->text && !strpbrk(line->text, "\r\n"));
    mz_string_free(mz_json_quote(line->text));
    return MZ_OK;
}

static bool check_value(const char *name, double value, void *data) {
    (void)data;
    require(!strchr(name, '\n') && isfinite(value));
    return true;
}

/* The file as a list of graphs, of lines and of best-known values. */
static mz_code read_lists(const char *path, const mz_options *options, mz_error *error) {
    mz_graph_list *list;
    mz_graph_entry entry;
    mz_graph_list_open(path, options, &list, NULL);
    while (list && mz_graph_list_next(list, &entry, NULL) == MZ_OK && entry.text) {
        mz_graph *graph;
        mz_graph_decode(&entry, &graph, NULL);
        mz_graph_free(graph);
    }
    mz_graph_list_free(list);
    mz_read_lines(path, check_line, NULL, NULL);
    return mz_read_values(path, options, check_value, NULL, error);
}

/* Against an input of the kind that the result names. */
static mz_code verify(const char *path, const void *bytes, size_t length, mz_error *error) {
    static const char BOX[] = "2\n1 -1\n-2 3\n3 1\n",
                      PROGRAM[] = "1\n1\n2\n1\n0 1 1 2 1\n1 1 1 1 1\n1 1 2 2 1\n";
    const char *text = memmem(bytes, length, "boxqp", 5)    ? BOX
                       : memmem(bytes, length, "\"cp\"", 4) ? PROGRAM
                                                            : NULL;
    char *verdict;
    const mz_code code = mz_verify(text ? file_with(1, text, strlen(text)) : identity(), path, NULL,
                                   &verdict, error);
    mz_string_free(verdict);
    return code;
}

/* As weights, and as a first answer, for a small graph with names. */
static mz_code read_vertices(const char *path, mz_options *options, mz_error *error) {
    static const char GRAPH[] = "a,b\nb,1\n";
    const char *graph_path = file_with(1, GRAPH, strlen(GRAPH));
    mz_graph *graph;
    mz_pool pool = {0};
    mz_vertex_list list;
    require(mz_graph_read(graph_path, NULL, &graph, NULL) == MZ_OK);
    require(mz_vertex_list_init(&list, graph, &pool, NULL) == MZ_OK);
    require(mz_list_file(&list, path, &(bool){false}, error) != MZ_OK || list.size <= graph->n);
    require(mz_options_set(options, "weights", path, NULL) == MZ_OK);
    const mz_code code = mz_read_weight_file(graph, options, error);
    mz_pool_free(&pool);
    mz_graph_free(graph);
    return code;
}

static void write_file(const char *name, const void *bytes, size_t length) {
    const int file = open(name, O_WRONLY | O_CREAT, 0600);
    require(write(file, bytes, length) == (ssize_t)length && ftruncate(file, (off_t)length) == 0);
    close(file);
}

/* A folder of the fuzzer's own, which becomes the working one. */
static void enter_folder(void) {
    static char folder[] = "folder-XXXXXX";
    static int descriptor;
    if (!descriptor) {
        require(mkdtemp(folder));
        descriptor = open(folder, O_DIRECTORY);
    }
    require(fchdir(descriptor) == 0);
}

/* The input as one file, and its parts between bars as the files of both kinds of data set. */
static void lay_out_files(const char *bytes, size_t length) {
    static const char *const NAMES[][2] = {{"edge.csv", "S_A.txt"},
                                           {"num-node-list.csv", "S_graph_indicator.txt"},
                                           {"num-edge-list.csv", "other.log"}};
    write_file("whole", bytes, length);
    for (size_t k = 0; k < MZ_COUNT(NAMES); k++) {
        const char *bar = memchr(bytes, '|', length);
        const size_t part = bar ? (size_t)(bar - bytes) : length;
        write_file(NAMES[k][0], bytes, part);
        write_file(NAMES[k][1], bytes, part);
        bytes += part + (bar != NULL);
        length -= part + (bar != NULL);
    }
}

static mz_code read_source(const void *bytes, size_t length, const mz_options *options,
                           mz_error *error) {
    const int before = open(".", O_DIRECTORY);
    mz_source *source;
    mz_entry entry;
    enter_folder();
    lay_out_files(bytes, length);
    const mz_code code = mz_source_open(&(const char *){"."}, 1, options, &source, error);
    while (code == MZ_OK && mz_source_next(source, &entry, NULL) == MZ_OK && entry.kind) {
        mz_graph *graph;
        mz_matrix *matrix;
        require(!(mz_source_share(source) > 1));
        if (mz_entry_read(&entry, options, &graph, &matrix, NULL) == MZ_OK)
            mz_graph_digest(graph);
        mz_graph_free(graph);
    }
    mz_source_free(source);
    require(fchdir(before) == 0 && close(before) == 0);
    return code;
}

/* Without slashes and escapes, and with no dots or dash alone, no line leads out of the folder. */
static mz_code verify_batch(const char *path, const void *bytes, size_t length, mz_error *error) {
    static const char GRAPHS[] = "C~\nBw\n";
    if (memchr(bytes, '/', length) || memchr(bytes, '\\', length) || memchr(bytes, 0, length) ||
        memmem(bytes, length, "..", 2) || memmem(bytes, length, "-\"", 2))
        return MZ_OK;
    const int before = open(".", O_DIRECTORY);
    enter_folder();
    write_file("whole", GRAPHS, strlen(GRAPHS));
    const mz_code code = mz_verify_batch(path, NULL, NULL, NULL, &(mz_batch_verdict){0}, error);
    require(fchdir(before) == 0 && close(before) == 0);
    return code;
}

static mz_options *options_for(size_t length) {
    static const char *const SETTINGS[16][2] = {
        {"decimal", "point"}, {"decimal", "comma"},    {"encoding", "CP932"},  {"header", "yes"},
        {"header", "no"},     {"index-column", "yes"}, {"separator", "comma"}, {"weighted", "true"},
        {"threshold", "0.5"}, {"ends", "3,2"},         {"value-column", "w"},
    };
    const char *const *setting = SETTINGS[length % MZ_COUNT(SETTINGS)];
    mz_options *options = mz_options_create();
    require(!setting[0] || mz_options_set(options, setting[0], setting[1], NULL) == MZ_OK);
    return options;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    const char *parser = getenv("MOTZKIN_PARSER"), *path = file_with(0, bytes, length);
    const bool packed_only = parser && strcmp(parser, "archive") == 0;
    if (!parser || packed_only)
        parser = "auto";
    if (packed_only &&
        !mz_looks_like_archive((mz_span){(const char *)bytes, (const char *)bytes + length}) &&
        (!length || *bytes != 0x1f))
        return 0;
    mz_options *options = options_for(length);
    mz_error error = {0};
    mz_matrix *matrix = NULL;
    mz_cp_program *program = NULL;
    const mz_code code =
        strcmp(parser, "table") == 0      ? read_table(path, options, &error)
        : strcmp(parser, "boxqp") == 0    ? mz_boxqp_read(path, options, &matrix, &error)
        : strcmp(parser, "sdpa") == 0     ? mz_cp_read(path, options, &program, &error)
        : strcmp(parser, "lists") == 0    ? read_lists(path, options, &error)
        : strcmp(parser, "vertices") == 0 ? read_vertices(path, options, &error)
        : strcmp(parser, "source") == 0   ? read_source(bytes, length, options, &error)
        : strcmp(parser, "batch") == 0    ? verify_batch(path, bytes, length, &error)
        : strcmp(parser, "result") == 0   ? verify(path, bytes, length, &error)
                                          : read_graph(parser, path, options, &error);
    require(code == MZ_OK || (error.code == code && *error.message));
    mz_matrix_free(matrix);
    mz_cp_free(program);
    mz_options_free(options);
    return 0;
}
