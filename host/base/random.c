#include "base/random.h"

#include <Random123/philox.h>
#include <math.h>
#include <string.h>

void mz_philox(uint64_t seed, uint64_t stream, uint64_t first_block, size_t blocks,
               uint32_t *words) {
    const philox4x32_key_t key = {{(uint32_t)seed, (uint32_t)(seed >> 32)}};
    for (size_t i = 0; i < blocks; i++) {
        const uint64_t block = first_block + i;
        const philox4x32_ctr_t counter = {
            {(uint32_t)block, (uint32_t)(block >> 32), (uint32_t)stream, (uint32_t)(stream >> 32)}};
        const philox4x32_ctr_t output = philox4x32(counter, key);
        memcpy(words + 4 * i, output.v, sizeof output.v);
    }
}

/* Box and Muller's transform. */
double mz_random_normal(mz_random *random) {
    const double radius = sqrt(-2 * log(1 - mz_random_real(random)));
    return radius * cos(2 * M_PI * mz_random_real(random));
}
