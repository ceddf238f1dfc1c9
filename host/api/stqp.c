/* mz_stqp and mz_copositive. */
#include "stqp/stqp.h"

mz_code mz_stqp(const mz_matrix *matrix, const mz_options *given, mz_result **result,
                mz_error *error) {
    const mz_options options = mz_options_or_defaults(given);
    mz_job *job;
    *result = NULL;
    MZ_TRY(mz_check_stqp_options(&options, error));
    MZ_TRY(mz_begin_stqp_job(MZ_PROBLEM_STQP, matrix, &options, &job, error));
    return mz_job_complete(job, result, error);
}

mz_code mz_copositive(const mz_matrix *matrix, const mz_options *given, mz_result **result,
                      mz_error *error) {
    mz_options options = mz_options_or_defaults(given);
    *result = NULL;
    if (matrix->linear || options.maximize)
        return mz_fail(error, MZ_ERROR_USAGE,
                       "copositivity takes no linear term and no --maximize");
    options.method = MZ_METHOD_AUTO;
    options.no_polish = false;
    options.milp_bound = MZ_BOUND_SIMPLE;
    options.export_path = NULL;
    MZ_TRY(mz_check_devices(&options, error));
    mz_job *job;
    MZ_TRY(mz_begin_stqp_job(MZ_PROBLEM_COPOSITIVE, matrix, &options, &job, error));
    return mz_job_complete(job, result, error);
}
