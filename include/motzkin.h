/* Motzkin: maximum cliques and standard quadratic programs, on GPUs and CPUs.
 *
 * A call that can fail returns an mz_code and describes the failure in `error`, which may be
 * null. Null `options` mean the defaults. Vertices and indices count from 0. A path of "-" is
 * standard input. Each object that a call hands out is the caller's to free, and every free
 * function takes null. Objects passed as const may be shared between threads.
 *
 * The library keeps no global state, installs no signal handler, and never prints or exits. */
#ifndef MOTZKIN_H
#define MOTZKIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* "major.minor.patch". */
const char *mz_version(void);

/* Frees a string that the library returned as `char *`. */
void mz_string_free(char *text);

/* The cores that this process may use, given its affinity mask, its container's quota, and the
 * variables OMP_NUM_THREADS and SLURM_CPUS_PER_TASK. */
int mz_available_cores(void);

/* The cores' worth of time that control groups allow this process, or 0 if they set no limit. */
int mz_core_quota(void);

/* ---- Errors ---------------------------------------------------------------------------- */

typedef enum mz_code {
    MZ_OK = 0,
    MZ_ERROR_USAGE = 1,   /* a bad option or argument */
    MZ_ERROR_INPUT = 2,   /* a file that cannot be read, or data beyond a stated limit */
    MZ_ERROR_MEMORY = 3,  /* on the host */
    MZ_ERROR_DEVICE = 4,  /* a GPU is missing, failed or gave a wrong answer */
    MZ_ERROR_OUTPUT = 5,  /* a file that cannot be written */
    MZ_ERROR_REFUTED = 6, /* a result does not hold for its input */
    MZ_ERROR_LIBRARY = 7  /* a library that the method needs is missing or failed */
} mz_code;

enum { MZ_MESSAGE_SIZE = 1020 };

typedef struct mz_error {
    mz_code code;
    char message[MZ_MESSAGE_SIZE];
} mz_error;

/* ---- Options --------------------------------------------------------------------------- */

typedef struct mz_options mz_options;

/* The defaults, or null if memory is short. */
mz_options *mz_options_create(void);
void mz_options_free(mz_options *options);

/* Sets an option by its command-line name, without the dashes. A flag takes "true" or "false".
 * A value that is malformed or out of range is refused, and changes nothing. Each value of "match"
 * adds to the earlier ones. */
mz_code mz_options_set(mz_options *options, const char *name, const char *value, mz_error *error);

/* The value as it was set, or null if it was not. Valid until the option is set again. */
const char *mz_options_get(const mz_options *options, const char *name);
bool mz_options_flag(const mz_options *options, const char *name);

/* Refuses options that are set but mean nothing to `command`, such as "clique". */
mz_code mz_options_check(const mz_options *options, const char *command, mz_error *error);

typedef struct mz_option_info {
    const char *name;
    const char *placeholder; /* null for a flag */
    const char *fallback;    /* the default, or null where `help` explains it */
    const char *help;
    char choices[224]; /* "a|b|c", or empty */
} mz_option_info;

/* Describes option `index` of `command` (null: of all). False past the last. */
bool mz_option_describe(const char *command, int index, mz_option_info *info);

typedef enum mz_event_kind { MZ_EVENT_NOTE = 0, MZ_EVENT_PROGRESS = 1 } mz_event_kind;

typedef struct mz_event {
    mz_event_kind kind;
    const char *message; /* the note, or the method that found `value` */
    double seconds, time_limit;
    double value, bound; /* NaN while unknown */
    int64_t starts, nodes;
    double proved; /* an estimate of the share of a clique's proof that is done, or NaN */
} mz_event;

/* Hears notes, and progress about twenty times a second. It may be called on any of a solver's
 * threads, but never on two at once. */
typedef void mz_listener(const mz_event *event, void *data);
void mz_options_listen(mz_options *options, mz_listener *listener, void *data);

/* Asked every few milliseconds, from several threads at once. True ends the run with the best
 * result so far and MZ_STATUS_INTERRUPTED. */
typedef bool mz_stop(void *data);
void mz_options_stop_when(mz_options *options, mz_stop *stop, void *data);

/* An mz_stop for a flag: `data` points to a byte, which any thread may set. */
bool mz_stop_if_set(void *data);

/* For a program that may fork while a solver runs on another thread: without a guard, OpenBLAS can
 * make that fork hang. Give one guard to the options of all solvers, and call the last two
 * functions around each fork, as from pthread_atfork. The fork then waits for a pause in OpenBLAS.
 * Creation gives null if memory is short. */
typedef struct mz_fork_guard mz_fork_guard;
mz_fork_guard *mz_fork_guard_create(void);
void mz_fork_guard_free(mz_fork_guard *guard);
void mz_options_guard_forks(mz_options *options, mz_fork_guard *guard);
void mz_before_fork(mz_fork_guard *guard);
void mz_after_fork(mz_fork_guard *guard, bool in_child);

/* ---- Graphs ---------------------------------------------------------------------------- */

/* A simple undirected graph. Loops and repeated edges are dropped as it is made, except that a
 * vertex cover holds each vertex that had a loop. */
typedef struct mz_graph mz_graph;

/* Reads a file, packed or not, in the format that its content shows; and the vertex weights in the
 * file that the option "weights" names. */
mz_code mz_graph_read(const char *path, const mz_options *options, mz_graph **graph,
                      mz_error *error);

/* Writes the graph, or with the option "complement" its complement, in the format that the option
 * "to" or else the suffix of `name` gives. Notes what the format cannot hold. */
mz_code mz_graph_write(const mz_graph *graph, const char *name, const mz_options *options,
                       FILE *file, mz_error *error);

/* Edge k joins ends[2k] and ends[2k + 1]. Results label the vertices from 0. */
mz_code mz_graph_from_edges(int n, size_t edges, const int *ends, mz_graph **graph,
                            mz_error *error);

/* The same from adjacency lists, one after another: vertex v has degrees[v] entries. An edge may
 * stand at either end, or at both. */
mz_code mz_graph_from_lists(int n, const int *degrees, const int *neighbours, mz_graph **graph,
                            mz_error *error);

/* Decides, as for a file, which columns of a table hold the two ends of its edges and their value,
 * and puts these in `columns`; the last is -1 if there is no value. `cells` has the texts of the
 * first rows, row by row, and `header` is null or has the names. The options "ends" and
 * "value-column" apply. `*read_as` is a sentence to free, which says what was decided. */
mz_code mz_choose_columns(const char *const *header, const char *const *cells, int rows, int width,
                          const mz_options *options, int columns[3], char **read_as,
                          mz_error *error);

/* Makes a graph from a recipe such as "gnp 100 0.5" and the option "seed". */
mz_code mz_graph_generate(const char *recipe, const mz_options *options, mz_graph **graph,
                          mz_error *error);

/* Gives the vertices weights: n from `whole`, or if that is null, from `real`. A real weight counts
 * as its shortest decimal, and a negative one keeps its vertex out. The option "weighted" makes
 * solvers use them. */
mz_code mz_graph_set_weights(mz_graph *graph, const int64_t *whole, const double *real,
                             mz_error *error);

int mz_graph_order(const mz_graph *graph);
int64_t mz_graph_edges(const mz_graph *graph);
bool mz_graph_adjacent(const mz_graph *graph, int u, int v);

/* A hash of the edges, labels and weights, which is the same on every machine. Results hold it
 * under the key "digest", in 16 hexadecimal digits. */
uint64_t mz_graph_digest(const mz_graph *graph);

/* What the input called vertex v, as a string to free; or null. */
char *mz_graph_label(const mz_graph *graph, int v);

/* The same as results write it: a JSON value, or text that is quoted if it needs to be. */
char *mz_graph_written_label(const mz_graph *graph, int v, bool json);

void mz_graph_free(mz_graph *graph);

/* A graph6 or sparse6 file, with a graph on each line. Lines are handed out undecoded, so that
 * other threads or machines can decode them. */
typedef struct mz_graph_list mz_graph_list;

typedef struct mz_graph_entry {
    const char *path, *text; /* the text is null after the last graph */
    int64_t index, line;
} mz_graph_entry;

/* `*list` stays null if the file has another format. The options must outlive it. */
mz_code mz_graph_list_open(const char *path, const mz_options *options, mz_graph_list **list,
                           mz_error *error);

/* The same, but a file of another format stays open too, with `*is_list` false. Then
 * mz_graph_file_read does what mz_graph_read would, without opening it again. */
mz_code mz_graph_file_open(const char *path, const mz_options *options, mz_graph_list **file,
                           bool *is_list, mz_error *error);
mz_code mz_graph_file_read(mz_graph_list *file, mz_graph **graph, mz_error *error);

/* The entry's strings last until the next call. */
mz_code mz_graph_list_next(mz_graph_list *list, mz_graph_entry *entry, mz_error *error);
mz_code mz_graph_decode(const mz_graph_entry *entry, mz_graph **graph, mz_error *error);

/* The bytes of the file that have been used, for a progress bar. */
int64_t mz_graph_list_offset(const mz_graph_list *list);
void mz_graph_list_free(mz_graph_list *list);

/* ---- Matrices -------------------------------------------------------------------------- */

/* A symmetric matrix Q, and perhaps a linear term c. A Q that is not symmetric is replaced by
 * (Q + Q')/2, with a note; an entry that is not finite is refused. */
typedef struct mz_matrix mz_matrix;

/* Reads text, CSV, Matrix Market or .npy, and the linear term that the option "linear" names. */
mz_code mz_matrix_read(const char *path, const mz_options *options, mz_matrix **matrix,
                       mz_error *error);

/* Copies n * n entries, and n more if `linear` is not null. */
mz_code mz_matrix_from_array(int n, const double *q, const double *linear,
                             const mz_options *options, mz_matrix **matrix, mz_error *error);

/* Makes a matrix from a recipe such as "nowak 100 0.5" and the option "seed". */
mz_code mz_matrix_generate(const char *recipe, const mz_options *options, mz_matrix **matrix,
                           mz_error *error);

/* Reads a box QP: n, then c, then Q. */
mz_code mz_boxqp_read(const char *path, const mz_options *options, mz_matrix **matrix,
                      mz_error *error);

/* Reads what `motzkin bound` would: one of `*graph` and `*matrix` stays null. A file that could be
 * either is a matrix, unless the option "kind", "complement" or "format" calls for a graph. */
mz_code mz_read_graph_or_matrix(const char *path, const mz_options *options, mz_graph **graph,
                                mz_matrix **matrix, mz_error *error);

int mz_matrix_order(const mz_matrix *matrix);

/* As mz_graph_digest, of the entries, the linear term and the names. */
uint64_t mz_matrix_digest(const mz_matrix *matrix);
void mz_matrix_free(mz_matrix *matrix);

/* ---- Completely positive programs ------------------------------------------------------ */

/* Optimise <C, VV'> over V >= 0, subject to <A_i, VV'> = b_i. */
typedef struct mz_cp_program mz_cp_program;

/* Reads SDPA's sparse format. */
mz_code mz_cp_read(const char *path, const mz_options *options, mz_cp_program **program,
                   mz_error *error);

/* Copies the symmetric parts of `c` (n * n entries) and of the m matrices in `a`, and `b`. */
mz_code mz_cp_from_arrays(int n, int m, const double *c, const double *a, const double *b,
                          mz_cp_program **program, mz_error *error);
void mz_cp_free(mz_cp_program *program);

/* Writes the instance that a recipe describes, as `motzkin generate` does. */
mz_code mz_generate(const char *recipe, const mz_options *options, FILE *file, mz_error *error);

/* ---- Results --------------------------------------------------------------------------- */

typedef struct mz_result mz_result;

/* How a search ended. All but MZ_STATUS_ERROR come with a verified answer. */
typedef enum mz_status {
    MZ_STATUS_OPTIMAL = 0, /* the bound meets the value */
    MZ_STATUS_TARGET = 1,
    MZ_STATUS_TIME_LIMIT = 2,
    MZ_STATUS_WORK_LIMIT = 3,
    MZ_STATUS_INTERRUPTED = 4,
    MZ_STATUS_ERROR = 5,
    MZ_STATUS_REPEATED = 6 /* as many starts as the option "repeats" asks reached the value */
} mz_status;

mz_status mz_result_status(const mz_result *result);

/* Recomputed from the original data. NaN if there is none. */
double mz_result_value(const mz_result *result);

/* A clique's value in whole units of its graph's weights, to compare results on one graph. */
int64_t mz_result_integer_value(const mz_result *result);

/* A valid bound on the optimum from the other side. NaN if there is none. */
double mz_result_bound(const mz_result *result);
double mz_result_seconds(const mz_result *result);
int64_t mz_result_starts(const mz_result *result);

/* The notes on its input, each on a line; or null if there are none. They belong to the result. */
const char *mz_result_warnings(const mz_result *result);

/* The starts that each reached the clique's value, or -1 for a method that does not count them. */
int64_t mz_result_repeats(const mz_result *result);

/* These count the starts that other processes spent on the same search, and those of them that
 * reached the same value. */
void mz_result_add_starts(mz_result *result, int64_t starts);
void mz_result_add_repeats(mz_result *result, int64_t repeats);

/* The clique in ascending order. The array belongs to the result. */
const int *mz_result_vertices(const mz_result *result, int *count);

/* With the option "cover", the vertices outside that set, likewise; otherwise null. */
const int *mz_result_cover(const mz_result *result, int *count);

/* With the option "top", the clique at this place from 0, best first; null past the last. `value`
 * may be null. */
const int *mz_result_solution(const mz_result *result, int place, int *count, double *value);

/* The point, or the witness against copositivity, or null. The array belongs to the result. */
const double *mz_result_point(const mz_result *result, int *count);

/* The factor V by columns, or null if no feasible one was found. It belongs to the result. */
const double *mz_result_factor(const mz_result *result, int *rows, int *columns);

/* 1 for copositive, 0 for not, -1 if undecided. `exact`, which may be null, says whether rational
 * arithmetic confirmed the verdict. */
int mz_result_copositive(const mz_result *result, bool *exact);

/* The result as one line of JSON, or as a few lines for people. Null if memory is short. */
char *mz_result_json(const mz_result *result);
char *mz_result_text(const mz_result *result);
void mz_result_free(mz_result *result);

/* ---- Solvers --------------------------------------------------------------------------- */

/* If a solver fails after it has verified an answer, it returns the failure and also that answer,
 * with MZ_STATUS_ERROR. So free `*result` whatever the code. */

/* A maximum clique; with the option "complement", a maximum independent set. The options "include",
 * "exclude" and "start-vertices" name vertices by their labels. */
mz_code mz_clique(const mz_graph *graph, const mz_options *options, mz_result **result,
                  mz_error *error);

/* The same for each of many graphs, by mz_solve_stream. After a failure, the results that were not
 * reached are null. */
mz_code mz_cliques(const mz_graph *const *graphs, int count, const mz_options *options,
                   mz_result **results, mz_error *error);

/* Receives some cliques, each as its size and then its vertices in ascending order: `length`
 * integers in all. It is called on one thread at a time. False ends the enumeration. */
typedef bool mz_clique_sink(const int *cliques, size_t length, void *data);

typedef struct mz_enumeration {
    int64_t count;
    /* MZ_STATUS_OPTIMAL if the list is complete, and MZ_STATUS_TARGET if "limit" cut it short. */
    mz_status status;
    double seconds;
} mz_enumeration;

/* Hands over each maximal clique once, in no fixed order, in memory that does not grow with their
 * number. A null sink only counts them. The options are those of `motzkin enumerate`. */
mz_code mz_enumerate(const mz_graph *graph, const mz_options *options, mz_clique_sink *sink,
                     void *data, mz_enumeration *outcome, mz_error *error);

/* The minimum of x'Qx + c'x over x >= 0 with sum x = 1; with the option "maximize", the maximum. */
mz_code mz_stqp(const mz_matrix *matrix, const mz_options *options, mz_result **result,
                mz_error *error);

/* Whether x'Qx >= 0 for all x >= 0. */
mz_code mz_copositive(const mz_matrix *matrix, const mz_options *options, mz_result **result,
                      mz_error *error);

/* The bound that the option "kind" names, valid wherever the run stops: on the optimum of
 * mz_stqp, or from above on that of mz_clique. The value is that of a quickly found answer. */
mz_code mz_bound_matrix(const mz_matrix *matrix, const mz_options *options, mz_result **result,
                        mz_error *error);
mz_code mz_bound_graph(const mz_graph *graph, const mz_options *options, mz_result **result,
                       mz_error *error);

/* A feasible V with a large objective; with the option "minimize", a small one. No bound. */
mz_code mz_cp(const mz_cp_program *program, const mz_options *options, mz_result **result,
              mz_error *error);

/* The maximum of x'Qx/2 + c'x on the unit box; with the option "minimize", the minimum. */
mz_code mz_boxqp(const mz_matrix *matrix, const mz_options *options, mz_result **result,
                 mz_error *error);

/* Checks a stored JSON result, or a list that `motzkin enumerate` wrote, against its input. MZ_OK
 * with a sentence in `*verdict` that says what was confirmed, or MZ_ERROR_REFUTED with the reason.
 */
mz_code mz_verify(const char *input_path, const char *result_path, const mz_options *options,
                  char **verdict, mz_error *error);

/* How the lines of a batch fared. */
typedef struct mz_batch_verdict {
    int64_t hold, refuted;
    int64_t unchecked;  /* their inputs cannot be read, or they lack what a check needs */
    int64_t unanswered; /* they report an input that failed, and claim nothing */
} mz_batch_verdict;

/* Checks each line of a batch against the input that it names, which is read as the line's settings
 * say. The sink, which may be null, hears of each line that is refuted or unchecked. */
typedef void mz_fault_sink(int64_t line, const mz_error *fault, void *data);
mz_code mz_verify_batch(const char *results_path, const mz_options *options, mz_fault_sink *sink,
                        void *data, mz_batch_verdict *verdict, mz_error *error);

/* ---- Bulk runs ------------------------------------------------------------------------- */

/* The instances of files, folders, archives and data sets, in a fixed order and one at a time. */
typedef struct mz_source mz_source;

typedef enum mz_entry_kind {
    MZ_ENTRY_END = 0,
    MZ_ENTRY_PASSED_OVER = 1, /* a file that is no instance */
    MZ_ENTRY_FAULT = 2,       /* reading it fails, with the cause */
    MZ_ENTRY_PATH = 3,        /* the rest are the forms in which an instance is handed out */
    MZ_ENTRY_FILE = 4,
    MZ_ENTRY_PACKED = 5,
    MZ_ENTRY_GRAPH6 = 6,
    MZ_ENTRY_EDGES = 7
} mz_entry_kind;

/* An instance that is not yet decoded, so that other threads or machines can do that. */
typedef struct mz_entry {
    mz_entry_kind kind;
    const char *input; /* its path, which may go on into an archive */
    int64_t index;
    uint64_t key;       /* for shards: it follows from the index and the path below the given one */
    int64_t file_bytes; /* for mz_instance, */
    bool has_follower;  /* and so is this */

    /* What reading it takes. A copy needs these too. */
    int suspicion;
    int64_t line;
    const char *warnings, *bytes;
    size_t length;
} mz_entry;

/* Lists the folders at once. The options "problem" and "match" apply, and must outlive the source.
 * If their stop function says so, the source ends, and so does the reading of an entry. */
mz_code mz_source_open(const char *const *paths, int64_t count, const mz_options *options,
                       mz_source **source, mz_error *error);

/* What the entry points to lasts until the next call. This fails only for memory. */
mz_code mz_source_next(mz_source *source, mz_entry *entry, mz_error *error);

/* About the part of the inputs that has been handed out; NaN if one is a pipe. */
double mz_source_share(const mz_source *source);
void mz_source_free(mz_source *source);

/* Sets `*graph`; or `*matrix`, if the option "problem" is not "clique". The other is null. */
mz_code mz_entry_read(const mz_entry *entry, const mz_options *options, mz_graph **graph,
                      mz_matrix **matrix, mz_error *error);

typedef struct mz_instance {
    void *handle;  /* the caller's own */
    int64_t bytes; /* of its file, or 0: of the large ones, only one at a time waits in memory */
    /* One of these is set. A matrix is a box QP if the option "problem" says so. */
    const mz_graph *graph;
    const mz_matrix *matrix;
    /* `next` may set this if the next instance is small too, and at hand with no wait. Tiny ones
     * then go to the cores in blocks. In `finish`, it says that the same thread will finish another
     * within moments, so that output need not be flushed yet. */
    bool has_follower;
} mz_instance;

/* Where instances come from, and where results go. The functions are called on the library's
 * threads: `next` on one at a time, the others on several at once. */
typedef struct mz_stream {
    /* Fills in the zeroed instance, or at least its handle. False at the end. */
    bool (*next)(mz_instance *instance, void *data);
    /* Sets the graph or the matrix. May be null, if `next` does. */
    mz_code (*load)(mz_instance *instance, void *data, mz_error *error);
    /* Called once for each instance, after which the library no longer uses it. The result is the
     * caller's to free. `failure` is null unless this instance failed. Both are null if the whole
     * run failed before the instance was solved. */
    void (*finish)(const mz_instance *instance, mz_result *result, const mz_error *failure,
                   void *data);
    void *data;
} mz_stream;

/* Solves a stream of instances, many at once; limits apply to each. A GPU holds hundreds of them,
 * while the cores load, verify and prove. Fails only for a cause that is no one instance's: a GPU
 * that the option "device" insists on, or a lack of memory. */
mz_code mz_solve_stream(const mz_stream *stream, const mz_options *options, mz_error *error);

/* ---- Other text ------------------------------------------------------------------------ */

/* These read a file as the readers above do: packed or not, in UTF-8, UTF-16 or UTF-32, with any
 * line ending. */

typedef struct mz_line {
    const char *file, *text; /* the text has no outer blanks, and lasts until the sink returns */
    int64_t number;
    bool unfinished; /* it is the last, and has no line ending */
} mz_line;

/* Hands over each line that is neither blank nor begins with #, until the sink fails. */
typedef mz_code mz_line_sink(const mz_line *line, void *data, mz_error *error);
mz_code mz_read_lines(const char *path, mz_line_sink *sink, void *data, mz_error *error);

/* Hands over each row of a table of names and numbers. The numbers are in the column that a header
 * calls "best..." or "value", or else in the second. A sink returns false if memory is short. */
typedef bool mz_value_sink(const char *name, double value, void *data);
mz_code mz_read_values(const char *path, const mz_options *options, mz_value_sink *sink, void *data,
                       mz_error *error);

/* The text as a JSON string, just as results hold it: what is not UTF-8 counts as Latin-1. Null if
 * memory is short. */
char *mz_json_quote(const char *text);

/* ---- Measurements ---------------------------------------------------------------------- */

typedef struct mz_measurement {
    const char *kernel; /* what ran, such as "descents" or "sgemm" */
    const char *device;
    int n, batch, threads;
    double descents, evaluations, moves; /* a second; NaN where it does not apply */
    double ratio;                        /* to the baseline; NaN for a baseline */
    const char *baseline;
    double graphs;   /* a second, in bulk; or NaN */
    double lane_use; /* the share of a GPU's launched lanes that had a walker's work; or NaN */
} mz_measurement;

/* Measures throughput on random graphs, and hands over each row as it is ready. */
typedef void mz_measurement_sink(const mz_measurement *row, void *data);
mz_code mz_bench(const mz_options *options, mz_measurement_sink *sink, void *data, mz_error *error);

typedef struct mz_gpu_info {
    int ordinal;
    char name[256];
    char driver[32];          /* such as "580.65.06"; empty where the system does not tell */
    int driver_cuda, toolkit; /* the CUDA versions of the driver and of the build: 12090 is 12.9 */
    int compute_capability;   /* 86 is 8.6 */
    int multiprocessors;
    int64_t memory; /* bytes */
} mz_gpu_info;

/* Hands over each GPU that the options name. Fails, with the cause, if there is none. */
typedef void mz_gpu_sink(const mz_gpu_info *gpu, void *data);
mz_code mz_describe_gpus(const mz_options *options, mz_gpu_sink *sink, void *data, mz_error *error);

typedef struct mz_check {
    const char *device, *subject;
    bool skipped, passed;
    const char *detail;
} mz_check;

/* Compares each set of CPU kernels and each GPU with the portable kernels. Returns
 * MZ_ERROR_DEVICE if a check fails, or if the option "device" asks for a GPU and there is none. */
typedef void mz_check_sink(const mz_check *check, void *data);
mz_code mz_selftest(const mz_options *options, mz_check_sink *sink, void *data, mz_error *error);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
