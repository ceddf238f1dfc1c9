/* Small loops on vectors of doubles, written so that the compiler can vectorise them. */
#pragma once

#include "base/base.h"

static inline double mz_dot(const double *a, const double *b, size_t count) {
    double sums[8] = {0};
    const size_t whole = count / 8 * 8;
    for (size_t i = 0; i < whole; i += 8)
        for (size_t lane = 0; lane < 8; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    for (size_t i = whole; i < count; i++)
        sums[0] += a[i] * b[i];
    return ((sums[0] + sums[4]) + (sums[1] + sums[5])) +
           ((sums[2] + sums[6]) + (sums[3] + sums[7]));
}

static inline void mz_add_multiple(double *restrict to, double factor, const double *restrict from,
                                   size_t count) {
    for (size_t i = 0; i < count; i++)
        to[i] += factor * from[i];
}

static inline void mz_scale(double *vector, double factor, size_t count) {
    for (size_t i = 0; i < count; i++)
        vector[i] *= factor;
}

static inline double mz_sum(const double *vector, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += vector[i];
    return sum;
}

/* Copies the entries below the diagonal of a matrix, by rows, to those above. */
static inline void mz_mirror_lower(double *matrix, size_t n) {
    for (size_t first = 0; first < n; first += 8) /* a cache line of each row at a time */
        for (size_t i = first + 1; i < n; i++)
            for (size_t j = first; j < MZ_MIN(first + 8, i); j++)
                matrix[j * n + i] = matrix[i * n + j];
}
