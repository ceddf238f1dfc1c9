// The descents of an order, all on the device. A round is one GEMM and one fused kernel; the host
// replays a graph of several rounds, and then looks at a counter.
#pragma once

#include "standings.cuh"

namespace motzkin {

struct DescentProgress {
    int finished;
    int64_t evaluations; // of the finished descents
};

class Descents {
  public:
    // `graph` is on the device, and is used if the task has no matrix of its own.
    static std::unique_ptr<Descents> make(Device &device, const mz_task &task, mz_conflicts graph,
                                          int batch, int capacity, Standing *standings);
    static size_t matrix_bytes(const mz_task &task);
    static size_t bytes_per_column(const mz_task &task);

    virtual ~Descents() = default;
    virtual void begin(const mz_order &order) = 0;
    virtual DescentProgress advance() = 0;

    // Start i of the order leaves its y at points() + i * mz_padded_order(n).
    virtual const float *points() const = 0;

    // Enqueues the product of a full round, and nothing else.
    virtual void multiply() = 0;
};

} // namespace motzkin
