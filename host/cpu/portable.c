/* The kernels in plain C, for any processor. */
#include "cpu/scalar.h"

#define MZ_KERNEL_SET mz_portable_kernels
#define MZ_KERNEL_NAME "portable"

enum { MZ_LANE_WORDS = 1, STRIP_VECTORS = 2 };
typedef uint64_t mz_lanes;

MZ_INLINE mz_lanes lanes_all(uint64_t word) {
    return word;
}

MZ_INLINE mz_lanes lanes_one(unsigned w, uint64_t word) {
    return w == 0 ? word : 0;
}

MZ_INLINE unsigned lanes_nonzero(mz_lanes vector) {
    return vector != 0;
}

MZ_INLINE mz_floats floats_fma(float a, mz_floats b, mz_floats c) {
    return a * b + c;
}

MZ_INLINE unsigned doubles_above(mz_doubles vector, double bound) {
    return (vector[0] > bound) | (vector[1] > bound) << 1;
}

MZ_INLINE unsigned floats_below(mz_floats a, mz_floats b) {
    return (a[0] < b[0]) | (a[1] < b[1]) << 1 | (a[2] < b[2]) << 2 | (a[3] < b[3]) << 3;
}

#include "cpu/kernel_set.h"
