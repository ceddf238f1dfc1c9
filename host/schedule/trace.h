/* The file that the option "trace" names: a line of JSON for each turn. Each line is appended in
 * one write, so that threads and processes can share the file. */
#pragma once

#include "schedule/schedule.h"

/* Gives -1 if there is no such option, and the descriptor of the bulk run if there is one. */
mz_code mz_trace_open(const mz_options *options, int *trace, mz_error *error);
void mz_trace_close(const mz_options *options, int trace);

/* A turn that ends now. `gpu` is an ordinal, or -1 for a core. */
mz_code mz_trace_turn(const mz_job *job, const char *method, int gpu, double began,
                      mz_error *error);
