/* A batch: rank 0 has the feed of jobs and the journal of results, and every rank has workers.
 *
 *     inputs -> feed -> job -> workers (here, or through MPI) -> lines -> journal */
#ifndef MOTZKIN_BATCH_H
#define MOTZKIN_BATCH_H

#include "../cluster.h"

#include <jansson.h>
#include <pthread.h>

/* ---- plan.c: the options for each instance */

typedef struct plan {
    const char *problem;
    mz_options *one_core, *whole_machine;
    bool cliques, boxes; /* neither: programs on the simplex */
    bool needs_gpu, shares_launches;
    int workers;
    char *settings; /* those that bear on the answers, as a JSON string */
} plan;

mz_code make_plan(plan *self, const mz_options *options, mz_error *error);
void free_plan(plan *self);

/* One of `graph` and `matrix` is null. */
mz_code solve_instance(const plan *self, const mz_options *options, const mz_graph *graph,
                       const mz_matrix *matrix, mz_result **result, mz_error *error);

/* ---- journal.c: the file of results */

typedef struct journal {
    const char *path;
    int file;
    int64_t length; /* of the whole lines */
    json_t *done;   /* by input, a flag for each index */
    int64_t resumed, written, failed;
} journal;

mz_code open_journal(journal *self, const mz_options *options, const char *settings,
                     mz_error *error);
bool journal_has(const journal *self, const char *input, int64_t index);

/* Appends whole lines. If that fails, the file keeps those that fitted. */
mz_code journal_add(journal *self, const char *lines, mz_error *error);
mz_code close_journal(journal *self, mz_error *error);

/* The string that a result would hold for this text, which need not be UTF-8. */
json_t *json_text(const char *text);

/* ---- inputs.c */

/* The files that the operands and the option "list" name, each once, as the keys of an object in
 * their order. The values are their sizes. */
mz_code list_inputs(const invocation *call, json_t **inputs, mz_error *error);

/* ---- feed.c: instances, in jobs */

enum { ENTRIES_A_JOB = 128, NO_INSTANCE = 0, WHOLE_FILE = -1 };

/* For each entry, "PATH" and "INDEX LINE TEXT", each with its zero byte. The text is that line of a
 * list of graphs; nothing, for the line WHOLE_FILE; or for NO_INSTANCE, why there is none. */
typedef struct job {
    char *text; /* null: there is no more to do */
    size_t length;
} job;

typedef struct feed {
    const mz_options *options;
    const plan *settings;
    const journal *results;
    json_t *inputs;
    void *cursor;
    mz_graph_list *list; /* the open one, at the cursor */
    int64_t ordinal, shard, shards;
    int64_t passed; /* files */
    double files;   /* NaN if one is a stream, whose length is unknown */
} feed;

mz_code open_feed(feed *self, const invocation *call, const plan *settings, const journal *results,
                  mz_error *error);
mz_code next_job(feed *self, job *work, mz_error *error);

/* The part of the inputs that has been handed out, or NaN. */
double feed_share(const feed *self);
void close_feed(feed *self);

/* ---- workers.c */

/* Hands in the lines of a finished job, if any, and takes the next job. */
typedef job job_exchange(void *shared, const char *lines);

/* Returns when the exchange has no more for any worker. */
void run_workers(const plan *settings, const cluster *ranks, job_exchange *exchange, void *shared);

/* ---- progress.c */

typedef struct progress {
    bool quiet, on_terminal;
    double began, last_shown;
    double first_share; /* what was done before this run; NaN until that is known */
} progress;

progress begin_progress(const mz_options *options);

/* `fed` is the part of the inputs handed out, or NaN; `finished` the part of those jobs done. */
void show_batch_progress(progress *self, const journal *results, double fed, double finished);
void show_batch_summary(const progress *self, const journal *results);

#endif
