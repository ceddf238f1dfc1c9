/* mz_clique and mz_enumerate. */
#include "clique/clique.h"

mz_code mz_clique(const mz_graph *graph, const mz_options *given, mz_result **result,
                  mz_error *error) {
    const mz_options options = mz_options_or_defaults(given);
    mz_job *job;
    *result = NULL;
    MZ_TRY(mz_begin_clique_job(graph, &options, &job, error));
    return mz_job_complete(job, result, error);
}

mz_code mz_enumerate(const mz_graph *graph, const mz_options *given, mz_clique_sink *sink,
                     void *data, mz_enumeration *outcome, mz_error *error) {
    mz_options options = mz_options_or_defaults(given);
    options.prove = true; /* for the option "maximum" */
    options.cover = false;
    *outcome = (mz_enumeration){.status = MZ_STATUS_ERROR};
    MZ_TRY(mz_check_clique_options(&options, error));
    mz_run run;
    mz_run_begin(&run, &options, /*endless=*/true);
    const mz_code code = mz_enumerate_cliques(graph, &run, sink, data, outcome, error);
    mz_run_end(&run);
    return code;
}
