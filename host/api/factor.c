/* mz_boxqp and mz_cp. */
#include "factor/factor.h"

mz_code mz_boxqp(const mz_matrix *box, const mz_options *given, mz_result **result,
                 mz_error *error) {
    const mz_options options = mz_options_or_defaults(given);
    mz_job *job;
    *result = NULL;
    MZ_TRY(mz_begin_boxqp_job(box, &options, &job, error));
    return mz_job_complete(job, result, error);
}

mz_code mz_cp(const mz_cp_program *program, const mz_options *given, mz_result **result,
              mz_error *error) {
    const mz_options options = mz_options_or_defaults(given);
    mz_job *job;
    *result = NULL;
    MZ_TRY(mz_begin_cp_job(program, &options, &job, error));
    return mz_job_complete(job, result, error);
}
