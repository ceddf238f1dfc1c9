/* What the commands share. The program uses the library through its public header alone. */
#pragma once

#include <jansson.h>
#include <limits.h>
#include <motzkin.h>

enum { EXIT_RESULT = 0, EXIT_FAILED = 1, EXIT_USAGE = 2, EXIT_INTERRUPTED = 130 };

/* Returns from the calling function if `call` fails. */
#define TRY(call)                     \
    do {                              \
        const mz_code tried = (call); \
        if (tried != MZ_OK)           \
            return tried;             \
    } while (0)

typedef struct invocation {
    mz_options *options;
    char **operands;
    int count;
} invocation;

typedef struct command {
    const char *name, *operands, *summary, *details;
    const char *common;   /* the options that its help lists first, between blanks */
    const char *examples; /* lines of arguments */
    int least_operands, most_operands;
    bool opens_output;                  /* it follows --out by itself */
    int (*run)(const invocation *call); /* returns the exit code */
} command;

extern const command clique_command, enumerate_command, stqp_command, copositive_command,
    bound_command, cp_command, boxqp_command, verify_command, generate_command, convert_command,
    batch_command, report_command, bench_command, selftest_command;

/* help.c */
void print_overview(FILE *file, const command *const *commands);
void print_help(const command *subject);

/* suggestion.c: of the words that are shown to it, keeps the one that a typed word was meant for.
 */
typedef struct suggestion {
    const char *typed;
    char word[64]; /* empty if none is near */
    size_t distance;
} suggestion;
void consider_word(suggestion *best, const char *word, size_t length);

/* manual.c */
void print_manual(const command *const *commands);

/* settings.c */
int64_t get_number(const mz_options *options, const char *name, int64_t fallback);
const char *get_text(const mz_options *options, const char *name, const char *fallback);
mz_code set_number(mz_options *options, const char *name, int64_t value, mz_error *error);

/* console.c: notes and progress on standard error. */
void listen_on_console(mz_options *options);
void pass_on_notes(mz_options *options);
void clear_progress(void);
/* A note of the program's own, unless the option "quiet" is set. */
__attribute__((format(printf, 2, 3))) void note(const mz_options *options, const char *format, ...);

/* signals.c: from the first call on, a signal ends the process, since there is nothing to save.
 * From the second on, it stops the search. */
void end_on_signals(void);
void stop_on_signals(mz_options *options);
bool was_interrupted(void);

/* output.c */
typedef struct output {
    const char *path; /* "-" is standard output */
    FILE *file;
    bool is_direct;       /* to a pipe or a device */
    char draft[PATH_MAX]; /* empty if the file is a nameless one */
} output;

/* Fails at once if the output could not be kept. */
mz_code open_output(output *out, const char *path, bool replace, mz_error *error);
/* Keeps the file if `code` is MZ_OK and all was written. Returns the first failure. */
mz_code close_output(output *out, mz_code code, mz_error *error);
/* Removes the draft that is open, if there is one. A signal handler may call it. */
void drop_draft(void);
/* A file without a name, for reading and writing. */
FILE *open_scratch(void);
/* Whether the path ends in the suffix, or in that and then one of compression. */
bool has_suffix(const char *path, const char *suffix);
bool has_packed_suffix(const char *path);
/* Notes a suffix of compression, since no output is compressed. */
void note_packed_name(const mz_options *options, const char *path);
mz_code fail_to_write(const char *path, mz_error *error);
/* Runs the command with its standard output in the file that --out names. Returns the exit code. */
int run_into_file(const command *chosen, const invocation *call);
/* The library appends to the file that --trace names, so this empties it. Returns the exit code. */
int empty_trace(const mz_options *options);
/* Whether standard output is a pipe that its reader has closed, as `head` does. */
bool reader_has_left(void);
/* Closes a stream of open_memstream, whose text is null if even the closing failed. */
bool close_text(FILE *stream, char *const *text);

/* outcome.c */
__attribute__((format(printf, 3, 4))) void describe_failure(mz_error *error, mz_code code,
                                                            const char *format, ...);
#define fail(error, code, ...) (describe_failure(error, code, __VA_ARGS__), (mz_code)(code))
extern const mz_error NO_MEMORY;
#define out_of_memory(error) (*(error) = NO_MEMORY, MZ_ERROR_MEMORY)

/* Passes on an allocation, or ends the program if it failed. */
void *or_exit(void *block);
/* The string that a result would hold for this text, which need not be UTF-8. */
json_t *json_text(const char *text);
void print_json_string(const char *text);

/* These return the exit code. */
int report_failure(const mz_error *error);
/* Prints and frees the result, if there is one, and then the failure, if there is one. */
int report_outcome(const invocation *call, mz_code code, mz_result *result, const mz_error *error);

/* Reads the matrix that the first operand names, solves it and reports. */
typedef mz_code matrix_reader(const char *, const mz_options *, mz_matrix **, mz_error *);
typedef mz_code matrix_solver(const mz_matrix *, const mz_options *, mz_result **, mz_error *);
int solve_matrix(const invocation *call, matrix_reader *reader, matrix_solver *solver);
