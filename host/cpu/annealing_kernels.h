/* The pass of annealing over its offers. The including file first defines `mz_floats`, and
 *
 *     floats_below(a, b)  bit i is set if a[i] < b[i] */
#pragma once

#include "cpu/kernels.h"

#include <string.h>

typedef int32_t lane_integers __attribute__((vector_size(sizeof(mz_floats))));

static int list_offers(const int *losses, const float *noise, float temperature, int *places) {
    enum { WIDTH = sizeof(mz_floats) / sizeof(float) };
    int count = 0;
    for (int first = 0; first < MZ_OFFERS_AT_ONCE; first += 64) {
        uint64_t taken = 0;
        for (int k = 0; k < 64; k += WIDTH) {
            lane_integers loss;
            mz_floats allowed;
            memcpy(&loss, losses + first + k, sizeof loss);
            memcpy(&allowed, noise + first + k, sizeof allowed);
            const mz_floats rounded = __builtin_convertvector(loss, mz_floats);
            taken |= (uint64_t)floats_below(rounded, temperature * allowed) << k;
        }
        for (; taken; taken &= taken - 1)
            places[count++] = first + __builtin_ctzll(taken);
    }
    return count;
}
