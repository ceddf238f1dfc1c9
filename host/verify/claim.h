/* Checking a stored result against its input: one function for each kind of problem. */
#pragma once

#include "base/buffer.h"
#include "base/options.h"
#include "io/graph/vertex_list.h"
#include "verify/verify.h"

typedef struct mz_claim {
    const char *input_path, *result_path;
    const json_t *result, *verbatim; /* see mz_input_json */
    mz_options options;              /* with the flags that the result records */
    const mz_graph *graph;           /* its instance, if the caller has read that */
    mz_matrix *matrix;
    mz_buffer verdict, trusted;
    mz_error *error;
    mz_copositivity_test *decide;
} mz_claim;

#define mz_refute(claim, ...) mz_fail((claim)->error, MZ_ERROR_REFUTED, __VA_ARGS__)

/* Fails as unreadable input: the result lacks `key`, or has the wrong type there. */
mz_code mz_claim_lacks(const mz_claim *claim, const char *key);

/* Refutes a result whose "digest" shows that its own input has changed. Another file may hold the
 * same instance in a way that changes the digest, such as without its weights. */
mz_code mz_claim_digest(mz_claim *claim, uint64_t actual);

/* Refutes a count that the result states and the input does not have. */
mz_code mz_claim_count(const mz_claim *claim, const char *key, int64_t actual);
bool mz_claim_says(const mz_claim *claim, const char *key, const char *text);
bool mz_claim_is_optimal(const mz_claim *claim);

/* Reads the n entries of "x", none of them negative. */
mz_code mz_claim_point(const mz_claim *claim, int n, double *x);
mz_code mz_claim_value(const mz_claim *claim, double actual, double tolerance);

/* Refutes a key "gap" that is not the distance from the value to the bound. */
mz_code mz_claim_gap(const mz_claim *claim);

/* The relative gap at which the result may call itself optimal: the option's, or else its own. */
mz_code mz_claim_gap_limit(mz_claim *claim, double *gap);

/* The number under `key`, or NaN. */
double mz_claim_number(const mz_claim *claim, const char *key);

/* Lists something that the result states, and that nothing else could confirm. */
MZ_PRINTF(2, 3) void mz_claim_trust(mz_claim *claim, const char *format, ...);

/* verify.c: checks a result of any problem. */
mz_code mz_check_claim(mz_claim *claim);

mz_code mz_verify_clique_claim(mz_claim *claim);
mz_code mz_verify_list_claim(mz_claim *claim, mz_input *list); /* which has no `result` */
mz_code mz_verify_matrix_claim(mz_claim *claim, bool copositivity);
mz_code mz_verify_box_claim(mz_claim *claim);
mz_code mz_verify_cp_claim(mz_claim *claim);
