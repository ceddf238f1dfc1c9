#include "cpu/kernels.h"

#include "base/options.h"

const mz_kernels *mz_kernels_for(int isa) {
#ifdef __x86_64__
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
                      __builtin_cpu_supports("fma");
#ifndef MZ_WITHOUT_AVX512
    const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") &&
                        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
                        __builtin_cpu_supports("avx512vl");
    if (avx512 && (isa == MZ_ISA_AUTO || isa == MZ_ISA_AVX512))
        return &mz_avx512_kernels;
#endif
    if (avx2 && (isa == MZ_ISA_AUTO || isa == MZ_ISA_AVX2))
        return &mz_avx2_kernels;
#elif defined(__aarch64__)
    if (isa == MZ_ISA_AUTO || isa == MZ_ISA_NEON)
        return &mz_neon_kernels;
#endif
    return isa == MZ_ISA_AUTO || isa == MZ_ISA_PORTABLE ? &mz_portable_kernels : NULL;
}
