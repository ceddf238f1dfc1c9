#include "io/write.h"

#include "base/number.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

mz_code mz_finish_writing(FILE *file, mz_error *error) {
    if (fflush(file) == 0 && !ferror(file))
        return MZ_OK;
    return mz_fail(error, MZ_ERROR_OUTPUT, "cannot write the output: %s", strerror(errno));
}

mz_code mz_write_dimacs(const mz_graph *graph, const char *comment, FILE *file, mz_error *error) {
    int *scratch = malloc(((size_t)graph->n + 1) * sizeof *scratch);
    if (!scratch)
        return mz_out_of_memory(error);
    if (comment)
        fprintf(file, "c %s\n", comment);
    fprintf(file, "p edge %d %" PRId64 "\n", graph->n, graph->edges);
    for (int u = 0; u < graph->n && !ferror(file); u++) {
        int degree;
        const int *neighbours = mz_graph_neighbours(graph, u, scratch, &degree);
        for (int k = 0; k < degree; k++)
            if (neighbours[k] > u)
                fprintf(file, "e %d %d\n", u + 1, neighbours[k] + 1);
    }
    free(scratch);
    return mz_finish_writing(file, error);
}

mz_code mz_write_matrix(const mz_matrix *matrix, FILE *file, mz_error *error) {
    const size_t n = matrix->n;
    for (size_t k = 0; k < n * n && !ferror(file); k++) {
        fputs(mz_format_real(matrix->q[k], 17).text, file);
        fputc(k % n == n - 1 ? '\n' : ' ', file);
    }
    return mz_finish_writing(file, error);
}
