#include "cli.h"

#include <inttypes.h>
#include <math.h>

static void print_cell(double rate) {
    if (isnan(rate))
        printf(" %13s", "-");
    else
        printf(" %13.*f", rate < 100 ? 2 : 0, rate);
}

static void print_row(const mz_measurement *row, void *rows_printed) {
    if (!(*(int *)rows_printed)++)
        printf("%-16s %-10s %6s %6s %7s %13s %13s %13s %13s  %s\n", "kernel", "device", "n",
               "batch", "threads", "descents/s", "evaluations/s", "moves/s", "graphs/s", "against");
    printf("%-16s %-10s %6d %6d %7d", row->kernel, row->device, row->n, row->batch, row->threads);
    print_cell(row->descents);
    print_cell(row->evaluations);
    print_cell(row->moves);
    print_cell(row->graphs);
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
    print_member("graphs_per_second", row->graphs);
    print_member("lane_use", row->lane_use);
    if (row->baseline)
        printf(",\"baseline\":\"%s\"}", row->baseline);
    else
        printf(",\"baseline\":null}");
}

static void print_gpu(const mz_gpu_info *gpu, void *unused) {
    (void)unused;
    printf("cuda:%d is %s, with %d multiprocessors and %.1f GiB; driver %s for CUDA %d.%d; built "
           "with CUDA %d.%d\n",
           gpu->ordinal, gpu->name, gpu->multiprocessors, (double)gpu->memory / 0x1p30,
           *gpu->driver ? gpu->driver : "of unknown version", gpu->driver_cuda / 1000,
           gpu->driver_cuda % 1000 / 10, gpu->toolkit / 1000, gpu->toolkit % 1000 / 10);
}

static void print_json_gpu(const mz_gpu_info *gpu, void *gpus_printed) {
    printf("%s{\"device\":\"cuda:%d\",\"name\":", (*(int *)gpus_printed)++ ? "," : "",
           gpu->ordinal);
    print_json_string(gpu->name);
    fputs(",\"driver\":", stdout);
    if (*gpu->driver)
        print_json_string(gpu->driver);
    else
        fputs("null", stdout);
    printf(",\"driver_cuda\":\"%d.%d\",\"toolkit\":\"%d.%d\",\"compute_capability\":\"%d.%d\","
           "\"multiprocessors\":%d,\"memory\":%" PRId64 "}",
           gpu->driver_cuda / 1000, gpu->driver_cuda % 1000 / 10, gpu->toolkit / 1000,
           gpu->toolkit % 1000 / 10, gpu->compute_capability / 10, gpu->compute_capability % 10,
           gpu->multiprocessors, gpu->memory);
}

static int run(const invocation *call) {
    const bool json = mz_options_flag(call->options, "json");
    int gpus_printed = 0, rows_printed = 0;
    mz_error error;
    if (json)
        printf("{\"schema\":1,\"version\":\"%s\",\"gpus\":[", mz_version());
    /* If there is none, the measurement says why. */
    mz_describe_gpus(call->options, json ? print_json_gpu : print_gpu, &gpus_printed, NULL);
    if (json)
        fputs("],\"rows\":[", stdout);
    const mz_code code =
        mz_bench(call->options, json ? print_json_row : print_row, &rows_printed, &error);
    if (json)
        puts("]}");
    return code == MZ_OK ? EXIT_RESULT : report_failure(&error);
}

const command bench_command = {
    .name = "bench",
    .operands = "",
    .summary = "measure descents, walk moves and graphs a second",
    .details = "Measures throughput on random graphs and matrices, beside the baselines: a bare\n"
               "matrix product for descents, and the portable kernel for walks. GPUs are set\n"
               "beside bare cuBLAS on the same shapes, and beside all the CPU's threads. In\n"
               "bulk, each graph gets 32 starts, of a descent and a walk of 64n moves.",
    .common = " device sizes json ",
    .examples = "--sizes 1000\n"
                "--device cuda --json\n",
    .run = run,
};
