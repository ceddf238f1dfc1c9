/* Counts of samples by their first three digits, which give quantiles in constant memory. */
#include "report.h"

#include <math.h>

enum { FIRST_MANTISSA = 100 };

static int bin_of(double sample) {
    const double decade = floor(log10(fmax(sample, pow(10, LOWEST_DECADE))));
    const double mantissa = round(sample * pow(10, 2 - decade));
    const double bin = (decade - LOWEST_DECADE) * BINS_A_DECADE + mantissa - FIRST_MANTISSA;
    return (int)fmin(fmax(bin, 0), BINS - 1);
}

static double value_of(int bin) {
    const int exponent = LOWEST_DECADE + bin / BINS_A_DECADE - 2;
    const double mantissa = FIRST_MANTISSA + bin % BINS_A_DECADE;
    return exponent < 0 ? mantissa / pow(10, -exponent) : mantissa * pow(10, exponent);
}

void add_sample(distribution *self, double sample) {
    if (!isfinite(sample))
        return;
    self->least = self->count ? fmin(self->least, sample) : sample;
    self->greatest = self->count ? fmax(self->greatest, sample) : sample;
    self->total += sample;
    self->count++;
    self->bins[bin_of(sample)]++;
}

double quantile(const distribution *self, double share) {
    const int64_t rank = (int64_t)ceil(share * (double)self->count);
    if (rank <= 1 || rank >= self->count)
        return rank <= 1 ? self->least : self->greatest;
    int bin = 0;
    for (int64_t below = self->bins[0]; below < rank; below += self->bins[bin])
        bin++;
    return fmin(fmax(value_of(bin), self->least), self->greatest);
}
