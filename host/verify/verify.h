/* Checks of answers against the original data. They may use io/ and all below, and nothing of the
 * solvers. Begin at verify.c, which hands a stored result to the file for its problem. */
#pragma once

#include "problem/graph.h"

/* The check that every clique passes before anyone sees it. MZ_OK if the ascending `vertices` are a
 * clique of the graph, or of its complement. Otherwise MZ_ERROR_REFUTED, naming the pair at fault.
 */
mz_code mz_verify_clique(const mz_graph *graph, bool complement, const int *vertices, int count,
                         mz_error *error);

/* A verdict of copositive has no certificate, so the caller supplies a way to decide it again. */
typedef mz_code mz_copositivity_test(const mz_matrix *, const mz_options *, mz_result **,
                                     mz_error *);

mz_code mz_check_stored_result(const char *input_path, const char *result_path,
                               const mz_options *options, mz_copositivity_test *decide,
                               char **verdict, mz_error *error);

/* batch.c: see mz_verify_batch. */
typedef struct mz_batch_check {
    const mz_options *options;
    mz_copositivity_test *decide;
    mz_fault_sink *sink;
    void *data;
} mz_batch_check;

mz_code mz_check_stored_batch(const char *results_path, const mz_batch_check *how,
                              mz_batch_verdict *verdict, mz_error *error);
