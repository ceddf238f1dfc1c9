/* The matrix whose minima are a weighted graph's cliques, as C and CUDA both compile it.
 *
 * Bomze, Pelillo and Stix ("Approximating the maximum weight clique using replicator dynamics"):
 * 1/w_i on the diagonal and 1/w_i + 1/w_j on each conflict make the strict local minima the maximal
 * cliques, each of value 1/weight. A shift and a scale bring the entries into [0, 1]. */
#pragma once

#include "base/base.h"

/* Zeroed, it stands for no such form. */
typedef struct mz_weighted_form {
    float lightest; /* lighter vertices are rounded up to this, to spare single precision */
    float shift, scale;
} mz_weighted_form;

MZ_INLINE float mz_inverse_weight(mz_weighted_form form, int64_t weight) {
    return form.lightest / MZ_MAX((float)weight, form.lightest);
}

/* From the inverse weights of the row and the column. */
MZ_INLINE float mz_weighted_entry(mz_weighted_form form, float row, float column, bool on_diagonal,
                                  bool conflict) {
    const float entry = on_diagonal ? row : conflict ? row + column : 0;
    return (entry + form.shift) * form.scale;
}
