/* mz_verify and mz_verify_batch. */
#include "verify/verify.h"

mz_code mz_verify(const char *input_path, const char *result_path, const mz_options *options,
                  char **verdict, mz_error *error) {
    return mz_check_stored_result(input_path, result_path, options, mz_copositive, verdict, error);
}

mz_code mz_verify_batch(const char *results_path, const mz_options *options, mz_fault_sink *sink,
                        void *data, mz_batch_verdict *verdict, mz_error *error) {
    const mz_batch_check how = {options, mz_copositive, sink, data};
    return mz_check_stored_batch(results_path, &how, verdict, error);
}
