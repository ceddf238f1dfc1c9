#include "relax/anderson.h"

#include "base/dense.h"

#include <string.h>

enum { MEMORY = MZ_ANDERSON_MEMORY };
static const double REGULARISATION = 1e-6;

void mz_anderson_init(mz_anderson *self, size_t n, size_t blocks, mz_pool *pool) {
    const size_t length = blocks * n * (n + 1) / 2;
    *self = (mz_anderson){.n = n, .blocks = blocks, .length = length};
    MZ_ALLOC(pool, self->residual, length);
    MZ_ALLOC(pool, self->correction, length);
    MZ_ALLOC(pool, self->image_changes, MEMORY * length);
    MZ_ALLOC(pool, self->residual_changes, MEMORY * length);
}

/* The normal equations, by elimination. The ridge also keeps the weights small when the residual
 * hardly changes, where a long extrapolation would be a guess. */
static bool solve_weights(const mz_anderson *self, int count, double ridge, double *weights) {
    double a[MEMORY][MEMORY];
    memcpy(a, self->gram, sizeof a);
    for (int i = 0; i < count; i++)
        a[i][i] += REGULARISATION * a[i][i] + ridge;
    for (int c = 0; c < count; c++) {
        if (!(a[c][c] > 0))
            return false;
        for (int r = 0; r < count; r++) {
            const double factor = r == c ? 0 : a[r][c] / a[c][c];
            for (int k = c; k < count; k++)
                a[r][k] -= factor * a[c][k];
            weights[r] -= factor * weights[c];
        }
    }
    for (int i = 0; i < count; i++)
        weights[i] /= a[i][i];
    return true;
}

static double float_dot(const float *a, const float *b, size_t count) {
    enum { CHUNK = 1024 }; /* short enough for a sum in floats */
    double total = 0;
    for (size_t first = 0; first < count; first += CHUNK) {
        const size_t end = MZ_MIN(count, first + CHUNK);
        float sum = 0;
#pragma omp simd reduction(+ : sum)
        for (size_t k = first; k < end; k++)
            sum += a[k] * b[k];
        total += sum;
    }
    return total;
}

/* Takes the plain step on the lower triangles, and enters it in the rings at `newest`. */
static void record_step(mz_anderson *self, double *v, const double *residual, double scale,
                        int newest) {
    float *restrict image_change = self->image_changes + newest * self->length,
                    *restrict residual_change = self->residual_changes + newest * self->length;
    for (size_t row = 0, at = 0; row < self->blocks * self->n; at += row++ % self->n + 1) {
        const size_t count = row % self->n + 1;
#pragma omp simd
        for (size_t j = 0; j < count; j++) {
            const double step = scale * residual[row * self->n + j];
            v[row * self->n + j] += step;
            image_change[at + j] = (float)step + self->correction[at + j];
            residual_change[at + j] = (float)step - self->residual[at + j];
            self->residual[at + j] = (float)step;
        }
    }
}

static void apply_correction(const mz_anderson *self, double *v, double sign) {
    const float *correction = self->correction;
    for (size_t b = 0; b < self->blocks; b++, v += self->n * self->n) {
        for (size_t i = 0; i < self->n; correction += ++i)
            for (size_t j = 0; j <= i; j++)
                v[i * self->n + j] += sign * correction[j];
        mz_mirror_lower(v, self->n);
    }
}

void mz_anderson_step(mz_anderson *self, double *v, const double *residual, double scale) {
    const size_t length = self->length;
    const int count = MZ_MIN(self->steps, MEMORY), newest = (self->steps + MEMORY - 1) % MEMORY;
    self->steps++;
    record_step(self, v, residual, scale, newest);
    double weights[MEMORY];
    for (int i = 0; i < count; i++) {
        const float *other = self->residual_changes + i * length;
        self->gram[i][newest] = self->gram[newest][i] =
            float_dot(other, self->residual_changes + newest * length, length);
        weights[i] = float_dot(other, self->residual, length);
    }
    const double ridge = REGULARISATION * float_dot(self->residual, self->residual, length);
    const int used = solve_weights(self, count, ridge, weights) ? count : 0;
    memset(self->correction, 0, length * sizeof *self->correction);
    for (int i = 0; i < used; i++) {
        const float weight = (float)weights[i], *change = self->image_changes + i * length;
        for (size_t k = 0; k < length; k++)
            self->correction[k] -= weight * change[k];
    }
    apply_correction(self, v, 1);
}

void mz_anderson_retreat(mz_anderson *self, double *v) {
    apply_correction(self, v, -1);
    self->steps = 0;
}
