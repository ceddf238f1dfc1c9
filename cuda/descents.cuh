// The descents of several requests at once, each on its own matrix, padded to one order. A round is
// one cuBLAS product, batched over the matrices, and one fused kernel. The host enqueues a few
// rounds, and then looks at the counters.
#pragma once

#include "arrays.cuh"

namespace motzkin {

// The starts of one request, from which its columns are refilled.
struct StartQueue {
    uint64_t seed, first;
    size_t first_point;
    int n, count;
    mz_descent_rule rule;
    int next, finished, best;
    unsigned long long evaluations;
};

// A graph that lies on the device.
struct ResidentGraph {
    mz_conflicts conflicts;
    mz_weighted_form form;
};

struct BatchShape {
    int stride;   // the padded order
    int matrices; // that each product covers, at least one for each request
    int columns;  // for each matrix
    bool fixed;   // the product does not narrow as the starts run out
};

class Descents {
  public:
    explicit Descents(Device &device);

    // A 0/1 matrix is exact in half precision, and y needs only to show its support, so graphs run
    // on the tensor cores. A general Q stays in single precision: rounded to 11 bits, it would
    // merge minima that the caller asks us to tell apart. Both accumulate in single precision.
    static bool in_half_precision(const mz_task &task) {
        return task.graph.rows && !mz_has_weighted_form(&task);
    }
    static size_t matrix_bytes(const mz_task &task, size_t stride);
    static size_t column_bytes(const mz_task &task, size_t stride);

    // The blocks of the fused kernel that the GPU runs at once.
    int resident_columns(int stride) const;

    // These set the matrices for the requests to come: from graphs on the device, or from the
    // tasks.
    void expand(const std::vector<ResidentGraph> &graphs, bool half, BatchShape shape);
    void upload(const std::vector<mz_request> &requests, BatchShape shape);

    void begin(const std::vector<mz_request> &requests, BatchShape shape);

    // Queues a few rounds, unless some are not read yet. Returns what to wait for.
    const Event &enqueue_rounds();

    // Reads those rounds, once they are over. True if all descents have ended.
    bool read(mz_progress &progress);

    // The GPU's time for the batch so far.
    double seconds() const {
        return seconds_;
    }

    // Start i of a request leaves its y at points(request) + i * stride, on the device.
    const float *points(size_t request) const;

    // Brings each request's best point to the host.
    void select_points();
    const float *best_point(size_t request) const;
    int best_start(size_t request) const;

    // Enqueues the product of a round, and nothing else.
    void multiply();

    // cuBLAS loads its kernels at the first product, which is slow.
    void warm_up();

  private:
    template <class Body> void with_batch(Body body);
    Shape grid() const;
    void narrow();
    void take_counters(const StartQueue *seen, mz_progress &progress);

    Device &device_;
    bool half_ = false;
    BatchShape shape_ = {};
    int width_ = 0;
    int round_ = 0, rounds_without_finish_ = 0;
    int timed_rounds_ = 1; // that there is time for between waits
    int unread_rounds_ = 0;
    double seconds_ = 0;
    Event began_, counted_;
    std::vector<StartQueue> queues_;       // as last seen
    const StartQueue *counters_ = nullptr; // as the unread rounds leave them

    DeviceArray<char> matrices_, y_, columns_;
    DeviceArray<float> x_, gradient_, z_, points_, objectives_;
    DeviceArray<int> vacancies_;
    DeviceArray<ResidentGraph> graphs_;
    Readback<StartQueue> device_queues_;
    Readback<float> selected_;
    const float *selected_on_host_ = nullptr;
};

} // namespace motzkin
