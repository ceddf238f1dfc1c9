/* The kernels for AVX2 with FMA and BMI2. */
#include "cpu/x86.h"

#define MZ_KERNEL_SET mz_avx2_kernels
#define MZ_KERNEL_NAME "avx2"

enum { MZ_LANE_WORDS = 4, STRIP_VECTORS = 2 };
typedef __m256i mz_lanes;
typedef __m256 mz_floats;
typedef __m256d mz_doubles;

MZ_INLINE mz_lanes lanes_all(uint64_t word) {
    return _mm256_set1_epi64x((long long)word);
}

MZ_INLINE mz_lanes lanes_one(unsigned w, uint64_t word) {
    return lanes_all(word) & _mm256_cmpeq_epi64(lanes_all(w), _mm256_setr_epi64x(0, 1, 2, 3));
}

MZ_INLINE unsigned lanes_nonzero(mz_lanes vector) {
    return 15 ^ _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(vector, lanes_all(0))));
}

MZ_INLINE mz_floats floats_fma(float a, mz_floats b, mz_floats c) {
    return _mm256_fmadd_ps(_mm256_set1_ps(a), b, c);
}

/* A register holds the sums of all subsets of three, and a permutation looks up eight rows. */
MZ_INLINE void add_selected(const uint32_t *bits, const int32_t *y, int32_t *sums, int rows) {
    const __m256i members[3] = {_mm256_setr_epi32(0, -1, 0, -1, 0, -1, 0, -1),
                                _mm256_setr_epi32(0, 0, -1, -1, 0, 0, -1, -1),
                                _mm256_setr_epi32(0, 0, 0, 0, -1, -1, -1, -1)};
    __m256i tables[11] = {0};
#pragma GCC unroll 32
    for (int j = 0; j < 32; j++)
        tables[j / 3] = _mm256_add_epi32(tables[j / 3], members[j % 3] & _mm256_set1_epi32(y[j]));
    for (int i = 0; i < rows; i += 8) {
        const __m256i word = *(const __m256i *)(bits + i);
        __m256i sum = *(const __m256i *)(sums + i);
        for (int t = 0; t < 11; t++)
            sum = _mm256_add_epi32(
                sum, _mm256_permutevar8x32_epi32(tables[t], _mm256_srli_epi32(word, 3 * t)));
        *(__m256i *)(sums + i) = sum;
    }
}

/* A table lists the set bits of each half of a byte. PDEP and PEXT could, but are slow before
 * Zen 3. */
MZ_INLINE uint32_t *keep_selected(const uint32_t *from, uint32_t mask, uint32_t *to) {
    static const uint32_t PLACES[16] = {0,     0,       0x1,     0x100,    0x2,   0x200,
                                        0x201, 0x20100, 0x3,     0x300,    0x301, 0x30100,
                                        0x302, 0x30200, 0x30201, 0x3020100};
    for (int part = 0; part < 4; part++, from += 8, mask >>= 8) {
        const uint64_t indices = PLACES[mask & 15] | (uint64_t)(PLACES[mask >> 4 & 15] + 0x4040404)
                                                         << 8 * count_bits(mask & 15);
        const __m256i order = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128((long long)indices));
        _mm256_storeu_si256((__m256i *)to,
                            _mm256_permutevar8x32_epi32(*(const __m256i *)from, order));
        to += count_bits(mask & 255);
    }
    return to;
}

MZ_INLINE mz_doubles doubles_gather(const double *base, const int *indices) {
    return (mz_doubles){base[indices[0]], base[indices[1]], base[indices[2]], base[indices[3]]};
}

MZ_INLINE unsigned doubles_above(mz_doubles vector, double bound) {
    return _mm256_movemask_pd(_mm256_cmp_pd(vector, _mm256_set1_pd(bound), _CMP_GT_OQ));
}

MZ_INLINE unsigned floats_below(mz_floats a, mz_floats b) {
    return _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ));
}

#include "cpu/kernel_set.h"
