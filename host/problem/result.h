/* What a solver found. It owns copies of all that it needs, so it may outlive its input. */
#pragma once

#include "base/run.h"
#include "problem/graph.h"

/* Some vertices of a graph, ascending, with their labels by position. Null `vertices` for none. */
typedef struct mz_vertex_set {
    int size;
    int *vertices;
    mz_labels labels;
    const char *value_text; /* of a solution */
} mz_vertex_set;

struct mz_result {
    mz_problem problem;
    const char *input;
    mz_read_as read_as;
    uint64_t digest;
    mz_buffer warnings; /* a line each */
    int64_t index;
    int n;
    int64_t edges; /* -1 unless the input is a graph */
    bool complement, weighted, maximize;
    double gap_limit;
    double *linear; /* or null */

    mz_status status;
    double value, bound;
    bool bound_by_chance; /* it holds only with high probability */

    int64_t exact_value, exact_bound;    /* of a clique, in the integers that solvers work with */
    const char *value_text, *bound_text; /* the same in full, by the weights as given */
    int size;
    int *vertices;
    mz_labels labels; /* of the clique's members, or of a matrix's variables, by position */

    mz_vertex_set cover, included, excluded;
    mz_vertex_set *solutions; /* for the option "top"; or null */
    int solution_count;
    bool solutions_proved;    /* no other maximal clique is better than the last */
    const char *weights_file; /* or null */

    double *x;        /* or null */
    char **fractions; /* x exactly, where doubles would not do; or null */
    int copositive;   /* 1, 0, or -1 if undecided */
    bool exact;

    const char *kind; /* of a bound */
    bool converged;

    double *factor; /* V by columns, or null */
    int columns, constraints;
    double residual;

    double seconds, seconds_to_best, time_limit;
    const char *found_by, *bound_by;
    int64_t starts, nodes, seed;
    int64_t repeats; /* -1 where they are not counted */
    int threads;
    char device[MZ_NAME_SIZE];
    mz_error failure;
    mz_pool pool;
};

/* An empty result with the settings of `run`, or null. */
mz_result *mz_result_create(mz_problem problem, const char *input, const mz_run *run);

/* Adds the lines, which may be null. A lack of memory shows when the result is written. */
void mz_result_warn(mz_result *result, const char *lines);

/* Copies ascending vertices and their labels. A lack of memory shows in the result's pool. */
mz_vertex_set mz_result_keep_set(mz_result *result, const mz_graph *graph, const int *vertices,
                                 int size);

/* Copies an ascending clique and its labels. */
mz_code mz_result_set_clique(mz_result *result, const mz_graph *graph, const int *vertices,
                             int size, mz_error *error);

/* Copies what the result says of the matrix, such as its names. False if memory is short. */
bool mz_result_set_names(mz_result *result, const mz_matrix *matrix);

/* As in "cpu+cuda:0,1". `gpus` has a bit for each ordinal. */
void mz_result_name_devices(mz_result *result, bool cores, uint64_t gpus);

/* Makes it a result of `bound`. A tight bound proves the value. */
void mz_result_mark_bound(mz_result *result, mz_run *run, bool converged, bool tight);

/* Takes the time and the work from `run`, hands the result over, and returns `code`. A failure,
 * which the solver has put in result->failure, is copied to `error`; the result then survives
 * only if it `holds_answer`. */
mz_code mz_result_deliver(mz_result *result, const mz_run *run, mz_code code, bool holds_answer,
                          mz_result **delivered, mz_error *error);

const char *mz_status_name(mz_status status);
const char *mz_problem_name(mz_problem problem);
