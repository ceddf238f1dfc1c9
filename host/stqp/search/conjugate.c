#include "stqp/search/conjugate.h"

#include "base/dense.h"

#include <math.h>
#include <string.h>

/* Beyond this many products, factorizing the face is the cheaper way. */
enum { MOST_PRODUCTS = 500, MOST_WORSE_ROUNDS = 8 };

/* While the face still changes, a round reduces the residual only by this much. */
static const double ROUGH = 1e-2, FINE = 1e-6;

void mz_conjugate_init(mz_conjugate *self, const mz_simplex_program *program, mz_run *run,
                       mz_pool *pool) {
    const size_t n = program->n;
    *self = (mz_conjugate){.program = program, .run = run};
    MZ_ALLOC(pool, self->in_face, n);
    MZ_ALLOC(pool, self->y, n);
    MZ_ALLOC(pool, self->z, n);
    MZ_ALLOC(pool, self->residual, n);
    MZ_ALLOC(pool, self->direction, n);
    MZ_ALLOC(pool, self->product, n);
}

/* Takes a vector to the directions of the face: zero outside it, and summing to zero. */
static void centre(const mz_conjugate *self, double *vector) {
    double sum = 0;
    for (int i = 0; i < self->program->n; i++)
        sum += self->in_face[i] ? vector[i] : 0;
    for (int i = 0; i < self->program->n; i++)
        vector[i] = self->in_face[i] ? vector[i] - sum / self->face_size : 0;
}

/* Memory is the limit, so each entry of the lower triangle is read once and used twice. */
static void multiply_direction(mz_conjugate *self) {
    const double *p = self->direction;
    const int n = self->program->n;
    const bool whole = self->blas && 3 * self->face_size > n;
    memset(self->product, 0, n * sizeof *self->product);
    if (whole)
        MZ_BLAS(self->blas, cblas_dsymv, CblasRowMajor, CblasLower, n, 1, self->program->w, n, p, 1,
                0, self->product, 1);
    for (int i = 0; i < n && !whole; i++)
        if (self->in_face[i]) {
            const double *row = mz_program_row(self->program, i);
            self->product[i] = mz_dot(row, p, i + 1);
            mz_add_multiple(self->product, p[i], row, i);
        }
    centre(self, self->product);
}

/* Moves y until the residual has shrunk by `reduction`, or to `enough`, or y is far outside the
 * simplex. False if the form is not convex on the face, or the work is used up. */
static bool minimise_on_face(mz_conjugate *self, double reduction, double enough) {
    const size_t n = self->program->n;
    double *r = self->residual, *p = self->direction;
    for (size_t i = 0; i < n; i++)
        r[i] = -self->z[i];
    centre(self, r);
    centre(self, r); /* the first mean was rounded at the size of z */
    memcpy(p, r, n * sizeof *p);
    double square = mz_dot(r, r, n);
    const double goal = fmax(reduction * reduction * square, enough * enough);
    while (square > goal && mz_dot(self->y, self->y, n) <= 4) {
        multiply_direction(self);
        const double curvature = mz_dot(p, self->product, n), before = square;
        if (!(curvature > 0) || --self->products_left < 0 || mz_run_over(self->run))
            return false;
        mz_add_multiple(self->y, square / curvature, p, n);
        mz_add_multiple(r, -square / curvature, self->product, n);
        square = mz_dot(r, r, n);
        for (size_t i = 0; i < n; i++)
            p[i] = r[i] + square / before * p[i];
    }
    return true;
}

/* Chooses the next face by y's weights and multipliers, and takes y back to the simplex, with
 * z = Wy. Returns whether the face changed. */
static bool choose_face(mz_conjugate *self, double tolerance) {
    const int n = self->program->n;
    double *y = self->y, *z = self->z;
    const double level = mz_program_product(self->program, y, z) * (1 - tolerance);
    bool changed = false;
    self->face_size = 0;
    for (int i = 0; i < n; i++) {
        const bool stays = y[i] != 0 ? y[i] > 0 : z[i] < level;
        changed |= stays != self->in_face[i];
        self->face_size += self->in_face[i] = stays;
    }
    for (int i = 0; i < n; i++)
        if (y[i] < 0) {
            mz_add_multiple(z, -y[i], mz_program_row(self->program, i), n);
            y[i] = 0;
        }
    const double scale = 1 / mz_sum(y, n);
    mz_scale(y, scale, n);
    mz_scale(z, scale, n);
    return changed;
}

static bool is_stationary(const mz_conjugate *self, double value, double tolerance) {
    for (int i = 0; i < self->program->n; i++)
        if (!(self->z[i] >= value * (1 - tolerance)) ||
            (self->y[i] > 0 && self->z[i] > value * (1 + tolerance)))
            return false;
    return true;
}

bool mz_conjugate_descent(mz_conjugate *self, double *x, double tolerance) {
    const size_t n = self->program->n;
    memcpy(self->y, x, n * sizeof *x);
    memset(self->in_face, 0, n * sizeof *self->in_face);
    self->products_left = MOST_PRODUCTS;
    double least = INFINITY;
    bool goes_on = true;
    for (int worse = 0; worse <= MOST_WORSE_ROUNDS;) {
        const bool changed = choose_face(self, tolerance);
        const double value = mz_dot(self->y, self->z, n);
        const bool as_good = value <= least * (1 + tolerance);
        if (as_good)
            memcpy(x, self->y, n * sizeof *x);
        if (value < least && self->best)
            mz_best_point_offer_value(self->best, x, value, -1, "active-set");
        if (as_good && is_stationary(self, value, tolerance))
            return true;
        if (!goes_on || !isfinite(value))
            break;
        worse = value < least ? 0 : worse + 1;
        least = fmin(least, value);
        goes_on = minimise_on_face(self, changed ? ROUGH : FINE, tolerance * value / 2);
    }
    return false;
}
