/* The data sets of graph learning. Their graphs are handed out as edges in binary. */
#pragma once

#include "io/source/source.h"

/* ---- data_set.c: sets of several files, which only their names give away */

/* Leaves `*set` null unless the path is that of a set's file of edges. */
mz_code mz_collect_data_set(mz_source_context *context, const char *path,
                            const mz_surroundings *around, mz_collection **set);

/* Whether it is one of a set's other files. */
bool mz_is_part_of_data_set(const char *path, const mz_surroundings *around);

/* ---- tables.c: the files of such a set, and its present graph */

enum { MZ_MOST_TABLES = 3 };

typedef struct mz_tables {
    mz_collection base; /* its path is that of the first table, which has the edges */
    mz_opening opening;
    char *paths[MZ_MOST_TABLES];
    mz_input inputs[MZ_MOST_TABLES];
    int64_t graphs; /* once they have been counted */
    mz_buffer graph;
} mz_tables;

/* Opens each table, or begins it again. */
mz_code mz_rewind_tables(mz_tables *tables);
double mz_tables_share(const mz_collection *tables, double inner);
void mz_release_tables(mz_collection *tables);

/* The next row, which must be `count` integers from `least` to `most`. */
mz_code mz_read_integers(mz_input *table, const char *what, int count, int64_t least, int64_t most,
                         int64_t *values, bool *found);

/* ---- tu.c, ogb.c and listed.c */

/* These make a collection that begins with mz_tables, whose paths are still to be set; or null. */
mz_tables *mz_collect_tu(mz_source_context *context, const char *path);
mz_tables *mz_collect_ogb(mz_source_context *context, const char *path);

bool mz_looks_like_listed_graphs(mz_span start);

/* ---- packed_graph.c */

typedef enum mz_set_form { MZ_TU_SET, MZ_OGB_SET, MZ_LISTED_SET } mz_set_form;

/* The head is followed by n labels, if it says so, and then by the ends of the edges, from 0. */
typedef struct mz_packed_head {
    int32_t form, n, first_label, has_labels;
} mz_packed_head;

void mz_pack_head(mz_buffer *graph, mz_packed_head head);
void mz_pack_integer(mz_buffer *graph, int64_t value);

/* Makes the packed graph the entry. */
mz_code mz_hand_out_graph(const mz_buffer *graph, mz_entry *entry, mz_error *error);
mz_code mz_unpack_graph(mz_graph_reader *reader, const mz_entry *entry);
