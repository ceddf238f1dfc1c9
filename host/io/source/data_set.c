/* Which files make a data set. No content tells its table of edges from that of one graph. */
#include "io/source/data_set.h"

#include "io/text/paths.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

static const char TU_EDGES[] = "_A.txt", TU_INDICATOR[] = "_graph_indicator.txt";
static const char OGB_EDGES[] = "edge.csv", OGB_ORDERS[] = "num-node-list.csv",
                  OGB_EDGE_COUNTS[] = "num-edge-list.csv";

typedef struct sibling {
    char path[PATH_MAX];
} sibling;

static bool exists(const char *path, const mz_surroundings *around) {
    if (around->members)
        return json_object_get(around->members, path);
    if (!around->opening.bytes.at && access(path, F_OK) == 0)
        return true;
    if (!around->opening.bytes.at && errno != ENOTDIR)
        return false;
    mz_input member;
    const bool opens = mz_input_open_with(&member, path, around->opening, NULL, NULL) == MZ_OK;
    mz_input_close(&member);
    return opens;
}

/* The file whose path is `start` and `name`, packed or not. */
static bool find(mz_span start, const char *name, const mz_surroundings *around, sibling *found) {
    static const char *const PACKINGS[] = {"", ".gz", ".bz2", ".xz", ".zst"};
    for (size_t k = 0; k < MZ_COUNT(PACKINGS); k++) {
        snprintf(found->path, sizeof found->path, "%.*s%s%s", (int)mz_span_length(start), start.at,
                 name, PACKINGS[k]);
        if (exists(found->path, around))
            return true;
    }
    return false;
}

static bool has(mz_span start, const char *name, const mz_surroundings *around) {
    sibling unused;
    return find(start, name, around, &unused);
}

/* Whether the path ends so, but for its packing. `*start` is what comes before. */
static bool ends_with(const char *path, const char *ending, mz_span *start) {
    const size_t length = mz_unpacked_length(path);
    if (length < strlen(ending))
        return false;
    *start = (mz_span){path, path + length - strlen(ending)};
    return strncmp(start->end, ending, strlen(ending)) == 0;
}

/* Finds the other files of a set, whose names end with a null one. */
static mz_code adopt(mz_tables *tables, mz_span start, const char *const *names,
                     const mz_surroundings *around, mz_error *error) {
    if (!tables)
        return mz_out_of_memory(error);
    tables->opening = around->opening;
    tables->paths[0] = strdup(tables->base.path);
    bool is_whole = tables->paths[0];
    for (int k = 0; names[k]; k++) {
        sibling found;
        if (!find(start, names[k], around, &found))
            return mz_fail(error, MZ_ERROR_INPUT, "%.800s: this data set lacks its file %s",
                           tables->base.path, names[k]);
        tables->paths[k + 1] = strdup(found.path);
        is_whole &= tables->paths[k + 1] != NULL;
    }
    return is_whole ? MZ_OK : mz_out_of_memory(error);
}

mz_code mz_collect_data_set(mz_source_context *context, const char *path,
                            const mz_surroundings *around, mz_collection **set) {
    static const char *const TU_FILES[] = {TU_INDICATOR, NULL};
    static const char *const OGB_FILES[] = {OGB_ORDERS, OGB_EDGE_COUNTS, NULL};
    mz_span start;
    const bool is_tu = ends_with(path, TU_EDGES, &start) && has(start, TU_INDICATOR, around);
    const bool is_ogb = !is_tu && ends_with(path, OGB_EDGES, &start) &&
                        start.end == mz_base_name(path) &&
                        (has(start, OGB_ORDERS, around) || has(start, OGB_EDGE_COUNTS, around));
    if (!is_tu && !is_ogb)
        return MZ_OK;
    mz_tables *tables = is_tu ? mz_collect_tu(context, path) : mz_collect_ogb(context, path);
    const mz_code code = adopt(tables, start, is_tu ? TU_FILES : OGB_FILES, around, context->error);
    if (code == MZ_OK)
        *set = &tables->base;
    else
        mz_collection_free((mz_collection *)tables);
    return code;
}

static bool is_part_of_tu_set(const char *path, const mz_surroundings *around) {
    static const char *const ENDINGS[] = {
        TU_INDICATOR,           "_graph_labels.txt", "_graph_attributes.txt", "_node_labels.txt",
        "_node_attributes.txt", "_edge_labels.txt",  "_edge_attributes.txt"};
    mz_span start;
    for (size_t k = 0; k < MZ_COUNT(ENDINGS); k++)
        if (ends_with(path, ENDINGS[k], &start))
            return has(start, TU_EDGES, around) && has(start, TU_INDICATOR, around);
    return false;
}

/* The tables beside its edges, and what stands beside the folder "raw" that holds them. */
static bool is_part_of_ogb_set(const char *path, const mz_surroundings *around) {
    static const char *const BESIDE_EDGES[] = {"num-",  "node-", "node_",
                                               "edge-", "edge_", "graph-"};
    static const char *const BESIDE_RAW[] = {"split/", "mapping/", "processed/", "release_v"};
    const char *name = mz_base_name(path);
    const mz_span folder = {path, name};
    for (size_t k = 0; k < MZ_COUNT(BESIDE_EDGES); k++)
        if (mz_span_starts(mz_span_of(name), BESIDE_EDGES[k]) &&
            mz_span_is(mz_suffix_of(name), ".csv"))
            return has(folder, OGB_EDGES, around) && has(folder, OGB_ORDERS, around);
    for (const char *part = path; part <= name; part += strcspn(part, "/") + 1)
        for (size_t k = 0; k < MZ_COUNT(BESIDE_RAW); k++)
            if (mz_span_starts(mz_span_of(part), BESIDE_RAW[k]) &&
                has((mz_span){path, part}, "raw/num-node-list.csv", around))
                return true;
    return false;
}

bool mz_is_part_of_data_set(const char *path, const mz_surroundings *around) {
    return is_part_of_tu_set(path, around) || is_part_of_ogb_set(path, around);
}
