#include "base/option_table.h"

#include <math.h>

enum {
    ALL = 0xffff,
    CLIQUES = MZ_FOR_CLIQUE | MZ_FOR_BATCH,
    PROGRAMS = MZ_FOR_STQP | MZ_FOR_BATCH,
    SIMPLEX = CLIQUES | PROGRAMS,
    FACTORING = SIMPLEX | MZ_FOR_BOXQP | MZ_FOR_CP,
    SEARCHES = FACTORING | MZ_FOR_COPOSITIVE,
    DEVICE_USERS = SEARCHES | MZ_FOR_BENCH | MZ_FOR_SELFTEST,
    QUESTIONS = MZ_FOR_CLIQUE | MZ_FOR_ENUMERATE | MZ_FOR_VERIFY,
    GRAPH_READERS = CLIQUES | MZ_FOR_ENUMERATE | MZ_FOR_BOUND | MZ_FOR_VERIFY | MZ_FOR_CONVERT,
    MATRIX_READERS = MZ_FOR_STQP | MZ_FOR_BOUND | MZ_FOR_COPOSITIVE | MZ_FOR_VERIFY,
    READERS = GRAPH_READERS | MATRIX_READERS,
    TABLE_READERS = READERS | MZ_FOR_BOXQP | MZ_FOR_REPORT,
};

// clang-format off
static const mz_choice COMMANDS[] = {
    {"clique", MZ_FOR_CLIQUE},
    {"enumerate", MZ_FOR_ENUMERATE},
    {"stqp", MZ_FOR_STQP},
    {"copositive", MZ_FOR_COPOSITIVE},
    {"bound", MZ_FOR_BOUND},
    {"cp", MZ_FOR_CP},
    {"boxqp", MZ_FOR_BOXQP},
    {"batch", MZ_FOR_BATCH},
    {"report", MZ_FOR_REPORT},
    {"verify", MZ_FOR_VERIFY},
    {"convert", MZ_FOR_CONVERT},
    {"generate", MZ_FOR_GENERATE},
    {"bench", MZ_FOR_BENCH},
    {"selftest", MZ_FOR_SELFTEST},
    {0},
};
// clang-format on

static const mz_choice METHODS[] = {
    [MZ_METHOD_AUTO] = {"auto", ALL},           [MZ_METHOD_QUOTIENT] = {"quotient", SIMPLEX},
    [MZ_METHOD_QUARTIC] = {"quartic", SIMPLEX}, [MZ_METHOD_PENALTY] = {"penalty", SIMPLEX},
    [MZ_METHOD_FACTOR] = {"factor", FACTORING}, [MZ_METHOD_WALK] = {"walk", CLIQUES},
    [MZ_METHOD_EXACT] = {"exact", CLIQUES},     [MZ_METHOD_FACES] = {"faces", PROGRAMS},
    [MZ_METHOD_KKT] = {"kkt", PROGRAMS},        [MZ_METHOD_MILP1] = {"milp1", PROGRAMS},
    [MZ_METHOD_MILP2] = {"milp2", PROGRAMS},    {0},
};

static const mz_choice KINDS[] = {
    [MZ_BOUND_SIMPLE] = {"simple", ALL},
    [MZ_BOUND_DNN] = {"dnn", ALL},
    [MZ_BOUND_LP] = {"lp", MZ_FOR_BOUND},
    [MZ_BOUND_LP_CUT] = {"lp-cut", MZ_FOR_BOUND},
    [MZ_BOUND_CONV] = {"conv", MZ_FOR_BOUND},
    [MZ_BOUND_DC] = {"dc", MZ_FOR_BOUND},
    [MZ_BOUND_LP1] = {"lp1", MZ_FOR_BOUND},
    [MZ_BOUND_CP1] = {"cp1", MZ_FOR_BOUND},
    [MZ_BOUND_THETA] = {"theta", MZ_FOR_BOUND},
    [MZ_BOUND_THETA_PRIME] = {"theta-prime", MZ_FOR_BOUND},
    {0},
};

static const mz_choice STRATEGIES[] = {{"all", ALL},       {"drop", ALL},      {"exchange", ALL},
                                       {"roam", ALL},      {"restart", ALL},   {"iterated", ALL},
                                       {"weighting", ALL}, {"annealing", ALL}, {"classes", ALL},
                                       {"push", ALL},      {"priced", ALL},    {0}};
static const mz_choice PROVERS[] = {
    {"all", ALL}, {"partition", ALL}, {"branch", ALL},     {"cores", ALL},  {"reduce", ALL},
    {"lp", ALL},  {"theta", ALL},     {"eigenvalue", ALL}, {"prices", ALL}, {0}};
static const mz_choice PROBLEMS[] = {{"clique", ALL}, {"stqp", ALL}, {"boxqp", ALL}, {0}};
static const mz_choice ANSWERS[] = {{"auto", ALL}, {"yes", ALL}, {"no", ALL}, {0}};
static const mz_choice MARKS[] = {{"auto", ALL}, {"point", ALL}, {"comma", ALL}, {0}};
static const mz_choice INITIALS[] = {{"auto", ALL}, {"identity", ALL}, {"random", ALL}, {0}};
static const mz_choice BRANCHINGS[] = {{"nary", ALL}, {"binary", ALL}, {0}};
static const mz_choice ORDERS[] = {{"best-bound", ALL}, {"depth-first", ALL}, {0}};
static const mz_choice SEPARATORS[] = {{"auto", ALL},
                                       {"blank", ALL},
                                       {"comma", ALL},
                                       {"semicolon", ALL},
                                       {"tab", ALL},
                                       {"bar", ALL},
                                       {0}};

static const mz_choice KERNELS[] = {
    [MZ_ISA_AUTO] = {"auto", ALL}, [MZ_ISA_PORTABLE] = {"portable", ALL},
    [MZ_ISA_AVX2] = {"avx2", ALL}, [MZ_ISA_AVX512] = {"avx512", ALL},
    [MZ_ISA_NEON] = {"neon", ALL}, {0},
};

// clang-format off
#define WRITTEN_FORMATS(graphs, matrices)                                         \
    {"auto", ALL}, {"dimacs", graphs}, {"dimacs-binary", graphs}, {"pace", graphs}, \
    {"metis", graphs}, {"edges", graphs}, {"csv", graphs}, {"pajek", graphs},       \
    {"graph6", graphs}, {"sparse6", graphs}, {"matrix", matrices}, {"mtx", matrices}, {"npy", matrices}

/* Both in the order of mz_format. */
static const mz_choice OUTPUT_FORMATS[] = {WRITTEN_FORMATS(ALL, ALL), {0}};
static const mz_choice FORMATS[] = {
    WRITTEN_FORMATS(GRAPH_READERS, READERS), {"npz", READERS},
    {"graphml", GRAPH_READERS}, {"gexf", GRAPH_READERS}, {"gml", GRAPH_READERS},
    {"dot", GRAPH_READERS}, {"json", GRAPH_READERS}, {"pairs", GRAPH_READERS},
    {"adjlist", GRAPH_READERS}, {"sif", GRAPH_READERS}, {"lad", GRAPH_READERS},
    {"counted", GRAPH_READERS}, {"orlib", GRAPH_READERS}, {"ucinet", GRAPH_READERS}, {0},
};
// clang-format on

#define FIELD(type, field) MZ_OPTION_##type, offsetof(mz_options, field)
#define FLAG(field) NULL, FIELD(FLAG, field)
#define RANGE(low, high) .least = (low), .most = (high)

static const mz_option_row ROWS[] = {
    {"problem", "NAME", FIELD(CHOICE, problem), MZ_FOR_BATCH, "clique", .choices = PROBLEMS,
     .help = "what the inputs are"},
    {"out", "FILE", FIELD(TEXT, out), ALL, "-",
     .help = "write to this file in place of standard output"},
    {"list", "FILE", FIELD(TEXT, list), MZ_FOR_BATCH, .help = "more inputs, one path on each line"},
    {"match", "PATTERN", FIELD(TEXT, match), MZ_FOR_BATCH, .accumulates = true,
     .help = "in folders and archives, take only the files that fit a shell pattern; repeatable"},
    {"resume", FLAG(resume), MZ_FOR_BATCH,
     .help = "complete the results that the output already holds"},
    {"shard", "I/N", FIELD(TEXT, shard), MZ_FOR_BATCH,
     .help = "take one of N shares of the instances; I runs from 0 to N-1, or from 1 to N"},
    {"best-known", "FILE", FIELD(TEXT, best_known), MZ_FOR_REPORT,
     .help = "a table of instances and their best values"},
    {"summary", FLAG(summary), MZ_FOR_REPORT,
     .help = "give only counts by status and by value, and quantiles of the time"},
    {"to", "NAME", FIELD(CHOICE, to), MZ_FOR_CONVERT, "auto", .choices = OUTPUT_FORMATS,
     .help = "the output's format, where its suffix does not give it"},
    {"force", FLAG(force), ALL, .help = "replace the output if it exists"},
    {"method", "NAME", FIELD(CHOICE, method), SIMPLEX | MZ_FOR_BOXQP, "auto", .choices = METHODS,
     .help = "how to search"},
    {"kind", "NAME", FIELD(CHOICE, kind), MZ_FOR_BOUND, "dnn", .choices = KINDS,
     .help = "which bound"},
    {"complement", FLAG(complement), GRAPH_READERS,
     .help = "work on the complement: independent sets in place of cliques"},
    {"weighted", FLAG(weighted), CLIQUES | QUESTIONS,
     .help = "maximise the weight of the vertices, not their number"},
    {"weights", "FILE", FIELD(TEXT, weights), QUESTIONS | MZ_FOR_CONVERT,
     .help = "vertex weights, as rows of label and weight; implies --weighted"},
    {"cover", FLAG(cover), CLIQUES | MZ_FOR_VERIFY,
     .help = "find a minimum vertex cover; implies --complement"},
    {"top", "K", FIELD(INTEGER, top), CLIQUES, RANGE(1, 1e6),
     .help = "give the K best distinct maximal cliques that are found"},
    {"include", "A,B", FIELD(TEXT, include), QUESTIONS,
     .help = "vertices that must be in the answer"},
    {"exclude", "A,B", FIELD(TEXT, exclude), QUESTIONS,
     .help = "vertices that must not be in the answer"},
    {"start-from", "FILE", FIELD(TEXT, start_from), MZ_FOR_CLIQUE,
     .help = "a first answer, as a JSON result or a list of labels"},
    {"start-vertices", "A,B", FIELD(TEXT, start_vertices), MZ_FOR_CLIQUE,
     .help = "a first answer, as its labels"},
    {"min-size", "K", FIELD(INTEGER, min_size), MZ_FOR_ENUMERATE, RANGE(1, 1e9),
     .help = "list only the cliques of at least K vertices"},
    {"maximum", FLAG(maximum), MZ_FOR_ENUMERATE,
     .help = "list only the largest cliques, or with weights the heaviest"},
    {"limit", "N", FIELD(INTEGER, limit), MZ_FOR_ENUMERATE, RANGE(1, 1e18),
     .help = "stop after N cliques"},
    {"count", FLAG(count), MZ_FOR_ENUMERATE, .help = "print only the number of cliques"},
    {"maximize", FLAG(maximize), PROGRAMS | MZ_FOR_BOUND | MZ_FOR_VERIFY,
     .help = "find the maximum"},
    {"minimize", FLAG(minimize), MZ_FOR_CP | MZ_FOR_BOXQP | MZ_FOR_BATCH | MZ_FOR_VERIFY,
     .help = "find the minimum"},
    {"linear", "FILE", FIELD(TEXT, linear), PROGRAMS | MZ_FOR_BOUND | MZ_FOR_VERIFY,
     .help = "add c'x, with the vector c from this file"},
    {"prove", FLAG(prove), SIMPLEX | MZ_FOR_COPOSITIVE,
     .help = "go on to a proof, with no default time limit"},
    {"gap", "RATIO", FIELD(REAL, gap), PROGRAMS | MZ_FOR_BOXQP | MZ_FOR_BOUND | MZ_FOR_VERIFY,
     "1e-6", RANGE(1e-10, 1), .help = "the relative distance at which a bound proves a value"},
    {"target", "VALUE", FIELD(REAL, target), FACTORING, RANGE(-1e308, 1e308),
     .help = "stop at an answer at least this good"},
    {"no-polish", FLAG(no_polish), SIMPLEX | MZ_FOR_BOXQP,
     .help = "the paper's method alone: no walk, local exchange or exact search"},
    {"time-limit", "SECONDS", FIELD(REAL, time_limit), SEARCHES | MZ_FOR_BOUND | MZ_FOR_ENUMERATE,
     RANGE(0, INFINITY),
     .help = "stop after this long (default: 10; none with --starts, --prove, an exact method or "
             "enumerate)"},
    {"starts", "N", FIELD(INTEGER, starts), SEARCHES, RANGE(1, 1e15),
     .help = "a budget of work: the answer then depends on neither threads nor speed"},
    {"repeats", "K", FIELD(INTEGER, repeats), CLIQUES, RANGE(1, 1e15),
     .help = "stop once K independent starts have each reached the best value"},
    {"first-start", "N", FIELD(INTEGER, first_start), MZ_FOR_CLIQUE, "0", RANGE(0, 1e18),
     .help = "the number of the first start, to split a search among processes"},
    {"seed", "N", FIELD(INTEGER, seed),
     DEVICE_USERS | MZ_FOR_BOUND | MZ_FOR_ENUMERATE | MZ_FOR_GENERATE, "1", RANGE(0, INFINITY),
     .help = "the key of the random streams"},
    {"threads", "N", FIELD(INTEGER, threads),
     SEARCHES | MZ_FOR_BOUND | MZ_FOR_ENUMERATE | MZ_FOR_BENCH, RANGE(1, 4096),
     .help = "CPU threads (default: every core, within OMP_NUM_THREADS and SLURM_CPUS_PER_TASK)"},
    {"device", "auto|cpu|cuda[:I,J]", FIELD(DEVICE, device), DEVICE_USERS | MZ_FOR_ENUMERATE,
     "auto", .help = "where starts run; auto adds the GPUs when the input is worth it"},
    {"gpu-slot", "N", FIELD(INTEGER, gpu_slot), SEARCHES, RANGE(1, 1e6),
     .help = "use only the Nth of those GPUs, counting round (under MPI: by local rank)"},
    {"cuda-module", "FILE", FIELD(TEXT, cuda_module), DEVICE_USERS,
     .help = "the CUDA back end to load (default: the one beside the library)"},
    {"kernel", "NAME", FIELD(CHOICE, kernel), SEARCHES | MZ_FOR_BENCH, "auto", .choices = KERNELS,
     .help = "the CPU's vector instructions"},
    {"batch", "N", FIELD(INTEGER, batch), SEARCHES, RANGE(1, 65536),
     .help = "descents that advance together (default: what suits the device)"},
    {"strategy", "NAME", FIELD(CHOICE, strategy), CLIQUES, "all", .choices = STRATEGIES,
     .help = "one style of walk, or one host strategy where it applies"},
    {"prover", "NAME", FIELD(CHOICE, prover), CLIQUES, "all", .choices = PROVERS,
     .help = "one method of bounding and proving alone"},
    {"walk-moves", "N", FIELD(INTEGER, walk_moves), CLIQUES, RANGE(1, 1e9),
     .help = "the length of each walk (default: a mix that grows with n)"},
    {"branching", "NAME", FIELD(CHOICE, branching), PROGRAMS, "nary", .choices = BRANCHINGS,
     .help = "how --method kkt splits a node"},
    {"order", "NAME", FIELD(CHOICE, order), PROGRAMS, "best-bound", .choices = ORDERS,
     .help = "which node --method kkt takes next"},
    {"milp-bound", "NAME", FIELD(CHOICE, milp_bound), PROGRAMS, "simple", .choices = KINDS,
     .help = "the bound that sets a MILP's big M"},
    {"valid-inequalities", FLAG(valid_inequalities), PROGRAMS,
     .help = "in a MILP, forbid both ends of each edge that is not convex"},
    {"export", "FILE", FIELD(TEXT, export_path), MZ_FOR_STQP,
     .help = "first write the MILP to a .lp or .mps file (MILP2, unless --method is milp1)"},
    {"columns", "K", FIELD(INTEGER, columns), FACTORING, RANGE(1, 100000),
     .help = "columns of the factor V (default: what suits the problem)"},
    {"initial", "NAME", FIELD(CHOICE, initial), FACTORING, "auto", .choices = INITIALS,
     .help = "the factor to begin with"},
    {"outer", "N", FIELD(INTEGER, outer), FACTORING, RANGE(1, 100000),
     .help = "outer iterations of a factorization"},
    {"inner", "N", FIELD(INTEGER, inner), FACTORING, RANGE(1, 1000),
     .help = "inner iterations in each outer one"},
    {"epsilon", "E", FIELD(REAL, epsilon), FACTORING, RANGE(1e-9, 0.999999),
     .help = "factorize with the paper's steps and this weight (default: adaptive steps)"},
    {"format", "NAME", FIELD(CHOICE, format), READERS, "auto", .choices = FORMATS,
     .help = "the input's format, where its content does not settle it"},
    {"index", "N", FIELD(INTEGER, index), (GRAPH_READERS | MZ_FOR_BOXQP) & ~MZ_FOR_BATCH, "0",
     RANGE(0, INFINITY), .help = "which instance of a file or data set of several"},
    {"member", "NAME", FIELD(TEXT, member), READERS | MZ_FOR_BOXQP | MZ_FOR_CP,
     .help = "which file of an archive"},
    {"threshold", "T", FIELD(REAL, threshold), GRAPH_READERS, RANGE(-1e308, 1e308),
     .help = "an entry, or an edge's value, is an edge if it is at least T"},
    {"absolute", FLAG(absolute), GRAPH_READERS, .help = "compare magnitudes with the threshold"},
    {"separator", "NAME", FIELD(CHOICE, separator), TABLE_READERS, "auto", .choices = SEPARATORS,
     .help = "what stands between the cells of a table"},
    {"decimal", "MARK", FIELD(CHOICE, decimal), TABLE_READERS, "auto", .choices = MARKS,
     .help = "the decimal mark; the other then groups thousands"},
    {"encoding", "NAME", FIELD(TEXT, encoding), TABLE_READERS,
     .help = "the code page of text that has no byte-order mark, such as CP1251 or GBK"},
    {"header", "ANSWER", FIELD(CHOICE, header), GRAPH_READERS, "auto", .choices = ANSWERS,
     .help = "whether an edge list's first row is a header"},
    {"index-column", "ANSWER", FIELD(CHOICE, index_column), GRAPH_READERS, "auto",
     .choices = ANSWERS, .help = "whether its first column numbers the rows"},
    {"ends", "A,B", FIELD(TEXT, ends), GRAPH_READERS,
     .help = "the columns that hold an edge's two ends, by name or by number from 1"},
    {"value-column", "C", FIELD(TEXT, value_column), GRAPH_READERS,
     .help = "the column that holds an edge's value, likewise"},
    {"sizes", "N,...", FIELD(LIST, sizes), MZ_FOR_BENCH, "250,1000,4000", RANGE(2, 32768),
     .help = "orders of the graphs to measure on"},
    {"batches", "N,...", FIELD(LIST, batches), MZ_FOR_BENCH, RANGE(1, 65536),
     .help = "batch sizes to measure (default: a few that suit the device)"},
    {"duration", "SECONDS", FIELD(REAL, duration), MZ_FOR_BENCH, "0.3", RANGE(1e-3, 3600),
     .help = "how long to measure each row"},
    {"trace", "FILE", FIELD(TEXT, trace), SEARCHES,
     .help = "write a line of JSON for each turn that a method takes"},
    {"json", FLAG(json), (DEVICE_USERS | READERS | MZ_FOR_REPORT) & ~MZ_FOR_CONVERT,
     .help = "print JSON"},
    {"quiet", FLAG(quiet), ALL, .help = "no progress and no notes"},
    {0},
};

_Static_assert(MZ_COUNT(ROWS) <= MZ_MAX_OPTIONS, "mz_options.given needs a place for each row");

const mz_option_row *mz_option_rows(void) {
    return ROWS;
}

const mz_choice *mz_command_names(void) {
    return COMMANDS;
}
