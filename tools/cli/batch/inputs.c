#include "batch.h"

#include <errno.h>
#include <fts.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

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
static mz_code add_path(json_t *inputs, char *path, const struct stat *results, mz_error *error) {
    if (strcmp(path, "-") == 0 || !*path)
        return json_object_set_new(inputs, path, json_integer(-1)) ? out_of_memory(error) : MZ_OK;
    FTS *walk = fts_open((char *[]){path, NULL}, FTS_LOGICAL, by_name);
    bool failed = !walk;
    for (FTSENT *entry; !failed && (entry = fts_read(walk));) {
        const int kind = entry->fts_info;
        if (is_passed_over(entry, results))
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

static mz_code add_listed(json_t *inputs, const char *list, const struct stat *results,
                          mz_error *error) {
    FILE *file = strcmp(list, "-") == 0 ? stdin : fopen(list, "re");
    char *line = NULL;
    size_t room = 0;
    mz_code code = MZ_OK;
    while (file && code == MZ_OK && getline(&line, &room, file) > 0) {
        char *path = line + (strncmp(line, "\xef\xbb\xbf", 3) == 0 ? 3 : 0);
        path[strcspn(path, "\r\n")] = '\0';
        if (*path && *path != '#')
            code = add_path(inputs, path, results, error);
    }
    if (!file || ferror(file))
        code = fail(error, MZ_ERROR_INPUT, "%s: %s", list, strerror(errno));
    if (file && file != stdin)
        fclose(file);
    free(line);
    return code;
}

mz_code list_inputs(const invocation *call, json_t **inputs, mz_error *error) {
    const char *list = mz_options_get(call->options, "list");
    struct stat results = {0};
    stat(get_text(call->options, "out", ""), &results);
    *inputs = json_object();
    for (int k = 0; k < call->count; k++)
        TRY(add_path(*inputs, call->operands[k], &results, error));
    if (list)
        TRY(add_listed(*inputs, list, &results, error));
    return json_object_size(*inputs)
               ? MZ_OK
               : fail(error, MZ_ERROR_USAGE,
                      "there are no inputs: name files or folders, or give --list");
}
