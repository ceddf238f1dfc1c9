/* The kernels for AVX-512 (F, BW, DQ and VL). */
#include "cpu/x86.h"

#define MZ_KERNEL_SET mz_avx512_kernels
#define MZ_KERNEL_NAME "avx512"
#define NARROWER_KERNELS mz_avx2_kernels

enum { MZ_LANE_WORDS = 8, STRIP_VECTORS = 4 };
typedef __m512i mz_lanes;
typedef __m512 mz_floats;
typedef __m512d mz_doubles;

MZ_INLINE mz_lanes lanes_all(uint64_t word) {
    return _mm512_set1_epi64((long long)word);
}

MZ_INLINE mz_lanes lanes_one(unsigned w, uint64_t word) {
    return _mm512_maskz_set1_epi64((__mmask8)(1U << w), (long long)word);
}

MZ_INLINE unsigned lanes_nonzero(mz_lanes vector) {
    return _mm512_test_epi64_mask(vector, vector);
}

MZ_INLINE mz_floats floats_fma(float a, mz_floats b, mz_floats c) {
    return _mm512_fmadd_ps(_mm512_set1_ps(a), b, c);
}

/* A register holds the sums of all subsets of four, and a permutation looks up sixteen rows. */
MZ_INLINE void add_selected(const uint32_t *bits, const int32_t *y, int32_t *sums, int rows) {
    const __mmask16 members[4] = {0xaaaa, 0xcccc, 0xf0f0, 0xff00};
    __m512i tables[8] = {0};
#pragma GCC unroll 32
    for (int j = 0; j < 32; j++)
        tables[j / 4] = _mm512_mask_add_epi32(tables[j / 4], members[j % 4], tables[j / 4],
                                              _mm512_set1_epi32(y[j]));
    for (int i = 0; i < rows; i += 16) {
        const __m512i word = *(const __m512i *)(bits + i);
        __m512i sum = *(const __m512i *)(sums + i);
        for (int t = 0; t < 8; t++)
            sum = _mm512_add_epi32(
                sum, _mm512_permutexvar_epi32(_mm512_srli_epi32(word, 4 * t), tables[t]));
        *(__m512i *)(sums + i) = sum;
    }
}

MZ_INLINE uint32_t *keep_selected(const uint32_t *from, uint32_t mask, uint32_t *to) {
    for (int part = 0; part < 2; part++, from += 16, mask >>= 16) {
        _mm512_storeu_si512(to,
                            _mm512_maskz_compress_epi32((__mmask16)mask, *(const __m512i *)from));
        to += count_bits(mask & 0xffff);
    }
    return to;
}

MZ_INLINE mz_doubles doubles_gather(const double *base, const int *indices) {
    return _mm512_i32gather_pd(_mm256_loadu_si256((const __m256i *)indices), base, 8);
}

MZ_INLINE unsigned doubles_above(mz_doubles vector, double bound) {
    return _mm512_cmp_pd_mask(vector, _mm512_set1_pd(bound), _CMP_GT_OQ);
}

MZ_INLINE unsigned floats_below(mz_floats a, mz_floats b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}

#include "cpu/kernel_set.h"
