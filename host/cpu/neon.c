/* The kernels for NEON, which every 64-bit Arm processor has. */
#include "cpu/scalar.h"

#include <arm_neon.h>

#define MZ_KERNEL_SET mz_neon_kernels
#define MZ_KERNEL_NAME "neon"

enum { MZ_LANE_WORDS = 2, STRIP_VECTORS = 4 };
typedef uint64_t mz_lanes __attribute__((vector_size(16), may_alias));

MZ_INLINE mz_lanes lanes_all(uint64_t word) {
    return (mz_lanes){word, word};
}

MZ_INLINE mz_lanes lanes_one(unsigned w, uint64_t word) {
    return lanes_all(word) & (mz_lanes)(lanes_all(w) == (mz_lanes){0, 1});
}

/* Of two lanes that are each all ones or all zeros. */
MZ_INLINE unsigned lane_bits(uint64x2_t flags) {
    return (unsigned)vaddvq_u64(flags & (uint64x2_t){1, 2});
}

MZ_INLINE unsigned lanes_nonzero(mz_lanes vector) {
    return lane_bits(vtstq_u64((uint64x2_t)vector, (uint64x2_t)vector));
}

MZ_INLINE mz_floats floats_fma(float a, mz_floats b, mz_floats c) {
    return (mz_floats)vfmaq_n_f32((float32x4_t)c, (float32x4_t)b, a);
}

MZ_INLINE unsigned doubles_above(mz_doubles vector, double bound) {
    return lane_bits(vcgtq_f64((float64x2_t)vector, vdupq_n_f64(bound)));
}

MZ_INLINE unsigned floats_below(mz_floats a, mz_floats b) {
    return vaddvq_u32(vcltq_f32((float32x4_t)a, (float32x4_t)b) & (uint32x4_t){1, 2, 4, 8});
}

#include "cpu/kernel_set.h"
