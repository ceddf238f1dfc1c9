#include "cli.h"

#include <math.h>

static void print_cell(double rate) {
    if (isnan(rate))
        printf(" %13s", "-");
    else
        printf(" %13.0f", rate);
}

static void print_row(const mz_measurement *row, void *rows_printed) {
    if (!(*(int *)rows_printed)++)
        printf("%-16s %-10s %6s %6s %7s %13s %13s %13s  %s\n", "kernel", "device", "n", "batch",
               "threads", "descents/s", "evaluations/s", "moves/s", "against");
    printf("%-16s %-10s %6d %6d %7d", row->kernel, row->device, row->n, row->batch, row->threads);
    print_cell(row->descents);
    print_cell(row->evaluations);
    print_cell(row->moves);
    if (row->baseline)
        printf("  %.2f x %s", row->ratio, row->baseline);
    putchar('\n');
    fflush(stdout);
}

static void print_member(const char *key, double value) {
    if (isfinite(value))
        printf(",\"%s\":%.6g", key, value);
    else
        printf(",\"%s\":null", key);
}

static void print_json_row(const mz_measurement *row, void *rows_printed) {
    printf("%s{\"kernel\":\"%s\",\"device\":\"%s\",\"n\":%d,\"batch\":%d,\"threads\":%d",
           (*(int *)rows_printed)++ ? "," : "", row->kernel, row->device, row->n, row->batch,
           row->threads);
    print_member("descents_per_second", row->descents);
    print_member("evaluations_per_second", row->evaluations);
    print_member("moves_per_second", row->moves);
    print_member("ratio", row->ratio);
    if (row->baseline)
        printf(",\"baseline\":\"%s\"}", row->baseline);
    else
        printf(",\"baseline\":null}");
}

static int run(const invocation *call) {
    const bool json = mz_options_flag(call->options, "json");
    int rows_printed = 0;
    mz_error error;
    if (json)
        printf("{\"schema\":1,\"version\":\"%s\",\"rows\":[", mz_version());
    const mz_code code =
        mz_bench(call->options, json ? print_json_row : print_row, &rows_printed, &error);
    if (json)
        puts("]}");
    return code == MZ_OK ? EXIT_RESULT : report_failure(&error);
}

const command bench_command = {
    .name = "bench",
    .operands = "",
    .summary = "measure descents and walk moves a second",
    .details = "Measures throughput on random graphs and matrices, beside the baselines: a bare\n"
               "matrix product for descents, and the portable kernel for walks. GPUs are set\n"
               "beside bare cuBLAS on the same shapes, and beside all the CPU's threads.",
    .run = run,
};
