/* The settings of a run. option_table.c gives their names, defaults, ranges and help. */
#pragma once

#include "base/base.h"
#include "base/error.h"

typedef enum mz_command {
    MZ_FOR_CLIQUE = 1 << 0,
    MZ_FOR_VERIFY = 1 << 1,
    MZ_FOR_GENERATE = 1 << 2,
    MZ_FOR_BENCH = 1 << 3,
    MZ_FOR_SELFTEST = 1 << 4,
    MZ_FOR_STQP = 1 << 5,
    MZ_FOR_COPOSITIVE = 1 << 6,
    MZ_FOR_BOUND = 1 << 7,
    MZ_FOR_CP = 1 << 8,
    MZ_FOR_BOXQP = 1 << 9,
    MZ_FOR_CONVERT = 1 << 10,
    MZ_FOR_BATCH = 1 << 11,
    MZ_FOR_REPORT = 1 << 12,
    MZ_FOR_ENUMERATE = 1 << 13,
} mz_command;

typedef enum mz_method_choice {
    MZ_METHOD_AUTO,
    MZ_METHOD_QUOTIENT,
    MZ_METHOD_QUARTIC,
    MZ_METHOD_PENALTY,
    MZ_METHOD_FACTOR,
    MZ_METHOD_WALK,
    MZ_METHOD_EXACT,
    MZ_METHOD_FACES,
    MZ_METHOD_KKT,
    MZ_METHOD_MILP1,
    MZ_METHOD_MILP2,
} mz_method_choice;

typedef enum mz_bound_kind {
    MZ_BOUND_SIMPLE,
    MZ_BOUND_DNN,
    MZ_BOUND_LP,
    MZ_BOUND_LP_CUT,
    MZ_BOUND_CONV,
    MZ_BOUND_DC,
    MZ_BOUND_LP1,
    MZ_BOUND_CP1,
    MZ_BOUND_THETA,
    MZ_BOUND_THETA_PRIME,
} mz_bound_kind;

static inline bool mz_is_theta(int kind) {
    return kind == MZ_BOUND_THETA || kind == MZ_BOUND_THETA_PRIME;
}

typedef enum mz_strategy_choice {
    MZ_STRATEGY_ALL,
    MZ_STRATEGY_DROP,
    MZ_STRATEGY_EXCHANGE,
    MZ_STRATEGY_ROAM,
    MZ_STRATEGY_RESTART,
    MZ_STRATEGY_ITERATED,
    MZ_STRATEGY_WEIGHTING, /* another name for the next */
    MZ_STRATEGY_ANNEALING,
    MZ_STRATEGY_CLASSES,
    MZ_STRATEGY_PUSH,
    MZ_STRATEGY_PRICED,
} mz_strategy_choice;

typedef enum mz_prover_choice {
    MZ_PROVER_ALL,
    MZ_PROVER_PARTITION,
    MZ_PROVER_BRANCH,
    MZ_PROVER_CORES,
    MZ_PROVER_REDUCE,
    MZ_PROVER_LP,
    MZ_PROVER_THETA,
    MZ_PROVER_EIGENVALUE,
    MZ_PROVER_PRICES,
    MZ_PROVERS
} mz_prover_choice;

typedef enum mz_batch_kind {
    MZ_BATCH_OF_CLIQUES,
    MZ_BATCH_OF_STQPS,
    MZ_BATCH_OF_BOXQPS
} mz_batch_kind;

typedef enum mz_answer { MZ_ANSWER_AUTO, MZ_ANSWER_YES, MZ_ANSWER_NO } mz_answer;
typedef enum mz_decimal { MZ_DECIMAL_AUTO, MZ_DECIMAL_POINT, MZ_DECIMAL_COMMA } mz_decimal;
typedef enum mz_initial { MZ_INITIAL_AUTO, MZ_INITIAL_IDENTITY, MZ_INITIAL_RANDOM } mz_initial;
typedef enum mz_branching { MZ_BRANCHING_NARY, MZ_BRANCHING_BINARY } mz_branching;
typedef enum mz_node_order { MZ_ORDER_BEST_BOUND, MZ_ORDER_DEPTH_FIRST } mz_node_order;

typedef enum mz_isa {
    MZ_ISA_AUTO,
    MZ_ISA_PORTABLE,
    MZ_ISA_AVX2,
    MZ_ISA_AVX512,
    MZ_ISA_NEON
} mz_isa;

typedef enum mz_format {
    MZ_FORMAT_AUTO,
    MZ_FORMAT_DIMACS,
    MZ_FORMAT_DIMACS_BINARY,
    MZ_FORMAT_PACE,
    MZ_FORMAT_METIS,
    MZ_FORMAT_EDGES,
    MZ_FORMAT_CSV,
    MZ_FORMAT_PAJEK,
    MZ_FORMAT_GRAPH6,
    MZ_FORMAT_SPARSE6,
    MZ_FORMAT_MATRIX,
    MZ_FORMAT_MATRIX_MARKET,
    MZ_FORMAT_NPY,
    MZ_FORMAT_NPZ, /* from here on, they are only read */
    MZ_FORMAT_GRAPHML,
    MZ_FORMAT_GEXF,
    MZ_FORMAT_GML,
    MZ_FORMAT_DOT,
    MZ_FORMAT_JSON,
    MZ_FORMAT_PAIRS,
    MZ_FORMAT_LISTS,
    MZ_FORMAT_SIF,
    MZ_FORMAT_LAD,
    MZ_FORMAT_COUNTED,
    MZ_FORMAT_ORLIB,
    MZ_FORMAT_UCINET,
} mz_format;

static inline bool mz_holds_matrices(int format) {
    return format >= MZ_FORMAT_MATRIX && format <= MZ_FORMAT_NPZ;
}

enum { MZ_MAX_OPTIONS = 96, MZ_MAX_LIST = 16 };

typedef struct mz_list {
    int count;
    int items[MZ_MAX_LIST];
} mz_list;

typedef enum mz_device_kind { MZ_DEVICE_AUTO, MZ_DEVICE_CPU, MZ_DEVICE_CUDA } mz_device_kind;

typedef struct mz_device_choice {
    mz_device_kind kind;
    mz_list ordinals; /* empty: every GPU */
} mz_device_choice;

/* An option that has no default and is not set reads as zero, or as NaN if it is real. */
struct mz_options {
    int problem, to, method, strategy, prover, header, index_column, kind, milp_bound, initial,
        branching, order, kernel, format, decimal; /* each an enum from above */
    int separator;                                 /* 0, or one more than its place in " ,;\t|" */
    bool complement, weighted, maximize, minimize, prove, no_polish, valid_inequalities, resume,
        force, json, quiet, absolute, cover, maximum, count, summary;
    double time_limit, target, gap, epsilon, duration, threshold;
    int64_t starts, repeats, first_start, index, gpu_slot, seed, threads, batch, walk_moves,
        columns, outer, inner, top, min_size, limit;
    mz_device_choice device;
    const char *cuda_module, *linear, *export_path, *out, *list, *shard, *best_known, *encoding,
        *member, *include, *exclude, *start_from, *start_vertices, *weights, *trace, *ends,
        *value_column, *match;
    mz_list sizes, batches;

    char *given[MZ_MAX_OPTIONS]; /* by row of the table */
    mz_listener *listener;
    void *listener_data;
    mz_stop *stop;
    void *stop_data;
    mz_fork_guard *fork_guard;
    struct mz_gpus *open_gpus;  /* those of the bulk run that this instance is part of, or null */
    const int *open_trace;      /* likewise, the descriptor of its trace */
    struct mz_buffer *warnings; /* of the input that is being read: it gets each note as a line */
    bool stop_ends_reading;     /* as in a bulk run, where results are waiting */
    bool index_is_meant;        /* although it may be the default */
};

/* A copy of `options`, or the defaults if that is null. It borrows, and is not freed. */
mz_options mz_options_or_defaults(const mz_options *options);

/* The name under which the choice option `option` knows `value`. */
const char *mz_choice_name(const char *option, int value);

/* Refuses a value of the choice option `option` that `command` does not offer. */
mz_code mz_check_choice(const mz_options *options, const char *option, const char *command,
                        mz_error *error);

MZ_PRINTF(2, 3) void mz_note(const mz_options *options, const char *format, ...);
