#include "batch.h"

#include <fts.h>
#include <string.h>
#include <sys/stat.h>

typedef struct listing {
    json_t *inputs;
    struct stat results;
} listing;

static int by_name(const FTSENT **a, const FTSENT **b) {
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

/* Results that were written into the folder are no inputs. */
static bool is_passed_over(const FTSENT *entry, const struct stat *results) {
    const char *suffix = strrchr(entry->fts_name, '.');
    return entry->fts_level > 0 &&
           (*entry->fts_name == '.' || (suffix && strcmp(suffix, ".jsonl") == 0) ||
            (entry->fts_info == FTS_F && entry->fts_statp->st_ino == results->st_ino &&
             entry->fts_statp->st_dev == results->st_dev));
}

/* What cannot be read is listed all the same, and gets its error line in turn. A size of -1 marks a
 * stream, which can be opened only once. */
static mz_code add_path(const listing *into, const char *path, mz_error *error) {
    json_t *inputs = into->inputs;
    if (strcmp(path, "-") == 0 || !*path)
        return json_object_set_new(inputs, path, json_integer(-1)) ? out_of_memory(error) : MZ_OK;
    FTS *walk = fts_open((char *[]){(char *)path, NULL}, FTS_LOGICAL, by_name);
    bool failed = !walk;
    for (FTSENT *entry; !failed && (entry = fts_read(walk));) {
        const int kind = entry->fts_info;
        if (is_passed_over(entry, &into->results))
            fts_set(walk, entry, FTS_SKIP);
        else if (kind != FTS_D && kind != FTS_DP && kind != FTS_DC &&
                 (kind != FTS_DEFAULT || !entry->fts_level))
            failed =
                json_object_set_new_nocheck(inputs, entry->fts_path,
                                            json_integer(kind == FTS_F ? entry->fts_statp->st_size
                                                         : kind == FTS_DEFAULT ? -1
                                                                               : 0));
    }
    if (walk)
        fts_close(walk);
    return failed ? out_of_memory(error) : MZ_OK;
}

static mz_code add_line(const mz_line *line, void *into, mz_error *error) {
    return add_path(into, line->text, error);
}

mz_code list_inputs(const invocation *call, json_t **inputs, mz_error *error) {
    const char *list = mz_options_get(call->options, "list");
    listing into = { *inputs = json_object()};
    stat(get_text(call->options, "out", ""), &into.results);
    for (int k = 0; k < call->count; k++)
        TRY(add_path(&into, call->operands[k], error));
    if (list)
        TRY(mz_read_lines(list, add_line, &into, error));
    return json_object_size(*inputs)
               ? MZ_OK
               : fail(error, MZ_ERROR_USAGE,
                      "there are no inputs: name files or folders, or give --list");
}
