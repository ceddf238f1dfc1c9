#include "base/option_table.h"

#include <math.h>

enum {
    ALL = 0xffff,
    SEARCHES = MZ_FOR_CLIQUE,
    DEVICE_USERS = SEARCHES | MZ_FOR_BENCH | MZ_FOR_SELFTEST,
    GRAPH_READERS = MZ_FOR_CLIQUE | MZ_FOR_VERIFY,
};

// clang-format off
static const mz_choice COMMANDS[] = {
    {"clique", MZ_FOR_CLIQUE},
    {"verify", MZ_FOR_VERIFY},
    {"generate", MZ_FOR_GENERATE},
    {"bench", MZ_FOR_BENCH},
    {"selftest", MZ_FOR_SELFTEST},
    {0},
};
// clang-format on

static const mz_choice METHODS[] = {
    [MZ_METHOD_AUTO] = {"auto", ALL},
    [MZ_METHOD_QUOTIENT] = {"quotient", MZ_FOR_CLIQUE},
    [MZ_METHOD_QUARTIC] = {"quartic", MZ_FOR_CLIQUE},
    [MZ_METHOD_PENALTY] = {"penalty", MZ_FOR_CLIQUE},
    [MZ_METHOD_WALK] = {"walk", MZ_FOR_CLIQUE},
    {0},
};

static const mz_choice KERNELS[] = {
    [MZ_ISA_AUTO] = {"auto", ALL},
    [MZ_ISA_PORTABLE] = {"portable", ALL},
    [MZ_ISA_AVX2] = {"avx2", ALL},
    [MZ_ISA_AVX512] = {"avx512", ALL},
    {0},
};

static const mz_choice FORMATS[] = {
    [MZ_FORMAT_AUTO] = {"auto", ALL},
    [MZ_FORMAT_DIMACS] = {"dimacs", GRAPH_READERS},
    [MZ_FORMAT_DIMACS_BINARY] = {"dimacs-binary", GRAPH_READERS},
    {0},
};

#define FIELD(type, field) MZ_OPTION_##type, offsetof(mz_options, field)
#define FLAG(field) NULL, FIELD(FLAG, field)
#define RANGE(low, high) .least = (low), .most = (high)

static const mz_option_row ROWS[] = {
    {"method", "NAME", FIELD(CHOICE, method), SEARCHES, "auto", .choices = METHODS,
     .help = "how to search"},
    {"complement", FLAG(complement), MZ_FOR_CLIQUE | MZ_FOR_VERIFY,
     .help = "work on the complement: independent sets in place of cliques"},
    {"target", "VALUE", FIELD(REAL, target), SEARCHES, RANGE(-1e308, 1e308),
     .help = "stop at an answer at least this good"},
    {"no-polish", FLAG(no_polish), SEARCHES,
     .help = "the paper's method alone: no walk, local exchange or exact search"},
    {"time-limit", "SECONDS", FIELD(REAL, time_limit), SEARCHES, RANGE(0, INFINITY),
     .help = "stop after this long (default: 10; none with --starts)"},
    {"starts", "N", FIELD(INTEGER, starts), SEARCHES, RANGE(1, 1e15),
     .help = "a budget of work: the answer then depends on neither threads nor speed"},
    {"seed", "N", FIELD(INTEGER, seed), DEVICE_USERS | MZ_FOR_GENERATE, "1", RANGE(0, INFINITY),
     .help = "the key of the random streams"},
    {"threads", "N", FIELD(INTEGER, threads), SEARCHES | MZ_FOR_BENCH, RANGE(1, 4096),
     .help = "CPU threads (default: every core)"},
    {"device", "auto|cpu|cuda[:I,J]", FIELD(DEVICE, device), DEVICE_USERS, "auto",
     .help = "where starts run; auto adds the GPUs when the input is worth it"},
    {"cuda-module", "FILE", FIELD(TEXT, cuda_module), DEVICE_USERS,
     .help = "the CUDA back end to load (default: the one beside the library)"},
    {"kernel", "NAME", FIELD(CHOICE, kernel), SEARCHES | MZ_FOR_BENCH, "auto", .choices = KERNELS,
     .help = "the CPU's vector instructions"},
    {"batch", "N", FIELD(INTEGER, batch), SEARCHES, RANGE(1, 65536),
     .help = "descents that advance together (default: what suits the device)"},
    {"walk-moves", "N", FIELD(INTEGER, walk_moves), MZ_FOR_CLIQUE, RANGE(1, 1e9),
     .help = "the length of each walk (default: a mix that grows with n)"},
    {"format", "NAME", FIELD(CHOICE, format), GRAPH_READERS, "auto", .choices = FORMATS,
     .help = "the input's format, where its content does not settle it"},
    {"sizes", "N,...", FIELD(LIST, sizes), MZ_FOR_BENCH, "250,1000,4000", RANGE(2, 32768),
     .help = "orders of the graphs to measure on"},
    {"batches", "N,...", FIELD(LIST, batches), MZ_FOR_BENCH, RANGE(1, 65536),
     .help = "batch sizes to measure (default: a few that suit the device)"},
    {"duration", "SECONDS", FIELD(REAL, duration), MZ_FOR_BENCH, "0.3", RANGE(1e-3, 3600),
     .help = "how long to measure each row"},
    {"json", FLAG(json), DEVICE_USERS | MZ_FOR_VERIFY, .help = "print JSON"},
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
