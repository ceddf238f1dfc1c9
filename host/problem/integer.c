#include "problem/integer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(GMP_NUMB_BITS == 64, "a limb holds a uint64_t");

/* Makes room for a new value; the old one stays readable where it was. */
static bool reserve(mz_arithmetic *self, mz_integer *x, int64_t limbs) {
    if (limbs > x->capacity && !self->pool.failed) {
        const int64_t capacity = MZ_MAX(limbs, 2 * (int64_t)x->capacity);
        self->pool.failed = capacity > INT32_MAX;
        mp_limb_t *grown =
            self->pool.failed ? NULL : mz_pool_alloc(&self->pool, capacity, sizeof *grown);
        if (grown)
            *x = (mz_integer){grown, 0, (int)capacity};
    }
    return !self->pool.failed;
}

static void trim(mz_integer *x, int limbs, int sign) {
    while (limbs > 0 && !x->limbs[limbs - 1])
        limbs--;
    x->size = sign * limbs;
}

static int compare_magnitudes(const mz_integer *a, const mz_integer *b) {
    const int difference = abs(a->size) - abs(b->size);
    return difference || !a->size ? difference : mpn_cmp(a->limbs, b->limbs, abs(a->size));
}

int mz_integer_compare(const mz_integer *a, const mz_integer *b) {
    if (mz_integer_sign(a) != mz_integer_sign(b))
        return mz_integer_sign(a) - mz_integer_sign(b);
    return a->size < 0 ? compare_magnitudes(b, a) : compare_magnitudes(a, b);
}

/* The number in units of its top limb. */
static long double leading_part(const mz_integer *x) {
    const int top = abs(x->size) - 1;
    return top < 0
               ? 0
               : mz_integer_sign(x) * (x->limbs[top] + (top ? x->limbs[top - 1] * 0x1p-64L : 0));
}

double mz_integer_ratio(const mz_integer *a, const mz_integer *b) {
    return (double)scalblnl(leading_part(a) / leading_part(b), 64L * (abs(a->size) - abs(b->size)));
}

void mz_integer_copy(mz_arithmetic *self, mz_integer *to, const mz_integer *from) {
    const mz_integer source = *from;
    if (!reserve(self, to, abs(source.size)))
        return;
    if (source.size)
        memmove(to->limbs, source.limbs, abs(source.size) * sizeof *to->limbs);
    to->size = source.size;
}

void mz_integer_set(mz_arithmetic *self, mz_integer *to, uint64_t value) {
    mz_integer_copy(self, to, &(mz_integer){&(mp_limb_t){value}, value != 0, 1});
}

void mz_integer_extend(mz_arithmetic *self, mz_integer *x, uint64_t factor, uint64_t addend) {
    const mz_integer old = *x;
    if (!reserve(self, x, old.size + 1))
        return;
    x->limbs[old.size] = old.size ? mpn_mul_1(x->limbs, old.limbs, old.size, factor) : 0;
    mpn_add_1(x->limbs, x->limbs, old.size + 1, addend);
    trim(x, old.size + 1, 1);
}

void mz_integer_add(mz_arithmetic *self, mz_integer *to, const mz_integer *a, int sign,
                    const mz_integer *b) {
    const mz_integer signed_b = {b->limbs, sign * b->size};
    const bool swapped = compare_magnitudes(a, b) < 0;
    const mz_integer large = swapped ? signed_b : *a, small = swapped ? *a : signed_b;
    const int length = abs(large.size);
    if (!small.size) {
        mz_integer_copy(self, to, &large);
    } else if (reserve(self, to, (int64_t)length + 1)) {
        to->limbs[length] =
            (large.size < 0) == (small.size < 0)
                ? mpn_add(to->limbs, large.limbs, length, small.limbs, abs(small.size))
                : mpn_sub(to->limbs, large.limbs, length, small.limbs, abs(small.size));
        trim(to, length + 1, mz_integer_sign(&large));
    }
}

void mz_integer_multiply(mz_arithmetic *self, mz_integer *to, const mz_integer *a,
                         const mz_integer *b) {
    const mz_integer *large = abs(a->size) < abs(b->size) ? b : a, *small = large == a ? b : a;
    const int m = abs(large->size), n = abs(small->size);
    mz_integer *product = &self->result;
    product->size = 0;
    if (n && reserve(self, product, (int64_t)m + n) &&
        reserve(self, &self->scratch, mpn_sec_mul_itch(m, n))) {
        mpn_sec_mul(product->limbs, large->limbs, m, small->limbs, n, self->scratch.limbs);
        trim(product, m + n, mz_integer_sign(a) * mz_integer_sign(b));
    }
    mz_integer_copy(self, to, product);
}

void mz_integer_add_product(mz_arithmetic *self, mz_integer *x, int sign, const mz_integer *a,
                            const mz_integer *b) {
    mz_integer_multiply(self, &self->term, a, b);
    mz_integer_add(self, x, x, sign, &self->term);
}

void mz_integer_divide(mz_arithmetic *self, mz_integer *to, const mz_integer *a,
                       const mz_integer *b) {
    const int m = abs(a->size), n = abs(b->size), sign = mz_integer_sign(a) * mz_integer_sign(b);
    mz_integer *quotient = &self->result, *rest = &self->rest;
    quotient->size = 0;
    mz_integer_copy(self, rest, &(mz_integer){a->limbs, m});
    if (m >= n && reserve(self, quotient, m - n + 1) &&
        reserve(self, &self->scratch, mpn_sec_div_qr_itch(m, n))) {
        if (n == 1)
            rest->limbs[0] = mpn_divrem_1(quotient->limbs, 0, rest->limbs, m, b->limbs[0]);
        else
            quotient->limbs[m - n] =
                mpn_sec_div_qr(quotient->limbs, rest->limbs, m, b->limbs, n, self->scratch.limbs);
        trim(quotient, m - n + 1, sign);
        trim(rest, n, 1);
    }
    mz_integer_copy(self, to, quotient);
}

void mz_integer_gcd(mz_arithmetic *self, mz_integer *to, const mz_integer *a, const mz_integer *b) {
    mz_integer *pair = self->euclid;
    mz_integer_copy(self, pair, a);
    mz_integer_copy(self, pair + 1, b);
    int larger = 0;
    for (; pair[!larger].size && !self->pool.failed; larger = !larger) {
        mz_integer_divide(self, &self->term, pair + larger, pair + !larger);
        mz_integer_copy(self, pair + larger, &self->rest);
    }
    mz_integer_copy(self, to, pair + larger);
}

char *mz_integer_text(mz_arithmetic *self, const mz_integer *x, mz_pool *pool) {
    enum { DIGITS_A_LIMB = 20 };
    const size_t room = DIGITS_A_LIMB * (size_t)x->size + 1;
    char *text = mz_pool_alloc(pool, room + 1, 1);
    mz_integer *left = &self->rest;
    mz_integer_copy(self, left, x);
    if (!text || self->pool.failed)
        return NULL;
    text += room;
    do {
        *--text =
            (char)('0' +
                   (left->size ? mpn_divrem_1(left->limbs, 0, left->limbs, left->size, 10) : 0));
        trim(left, left->size, 1);
    } while (left->size);
    return text;
}
