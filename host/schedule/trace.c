#include "schedule/trace.h"

#include "io/result/json.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static mz_code fail_to_write(const mz_options *options, mz_error *error) {
    return mz_fail(error, MZ_ERROR_OUTPUT, "cannot write %.900s: %s", options->trace,
                   strerror(errno));
}

mz_code mz_trace_open(const mz_options *options, int *trace, mz_error *error) {
    *trace = options->open_trace ? *options->open_trace : -1;
    if (!options->trace || options->open_trace)
        return MZ_OK;
    if (strcmp(options->trace, "-") == 0)
        return mz_fail(error, MZ_ERROR_USAGE, "--trace needs a file, such as /dev/stderr");
    *trace = open(options->trace, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    return *trace < 0 ? fail_to_write(options, error) : MZ_OK;
}

void mz_trace_close(const mz_options *options, int trace) {
    if (trace >= 0 && !options->open_trace)
        close(trace);
}

static mz_code append(const mz_job *job, const char *line, mz_error *error) {
    for (size_t left = strlen(line); left > 0;) {
        const ssize_t written = write(job->trace, line, left);
        if (written < 0 && errno != EINTR)
            return fail_to_write(job->run->options, error);
        line += MZ_MAX(written, 0);
        left -= MZ_MAX(written, 0);
    }
    return MZ_OK;
}

mz_code mz_trace_turn(const mz_job *job, const char *method, int gpu, double began,
                      mz_error *error) {
    if (job->trace < 0)
        return MZ_OK;
    char device[MZ_NAME_SIZE] = "cpu";
    if (gpu >= 0)
        snprintf(device, sizeof device, "cuda:%d", gpu);
    const mz_event progress = mz_run_progress(job->run);
    mz_buffer json = {0};
    mz_json_open(&json, NULL, "{");
    mz_json_text(&json, "input", job->result->input);
    mz_json_integer(&json, "index", job->result->index);
    mz_json_text(&json, "method", method);
    mz_json_text(&json, "device", device);
    mz_json_seconds(&json, "began", began);
    mz_json_seconds(&json, "ended", progress.seconds);
    mz_json_real(&json, "value", progress.value);
    mz_json_real(&json, "bound", progress.bound);
    mz_json_close(&json, "}");
    mz_buffer_add(&json, "\n", 1);
    char *line = mz_buffer_take(&json);
    const mz_code code = line ? append(job, line, error) : mz_out_of_memory(error);
    free(line);
    return code;
}
