/* A batch: rank 0 has the feed of instances and the journal of results, and every rank solves.
 *
 *     source -> feed -> item -> the library's stream (here, or through MPI) -> lines -> journal */
#pragma once

#include "../cluster.h"
#include "../identity.h"

#include <pthread.h>
#include <string.h>

/* ---- plan.c: the options for each instance */

typedef struct plan {
    const char *problem;
    mz_options *options; /* for each instance */
    bool cliques, boxes; /* neither: programs on the simplex */
    char *settings;      /* those that bear on the answers, as a JSON string */
} plan;

mz_code make_plan(plan *self, const mz_options *options, mz_error *error);
void free_plan(plan *self);

/* ---- recall.c: what the file of results held when the run began */

typedef enum line_kind {
    NO_LINE,
    ERROR_LINE,
    SIZED_LINE, /* of a release that wrote no digest, so that only the size can be compared */
    DIGEST_LINE
} line_kind;

typedef struct earlier_line {
    line_kind kind;
    uint64_t digest; /* or that of the size */
} earlier_line;

typedef struct recollection {
    key_table instances, inputs;
    path_hasher paths;
    int64_t lines, failed;
    int64_t length;       /* of the whole lines */
    bool has_early_lines; /* without the key "digest" */
    bool has_stale_lines; /* which a later one replaces, or whose instance is gone */
} recollection;

/* Reads on from `length`. Lines with other settings are refused. */
mz_code recall_lines(recollection *self, const char *path, const char *settings, mz_error *error);

/* The key by which the next two know an input. */
uint64_t key_of_input(recollection *self, const char *input);
earlier_line recall_instance(const recollection *self, uint64_t input, int64_t index);

/* Tells that the input has so many instances now. True if there are lines for more. */
bool recall_end_of_input(recollection *self, uint64_t input, int64_t count);

/* Whether the line is for the instance as it is now, which is a graph or a matrix. */
bool is_current(earlier_line line, const mz_graph *graph, const mz_matrix *matrix);

/* Writes the file again with only its current lines. */
mz_code drop_stale_lines(recollection *self, const char *path, const char *settings,
                         mz_error *error);
void free_recollection(recollection *self);

/* ---- journal.c: the file of results */

/* What became of some instances. */
typedef struct tally {
    int64_t written, failed, warned; /* lines */
    int64_t kept;                    /* their earlier lines hold */
    int64_t replaced;                /* of the lines, those that replace an earlier one */
} tally;

typedef struct journal {
    const char *path, *settings;
    int file;
    int64_t length; /* of the whole lines; -1 unless it is a plain file */
    recollection before;
    tally counts;
} journal;

mz_code open_journal(journal *self, const mz_options *options, const char *settings,
                     mz_error *error);

/* Appends whole lines. If that fails, the file keeps those that fitted. */
mz_code journal_add(journal *self, const char *lines, size_t length, tally counts, mz_error *error);

/* Afterwards, `counts.failed` is of all lines in the file. */
mz_code close_journal(journal *self, mz_error *error);

/* ---- feed.c: the instances of this shard */

/* An entry that owns what it points to, in one piece that can be sent to another rank. */
typedef struct item {
    size_t size;
    mz_entry entry;
    earlier_line earlier;
    bool is_kept; /* its earlier line holds, so that it is not solved */
    char content[];
} item;

/* A copy of one that lies, perhaps unaligned, in a message. */
item *receive_item(const char *bytes);

typedef struct feed {
    const mz_options *options;
    recollection *before;
    mz_source *source;
    int64_t shard, shards;
    int64_t ordinal, instances; /* so far, of all shards: with and without what was passed over */
    item *ahead;

    char *input; /* the present one, if there are earlier lines */
    uint64_t input_key;
    int64_t input_count; /* -1 if that is not known */
} feed;

/* From the first on, a signal stops the batch. The second gives it the earlier lines. */
mz_code open_feed(feed *self, const invocation *call, mz_error *error);
void join_feed(feed *self, recollection *before);

/* Null at the end. It is the caller's to free. */
item *next_item(feed *self);
void close_feed(feed *self);

/* ---- solve.c */

/* Where a rank gets its items and leaves its lines. Any thread may call either. */
typedef struct exchange {
    item *(*take)(void *shared); /* null at the end */
    void (*give)(void *shared, const char *lines, size_t length, tally counts);
    void *shared;
} exchange;

mz_code solve_items(const plan *settings, const cluster *ranks, exchange with, mz_error *error);

/* ---- progress.c */

typedef struct progress {
    bool quiet, on_terminal;
    double began, last_shown;
    double first_share; /* what earlier lines had done before this run's first; NaN until then */
} progress;

progress begin_progress(const mz_options *options);

/* `fed` is the part of the inputs handed out, or NaN; `finished` the part of those done. */
void show_batch_progress(progress *self, const journal *results, double fed, double finished);
void show_batch_summary(const progress *self, const journal *results);
