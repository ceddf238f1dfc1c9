/* Matches inputs to the names in a table of best-known values, by the longest end of the path that
 * they share. */
#include "report.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { NAME_SIZE = PATH_MAX + 32 };

/* A row stands under each end of its name, with and without suffixes. Where several do, one that is
 * there with all of its name comes first. If they still differ, the value is null. */
enum { VALUE, IS_WHOLE_NAME };

static bool is_known_suffix(const char *dot) {
    static const char SUFFIXES[] =
        ".gz.bz2.xz.zst.zip.b.clq.mis.col.wclq.wmis.dimacs.grf.gr.graph.metis.txt.in.mtx.csv.tsv."
        "net"
        ".edges.edgelist.el.adj.npy.npz.g6.s6.graphml.gexf.gml.dot.json.dat.";
    char suffix[16];
    return snprintf(suffix, sizeof suffix, "%s.", dot) < (int)sizeof suffix &&
           strcasestr(SUFFIXES, suffix);
}

/* "a/C125.9" of "a/C125.9.clq.gz". A file's name may also end in one suffix that is not known. */
static void cut_suffixes(char *path, bool is_file) {
    char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    bool may_cut_any = is_file;
    for (char *dot = strrchr(name, '.'); dot && dot > name; dot = strrchr(name, '.')) {
        if (!is_known_suffix(dot) && !(may_cut_any && isalpha((unsigned char)dot[1])))
            return;
        may_cut_any &= has_packed_suffix(dot);
        *dot = '\0';
    }
}

static const char *shorter_end(const char *path) {
    const char *slash = strchr(path, '/');
    return slash ? slash + 1 : NULL;
}

static void add_name(json_t *names, const char *path, int64_t index, double value, bool is_whole) {
    char key[NAME_SIZE];
    snprintf(key, sizeof key, "%s#%" PRId64, path, index);
    json_t *held = json_object_get(names, key);
    const bool held_is_whole = json_is_true(json_array_get(held, IS_WHOLE_NAME));
    if (!held || is_whole > held_is_whole)
        json_object_set_new_nocheck(names, key, json_pack("[fb]", value, is_whole));
    else if (is_whole == held_is_whole && json_number_value(json_array_get(held, VALUE)) != value)
        json_array_set_new(held, VALUE, json_null());
}

/* "name#3" is a graph of a list, and a plain name its first. */
static int64_t cut_index(char *name) {
    char *mark = strrchr(name, '#');
    if (!mark || !mark[1] || mark[1 + strspn(mark + 1, "0123456789")])
        return 0;
    *mark = '\0';
    return strtoll(mark + 1, NULL, 10);
}

static bool add_row(const char *name, double value, void *names) {
    char path[PATH_MAX], stem[PATH_MAX];
    snprintf(path, sizeof path, "%s", name + (strncmp(name, "./", 2) == 0 ? 2 : 0));
    const int64_t index = cut_index(path);
    memcpy(stem, path, strlen(path) + 1);
    cut_suffixes(stem, /*is_file=*/false);
    for (const char *end = path; end; end = shorter_end(end)) {
        add_name(names, end, index, value, end == path);
        if (strcmp(stem, path) != 0)
            add_name(names, stem + (end - path), index, value, /*is_whole=*/false);
    }
    return true;
}

mz_code read_best_known(best_known *self, const char *path, const mz_options *options,
                        mz_error *error) {
    self->names = json_object();
    return mz_read_values(path, options, add_row, self->names, error);
}

static const json_t *look_up(const json_t *names, const char *path, int64_t index) {
    char key[NAME_SIZE];
    snprintf(key, sizeof key, "%s#%" PRId64, path, index);
    return json_array_get(json_object_get(names, key), VALUE);
}

static const json_t *longest_match(const json_t *names, const char *input, int64_t index) {
    char path[PATH_MAX], stem[PATH_MAX];
    snprintf(path, sizeof path, "%s", input);
    memcpy(stem, path, strlen(path) + 1);
    cut_suffixes(stem, /*is_file=*/true);
    const json_t *found = NULL;
    for (const char *end = path; end && !found; end = shorter_end(end)) {
        found = look_up(names, end, index);
        found = found ? found : look_up(names, stem + (end - path), index);
    }
    return found;
}

double find_best_known(best_known *self, const char *input, int64_t index) {
    if (!self->names)
        return NAN;
    const json_t *found = longest_match(self->names, input, index);
    if (json_is_number(found)) {
        self->matched++;
        return json_number_value(found);
    }
    if (found ? !self->ambiguous : !self->unmatched)
        snprintf(self->example, sizeof self->example, "%s", input);
    self->unmatched++;
    self->ambiguous += found != NULL;
    return NAN;
}
