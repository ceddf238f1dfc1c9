// A CUDA runtime that computes next to nothing. Each call has its effect at once, and its modelled
// time goes on a timeline, by which the host is kept waiting. One thread at a time may call it.
#pragma once

#include "cost_model.cuh"
#include "timeline.hpp"

#include <string>

namespace model {

// From the environment variable MOTZKIN_MODEL_<name>.
std::string setting(const char *name, const char *otherwise);

struct Totals {
    long calls, uploaded_bytes, downloaded_bytes, recordings;
    double own_seconds;     // of processor time, for the stand-in's own work
    double feeding_seconds; // likewise, of the thread that launched last
};
Totals &totals();

const motzkin::CostModel &costs();

// Lasts for one call of the API, and makes it cost the host what a real one would.
class Call {
  public:
    Call();
    ~Call();
    Call(const Call &) = delete;
    Call &operator=(const Call &) = delete;

  private:
    double began_;
};

void enqueue(cudaStream_t stream, Operation operation);

// A replay stands for a kernel: it has the kernel's effects, and returns what it costs.
using Replay = std::function<Operation(int blocks, const void *arguments)>;
struct Substitute {
    Replay replay;
    int resident_warps; // on a multiprocessor, as the kernel's registers allow
};
bool add_substitute(const void *kernel, Substitute substitute);

template <class... Parameters, class Body>
bool substitute(void (*kernel)(Parameters...), int resident_warps, Body body) {
    const Replay replay = [body](int blocks, const void *arguments) {
        return std::apply([&](const Parameters &...each) { return body(blocks, each...); },
                          *static_cast<const std::tuple<Parameters...> *>(arguments));
    };
    return add_substitute(reinterpret_cast<const void *>(kernel), {replay, resident_warps});
}

int multiprocessors();

} // namespace model
