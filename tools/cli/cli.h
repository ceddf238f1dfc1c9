/* What the commands share. The program uses the library through its public header alone. */
#ifndef MOTZKIN_CLI_H
#define MOTZKIN_CLI_H

#include <motzkin.h>

enum { EXIT_RESULT = 0, EXIT_FAILED = 1, EXIT_USAGE = 2, EXIT_INTERRUPTED = 130 };

typedef struct invocation {
    mz_options *options;
    char **operands;
    int count;
} invocation;

typedef struct command {
    const char *name, *operands, *summary, *details;
    int least_operands, most_operands;
    int (*run)(const invocation *call); /* returns the exit code */
} command;

extern const command clique_command, stqp_command, copositive_command, bound_command, cp_command,
    boxqp_command, verify_command, generate_command, bench_command, selftest_command;

/* help.c */
void print_overview(FILE *file, const command *const *commands);
void print_help(const command *subject);

/* console.c: notes and progress on standard error, and the signals that end a search. */
void listen_on_console(mz_options *options);
void stop_on_signals(mz_options *options);
bool was_interrupted(void);
void clear_progress(void);

/* outcome.c */
void print_json_string(const char *text);

/* These return the exit code. */
int report_failure(const mz_error *error);
/* Prints and frees the result, if there is one, and then the failure, if there is one. */
int report_outcome(const invocation *call, mz_code code, mz_result *result, const mz_error *error);

/* Reads the matrix that the first operand names, solves it and reports. */
typedef mz_code matrix_reader(const char *, const mz_options *, mz_matrix **, mz_error *);
typedef mz_code matrix_solver(const mz_matrix *, const mz_options *, mz_result **, mz_error *);
int solve_matrix(const invocation *call, matrix_reader *reader, matrix_solver *solver);

#endif
