/* Writers of instances. */
#ifndef MZ_IO_WRITE_H
#define MZ_IO_WRITE_H

#include "problem/graph.h"

/* `comment` may be null. */
mz_code mz_write_dimacs(const mz_graph *graph, const char *comment, FILE *file, mz_error *error);

/* Flushes, and reports any write that has failed. */
mz_code mz_finish_writing(FILE *file, mz_error *error);

#endif
