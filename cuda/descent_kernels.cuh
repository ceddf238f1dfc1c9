// The fused kernel of the descents: one block for each column of the batch. T is the type in which
// the product reads Q and y. Each thread keeps to its own entries of every vector, so the only
// barriers are those inside the collectives.
#pragma once

#include "collectives.cuh"
#include "standings.cuh"

#include <curand_kernel.h>

namespace motzkin {

constexpr int IDLE = -1;

struct Column {
    mz_descent descent;
    mz_trial sums;
    float scale;     // y is stored times this, which keeps it within the range of a half
    float objective; // q / s² at the accepted point
    int start;       // within the order, or IDLE
};

// The order lies in device memory, so that one recorded graph serves every order.
struct Agenda {
    uint64_t seed, first;
    int count;
    mz_descent_rule rule;
    int next, finished, vacancy;
    unsigned long long evaluations;
};

template <class T> struct alignas(4 * sizeof(T)) Four { T at[4]; };

template <class T> struct Batch {
    int n, quads; // a vector is padded with zeros to 4 * quads entries
    Four<float> *x, *gradient, *z;
    Four<T> *y;
    Column *columns;
    Agenda *agenda;
    Four<float> *points; // y at the end of each start
    Standing *standings;
};

#define FOR_OWN_QUADS(i, batch)                                       \
    for (size_t i = size_t{blockIdx.x} * (batch).quads + threadIdx.x; \
         (i) < size_t{blockIdx.x + 1} * (batch).quads; (i) += blockDim.x)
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
    const mz_descent_rule rule = batch.agenda->rule;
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
    FOR_OWN_QUADS(i, batch) {
        Four<float> y = batch.x[i];
        FOR_FOUR(k) {
            y.at[k] *= y.at[k];
        }
        batch.points[size_t(column.start) * batch.quads + (i - size_t{blockIdx.x} * batch.quads)] =
            y;
    }
    if (threadIdx.x == 0) {
        // Positive floats order as their bits do.
        batch.standings[column.start] = {-int64_t{__float_as_int(column.objective)}, 0, 0, 0, 1};
        atomicAdd(&batch.agenda->evaluations,
                  static_cast<unsigned long long>(column.descent.evaluations));
        atomicAdd(&batch.agenda->finished, 1);
    }
}

// Takes the order's next start, if there is one.
template <class T> __device__ __forceinline__ void refill(const Batch<T> &batch, Column &column) {
    Agenda *agenda = batch.agenda;
    column = {};
    column.scale = scale_for(1);
    column.start = block_broadcast([agenda] { return atomicAdd(&agenda->next, 1); });
    if (column.start >= agenda->count) {
        column.start = IDLE;
        return;
    }
    float s = 0;
    FOR_OWN_QUADS(i, batch) {
        const int first = 4 * static_cast<int>(i - size_t{blockIdx.x} * batch.quads);
        curandStatePhilox4_32_10_t stream;
        curand_init(agenda->seed, agenda->first + column.start, first, &stream);
        const uint4 block = curand4(&stream);
        const uint32_t words[] = {block.x, block.y, block.z, block.w};
        Four<float> x;
        FOR_FOUR(k) {
            x.at[k] = first + k < batch.n ? mz_start_coordinate(words[k]) : 0;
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
    Column column = batch.columns[blockIdx.x];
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
        batch.columns[blockIdx.x] = column;
}

// Moves the busy columns from `width` up into idle ones below it, of which there must be enough.
template <class T> __global__ void pack_columns(Batch<T> batch, int width) {
    if (static_cast<int>(blockIdx.x) < width || batch.columns[blockIdx.x].start == IDLE)
        return;
    const int vacancy = block_broadcast([&batch] {
        int candidate;
        do
            candidate = atomicAdd(&batch.agenda->vacancy, 1);
        while (batch.columns[candidate].start != IDLE);
        batch.columns[candidate] = batch.columns[blockIdx.x];
        return candidate;
    });
    const size_t shift = size_t(blockIdx.x - vacancy) * batch.quads;
    FOR_OWN_QUADS(i, batch) {
        batch.x[i - shift] = batch.x[i];
        batch.gradient[i - shift] = batch.gradient[i];
        batch.y[i - shift] = batch.y[i];
    }
}

// Row blockIdx.x of the conflict matrix plus I/2. Every entry is exact in a half.
template <class T> __global__ void expand_conflicts(mz_conflicts graph, T *q, size_t stride) {
    const unsigned i = blockIdx.x;
    for (unsigned j = threadIdx.x; j < static_cast<unsigned>(graph.n); j += blockDim.x) {
        const bool conflict = graph.rows[i * graph.words + j / 64] >> j % 64 & 1;
        q[i * stride + j] = static_cast<T>(i == j ? 0.5F : conflict ? 1.0F : 0.0F);
    }
}

} // namespace motzkin
