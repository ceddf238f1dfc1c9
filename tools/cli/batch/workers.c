#include "batch.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Above this order an instance has the machine. Only one file above this size waits in memory. */
enum { LARGEST_FOR_ONE_CORE = 1024, LARGE_FILE = 1 << 24 };

typedef struct workshop {
    const plan *settings;
    const cluster *ranks;
    job_exchange *exchange;
    void *shared;
    pthread_rwlock_t machine;
    pthread_mutex_t large_file;
} workshop;

typedef struct worker {
    workshop *shop;
    FILE *lines;
    bool holds_large_file;
} worker;

static void check_memory(const worker *self, bool enough) {
    if (!enough)
        abandon_cluster(self->shop->ranks, &NO_MEMORY);
}

static void add_line(worker *self, const char *json) {
    check_memory(self, json);
    fwrite(json, 1, strlen(json) - 1, self->lines);
    fprintf(self->lines, ",\"settings\":%s}\n", self->shop->settings->settings);
}

static void add_failure(worker *self, const mz_graph_entry *entry, const char *message) {
    json_t *line = json_pack("{si so sI ss ss sn sn ss so}", "schema", 1, "input",
                             json_text(entry->path), "index", (json_int_t)entry->index, "problem",
                             self->shop->settings->problem, "status", "error", "value", "bound",
                             "version", mz_version(), "error", json_text(message));
    char *json = json_dumps(line, JSON_COMPACT);
    add_line(self, json);
    free(json);
    json_decref(line);
}

static void release_large_file(worker *self) {
    if (self->holds_large_file)
        pthread_mutex_unlock(&self->shop->large_file);
    self->holds_large_file = false;
}

static mz_code solve(worker *self, const mz_graph *graph, const mz_matrix *matrix,
                     mz_result **result, mz_error *error) {
    const plan *settings = self->shop->settings;
    const bool large =
        settings->needs_gpu ||
        (graph ? mz_graph_order(graph) : mz_matrix_order(matrix)) > LARGEST_FOR_ONE_CORE;
    const mz_options *options = large ? settings->whole_machine : settings->one_core;
    (large ? pthread_rwlock_wrlock : pthread_rwlock_rdlock)(&self->shop->machine);
    release_large_file(self);
    const mz_code code = solve_instance(settings, options, graph, matrix, result, error);
    pthread_rwlock_unlock(&self->shop->machine);
    return code;
}

static mz_code read_instance(worker *self, const mz_graph_entry *entry, mz_graph **graph,
                             mz_matrix **matrix, mz_error *error) {
    const plan *settings = self->shop->settings;
    struct stat found;
    if (entry->line != WHOLE_FILE)
        return entry->line != NO_INSTANCE ? mz_graph_decode(entry, graph, error)
                                          : fail(error, MZ_ERROR_INPUT, "%s", entry->text);
    self->holds_large_file = stat(entry->path, &found) == 0 && found.st_size > LARGE_FILE;
    if (self->holds_large_file)
        pthread_mutex_lock(&self->shop->large_file);
    if (settings->cliques)
        return mz_graph_read(entry->path, settings->whole_machine, graph, error);
    return (settings->boxes ? mz_boxqp_read : mz_matrix_read)(entry->path, settings->whole_machine,
                                                              matrix, error);
}

/* A search that was interrupted leaves no line, so that --resume does it in full. */
static void add_outcome(worker *self, const mz_graph_entry *entry, mz_result *result,
                        const mz_error *error) {
    if (!result) {
        add_failure(self, entry, error->message);
    } else if (mz_result_status(result) != MZ_STATUS_INTERRUPTED) {
        char *json = mz_result_json(result);
        add_line(self, json);
        mz_string_free(json);
    }
    mz_result_free(result);
}

static void do_instance(worker *self, const mz_graph_entry *entry) {
    mz_graph *graph = NULL;
    mz_matrix *matrix = NULL;
    mz_result *result = NULL;
    mz_error error;
    if (read_instance(self, entry, &graph, &matrix, &error) == MZ_OK)
        solve(self, graph, matrix, &result, &error);
    release_large_file(self);
    add_outcome(self, entry, result, &error);
    mz_matrix_free(matrix);
    mz_graph_free(graph);
}

/* Under a budget of starts the GPU does the searching, so workers need not wait for each other. */
static void do_together(worker *self, mz_graph_entry *entries, int count) {
    mz_graph *graphs[ENTRIES_A_JOB] = {0};
    mz_result *results[ENTRIES_A_JOB];
    mz_error error;
    int read = 0;
    for (int k = 0; k < count; k++) {
        if (read_instance(self, entries + k, graphs + read, NULL, &error) == MZ_OK)
            entries[read++] = entries[k];
        else
            add_failure(self, entries + k, error.message);
        release_large_file(self);
    }
    mz_cliques((const mz_graph *const *)graphs, read, self->shop->settings->whole_machine, results,
               &error);
    for (int k = 0; k < read; k++) {
        add_outcome(self, entries + k, results[k], &error);
        mz_graph_free(graphs[k]);
    }
}

static void do_job(worker *self, job work) {
    mz_graph_entry entries[ENTRIES_A_JOB];
    int count = 0;
    for (char *at = work.text; at < work.text + work.length; at += strlen(at) + 1) {
        mz_graph_entry *entry = entries + count++;
        entry->path = at;
        entry->index = strtoll(at + strlen(at) + 1, &at, 10);
        entry->line = strtoll(at, &at, 10);
        entry->text = ++at;
    }
    if (self->shop->settings->shares_launches)
        do_together(self, entries, count);
    else
        for (int k = 0; k < count && !was_interrupted(); k++)
            do_instance(self, entries + k);
}

static void *work(void *shared) {
    worker self = {shared};
    char *lines = NULL;
    for (;;) {
        const job next = self.shop->exchange(self.shop->shared, lines ? lines : "");
        size_t length;
        free(lines);
        if (!next.text)
            return NULL;
        self.lines = open_memstream(&lines, &length);
        check_memory(&self, self.lines);
        do_job(&self, next);
        check_memory(&self, close_text(self.lines, &lines));
        free(next.text);
    }
}

void run_workers(const plan *settings, const cluster *ranks, job_exchange *exchange, void *shared) {
    workshop shop = {settings,
                     ranks,
                     exchange,
                     shared,
                     PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP,
                     PTHREAD_MUTEX_INITIALIZER};
    pthread_t *threads = calloc(settings->workers, sizeof *threads);
    int started = 0;
    while (threads && started < settings->workers - 1 &&
           pthread_create(threads + started, NULL, work, &shop) == 0)
        started++;
    work(&shop);
    while (started)
        pthread_join(threads[--started], NULL);
    free(threads);
}
