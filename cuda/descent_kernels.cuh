// The fused kernel of the descents: one block for each column of each matrix. T is the type in
// which the product reads Q and y. Each thread keeps to its own entries of every vector, so the
// only barriers are those inside the collectives.
#pragma once

#include "collectives.cuh"
#include "descents.cuh"

#include <curand_kernel.h>

namespace motzkin {

constexpr int IDLE = -1;

struct Column {
    mz_descent descent;
    mz_trial sums;
    float scale;     // y is stored times this, which keeps it within the range of a half
    float objective; // q / s² at the accepted point
    int start;       // within the request, or IDLE
};

template <class T> struct alignas(4 * sizeof(T)) Four { T at[4]; };

// Each matrix has `columns_each` columns, of which the first `width` take part in a launch.
template <class T> struct Batch {
    int quads; // a vector is padded with zeros to 4 * quads entries
    int columns_each, width;
    Four<float> *x, *gradient, *z;
    Four<T> *y;
    Column *columns;
    StartQueue *queues;
    Four<float> *points; // y at the end of each start
    float *objectives;   // and its value

    __device__ __forceinline__ StartQueue *queue() const {
        return queues + blockIdx.x / width;
    }
    __device__ __forceinline__ size_t column() const {
        return size_t{blockIdx.x / width} * columns_each + blockIdx.x % width;
    }
    __device__ __forceinline__ size_t first_quad() const {
        return column() * quads;
    }
};

#define FOR_OWN_QUADS(i, batch)                                                                \
    for (size_t i = (batch).first_quad() + threadIdx.x, end = i - threadIdx.x + (batch).quads; \
         (i) < end; (i) += blockDim.x)
#define FOR_FOUR(k) \
    MZ_UNROLL       \
    for (int k = 0; (k) < 4; (k)++)

// A step at most doubles |x|, so no entry of y exceeds 4s.
__device__ __forceinline__ float scale_for(float s) {
    return 8192 / s;
}

// Writes y of the trial point. The sums are those of y as it is stored, like the product.
template <class T> __device__ __forceinline__ void propose(const Batch<T> &batch, Column &column) {
    const float unit = 1 / column.scale;
    mz_trial sums = {};
    FOR_OWN_QUADS(i, batch) {
        const Four<float> x = batch.x[i], gradient = batch.gradient[i];
        Four<T> y;
        FOR_FOUR(k) {
            const float trial = x.at[k] - column.descent.step * gradient.at[k];
            y.at[k] = static_cast<T>(trial * trial * column.scale);
            const float stored = static_cast<float>(y.at[k]) * unit;
            sums.s += stored;
            sums.squares += stored * stored;
            sums.largest = fmaxf(sums.largest, stored);
        }
        batch.y[i] = y;
    }
    column.sums = block_reduce(sums, [](mz_trial a, mz_trial b) {
        return mz_trial{a.s + b.s, 0, a.squares + b.squares, fmaxf(a.largest, b.largest)};
    });
}

// Judges the trial point and moves to it if it is good. False if the descent is done.
template <class T> __device__ __forceinline__ bool step(const Batch<T> &batch, Column &column) {
    const mz_descent_rule rule = batch.queue()->rule;
    const float unit = 1 / column.scale;
    float q = 0;
    FOR_OWN_QUADS(i, batch) {
        const Four<T> y = batch.y[i];
        const Four<float> z = batch.z[i];
        FOR_FOUR(k) {
            q += static_cast<float>(y.at[k]) * z.at[k];
        }
    }
    column.sums.q = block_sum(q) * unit * unit;
    mz_slope slope;
    const mz_verdict verdict = mz_descent_judge(&column.descent, rule, column.sums, &slope);
    if (verdict != MZ_ACCEPT)
        return verdict == MZ_RETRY;

    float2 sums = {0, 0}; // g'g and g'g_old
    FOR_OWN_QUADS(i, batch) {
        Four<float> x = batch.x[i], gradient = batch.gradient[i];
        const Four<float> z = batch.z[i];
        FOR_FOUR(k) {
            x.at[k] -= column.descent.step * gradient.at[k];
            const float fresh = mz_gradient(slope, x.at[k], z.at[k] * unit);
            sums.x += fresh * fresh;
            sums.y += fresh * gradient.at[k];
            gradient.at[k] = fresh;
        }
        batch.x[i] = x;
        batch.gradient[i] = gradient;
    }
    sums = block_reduce(sums, [](float2 a, float2 b) { return float2{a.x + b.x, a.y + b.y}; });
    column.scale = scale_for(column.sums.s);
    column.objective = column.sums.q / (column.sums.s * column.sums.s);
    return mz_descent_turn(&column.descent, rule, column.sums, slope, sums.x, sums.y);
}

template <class T>
__device__ __forceinline__ void retire(const Batch<T> &batch, const Column &column) {
    StartQueue *queue = batch.queue();
    const size_t point = queue->first_point + column.start;
    FOR_OWN_QUADS(i, batch) {
        Four<float> y = batch.x[i];
        FOR_FOUR(k) {
            y.at[k] *= y.at[k];
        }
        batch.points[point * batch.quads + (i - batch.first_quad())] = y;
    }
    if (threadIdx.x == 0) {
        batch.objectives[point] = column.objective;
        atomicAdd(&queue->evaluations, static_cast<unsigned long long>(column.descent.evaluations));
        atomicAdd(&queue->finished, 1);
    }
}

// Takes the request's next start, if there is one.
template <class T> __device__ __forceinline__ void refill(const Batch<T> &batch, Column &column) {
    StartQueue *queue = batch.queue();
    column = {};
    column.scale = scale_for(1);
    column.start = block_broadcast([queue] { return atomicAdd(&queue->next, 1); });
    if (column.start >= queue->count) {
        column.start = IDLE;
        return;
    }
    float s = 0;
    FOR_OWN_QUADS(i, batch) {
        const int first = 4 * static_cast<int>(i - batch.first_quad());
        curandStatePhilox4_32_10_t stream;
        curand_init(queue->seed, queue->first + column.start, first, &stream);
        const uint4 block = curand4(&stream);
        const uint32_t words[] = {block.x, block.y, block.z, block.w};
        Four<float> x;
        FOR_FOUR(k) {
            x.at[k] = first + k < queue->n ? mz_start_coordinate(words[k]) : 0;
            s += x.at[k] * x.at[k];
        }
        batch.x[i] = x;
    }
    const float scale = 1 / sqrtf(block_sum(s));
    FOR_OWN_QUADS(i, batch) {
        Four<float> x = batch.x[i];
        FOR_FOUR(k) {
            x.at[k] *= scale;
        }
        batch.x[i] = x;
        batch.gradient[i] = {};
    }
}

// All of a round but the product. With `beginning`, every column takes its first start.
template <class T>
__global__ void __launch_bounds__(MAX_THREADS) step_descents(Batch<T> batch, bool beginning) {
    Column column = batch.columns[batch.column()];
    if (!beginning && column.start == IDLE)
        return;
    const bool done = !beginning && !step(batch, column);
    if (done)
        retire(batch, column);
    if (done || beginning)
        refill(batch, column);
    if (column.start != IDLE)
        propose(batch, column);
    if (threadIdx.x == 0)
        batch.columns[batch.column()] = column;
}

// Moves each matrix's busy columns from `narrower` up into idle ones below it, of which there must
// be enough. `vacancies` begins as a zero for each matrix.
template <class T> __global__ void pack_columns(Batch<T> batch, int narrower, int *vacancies) {
    const int own = static_cast<int>(blockIdx.x % batch.width);
    Column *columns = batch.columns + (batch.column() - own);
    if (own < narrower || columns[own].start == IDLE)
        return;
    const int vacancy = block_broadcast([&] {
        int candidate;
        do
            candidate = atomicAdd(vacancies + blockIdx.x / batch.width, 1);
        while (columns[candidate].start != IDLE);
        columns[candidate] = columns[own];
        return candidate;
    });
    const size_t shift = size_t(own - vacancy) * batch.quads;
    FOR_OWN_QUADS(i, batch) {
        batch.x[i - shift] = batch.x[i];
        batch.gradient[i - shift] = batch.gradient[i];
        batch.y[i - shift] = batch.y[i];
    }
}

// The conflict matrix plus I/2, of which every entry is exact in a half.
__device__ __forceinline__ void set_entry(__half &entry, const ResidentGraph &, int i, int j,
                                          bool conflict) {
    entry = static_cast<__half>(i == j ? 0.5F : float(conflict));
}

__device__ __forceinline__ void set_entry(float &entry, const ResidentGraph &graph, int i, int j,
                                          bool conflict) {
    const int64_t *weights = graph.conflicts.weights;
    entry = mz_weighted_entry(graph.form, mz_inverse_weight(graph.form, weights[i]),
                              mz_inverse_weight(graph.form, weights[j]), i == j, conflict);
}

// A block for each row of each graph's Q, padded with zeros to the order `stride`.
template <class T>
__global__ void expand_conflicts(const ResidentGraph *graphs, int stride, T *matrices) {
    const ResidentGraph graph = graphs[blockIdx.x / stride];
    const int i = static_cast<int>(blockIdx.x % stride), n = graph.conflicts.n;
    for (int j = static_cast<int>(threadIdx.x); j < stride; j += static_cast<int>(blockDim.x)) {
        T entry = static_cast<T>(0.0F);
        if (i < n && j < n) {
            const uint64_t word = graph.conflicts.rows[i * graph.conflicts.words + j / 64];
            set_entry(entry, graph, i, j, word >> j % 64 & 1);
        }
        matrices[size_t{blockIdx.x} * stride + j] = entry;
    }
}

// A block for each request copies out its point of least objective, the first among equals.
__global__ void select_points(StartQueue *queues, const float *objectives, const float *points,
                              int stride, float *selected) {
    StartQueue *queue = queues + blockIdx.x;
    uint64_t least = UINT64_MAX;
    for (unsigned start = threadIdx.x; start < unsigned(queue->count); start += blockDim.x) {
        const float objective = objectives[queue->first_point + start];
        const uint64_t key = uint64_t{__float_as_uint(objective)} << 32 | start;
        least = MZ_MIN(least, key); // positive floats order as their bits do
    }
    least = block_reduce(least, [](uint64_t a, uint64_t b) { return MZ_MIN(a, b); });
    const auto best = static_cast<uint32_t>(least);
    for (unsigned i = threadIdx.x; i < unsigned(stride); i += blockDim.x)
        selected[size_t{blockIdx.x} * stride + i] =
            points[(queue->first_point + best) * stride + i];
    if (threadIdx.x == 0)
        queue->best = static_cast<int>(best);
}

} // namespace motzkin
