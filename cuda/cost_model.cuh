// How long the kernels should take. This is a model: no GPU has confirmed it. `bench` prints its
// predictions, and the stand-in runtime of bench/model keeps time by it.
#pragma once

#include "errors.cuh"

#include <algorithm>

namespace motzkin {

class CostModel {
  public:
    explicit CostModel(int ordinal) {
        const auto ask = [ordinal](cudaDeviceAttr attribute) {
            int value = 0;
            check(cudaDeviceGetAttribute(&value, attribute, ordinal),
                  "reading the GPU's properties");
            return value;
        };
        const int major = ask(cudaDevAttrComputeCapabilityMajor);
        const int capability = 10 * major + ask(cudaDevAttrComputeCapabilityMinor);
        multiprocessors_ = ask(cudaDevAttrMultiProcessorCount);
        clock_ = 1e3 * ask(cudaDevAttrClockRate);
        bandwidth_ =
            2e3 * ask(cudaDevAttrMemoryClockRate) * ask(cudaDevAttrGlobalMemoryBusWidth) / 8;
        single_flops_ = multiprocessors_ * clock_ * (capability > 80 ? 256 : 128);
        half_flops_ =
            major < 7 ? single_flops_ : multiprocessors_ * clock_ * tensor_rate(capability);
    }

    // A few warps wait for their own instructions, and many for the integer pipe. The constants fit
    // a simulated sm_80, whose pipe is 93% busy with 12 warps and gains 4% from 16.
    double walk_step_seconds(int warps) const {
        constexpr double PIPE_CYCLES = 287, LATENCY_CYCLES = 2540;
        const double pipe = PIPE_CYCLES * std::ceil(double(warps) / multiprocessors_);
        return std::pow(std::pow(pipe, 4) + std::pow(LATENCY_CYCLES, 4), 0.25) / clock_;
    }

    // Products of square matrices, each with its own columns.
    double product_seconds(double order, double columns, double matrices, bool half) const {
        const double flops = 2 * order * order * columns * matrices;
        const double bytes = order * matrices * ((order + columns) * (half ? 2 : 4) + 4 * columns);
        return std::max(flops / (EFFICIENCY * (half ? half_flops_ : single_flops_)),
                        memory_seconds(bytes));
    }

    // The fused kernel moves 36 bytes for each entry of a column. The caches get no credit.
    double descent_step_seconds(double entries) const {
        return memory_seconds(36 * entries);
    }

    double memory_seconds(double bytes) const {
        return bytes / (EFFICIENCY * bandwidth_);
    }

  private:
    static constexpr double EFFICIENCY = 0.8; // of the published rates

    // Flops a cycle on one multiprocessor, from halves to sums in single precision.
    static int tensor_rate(int capability) {
        if (capability < 80)
            return 1024;
        if (capability == 80)
            return 2048;
        return capability >= 90 && capability < 120 ? 4096 : 512;
    }

    int multiprocessors_;
    double clock_, bandwidth_, single_flops_, half_flops_;
};

} // namespace motzkin
