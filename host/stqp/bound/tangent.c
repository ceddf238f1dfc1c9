#include "stqp/bound/tangent.h"

#include "stqp/search/finish.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Each is a factorization, and halves the range of log σ. */
enum { BISECTIONS = 4 };

typedef struct tangent {
    mz_best_point *best;
    mz_finisher finisher; /* its x is p, and its z is Wp */
    double value, least;  /* p'Wp and m */
    int root;             /* the vertex of p's support with the least diagonal entry */
    double rounding;      /* what the error in a factorization may hide */
    double *lifts;
    mz_pool pool;
} tangent;

static double diagonal(const tangent *self, int v) {
    return mz_program_row(self->best->program, v)[v];
}

/* In long doubles, so that the rounding does not grow with n. */
static void measure_slopes(tangent *self) {
    const mz_simplex_program *program = self->best->program;
    const double *p = self->finisher.x;
    int *support = self->finisher.face.vertices, count = 0;
    long double mass = 0, value = 0;
    for (int i = 0; i < program->n; i++) {
        support[count] = i;
        count += p[i] > 0;
        mass += p[i];
    }
    self->root = support[0];
    self->least = INFINITY;
    for (int i = 0; i < program->n; i++) {
        const double *row = mz_program_row(program, i);
        long double slope = 0;
        for (int k = 0; k < count; k++)
            slope += (long double)row[support[k]] * p[support[k]];
        self->finisher.z[i] = (double)(slope / mass);
        value += p[i] * slope;
        self->least = fmin(self->least, self->finisher.z[i]);
        if (p[i] > 0 && row[i] < diagonal(self, self->root))
            self->root = i;
    }
    self->value = (double)(value / (mass * mass));
}

/* The computed factor is exact for G + E with |E_ij| <= (n + 4) eps sqrt(G_ii G_jj)/2, where
 * G_ii <= W_ii + W_tt for the root t. At a point of value at most 1, (sum x_i sqrt(G_ii))² is at
 * most the largest G_ii, and at most 2(n + W_tt). */
static double cholesky_error(const tangent *self) {
    const int n = self->best->program->n;
    const double of_root = diagonal(self, self->root);
    double largest = 0;
    for (int i = 0; i < n; i++)
        largest = fmax(largest, diagonal(self, i));
    return 4 * (n + 4) * DBL_EPSILON * fmin(largest + of_root, 2 * (n + of_root));
}

/* Whether G is definite with σ + share μ_j added to its diagonal. The error in the factor is at
 * most n (n + 4) eps Diag(G), and `strictly` takes that off first, so that it hides nothing. */
static bool is_convex(tangent *self, double sigma, double share, bool strictly) {
    const int n = self->best->program->n;
    const double *p = self->finisher.x, margin = strictly ? 4.0 * n * (n + 4) * DBL_EPSILON : 0;
    mz_face_factor *face = &self->finisher.face;
    int count = 0;
    face->size = 0;
    mz_face_push(face, self->root, 0);
    for (int v = 0; v < n; v++) {
        const double lift = sigma + (p[v] > 0 ? 0 : share * (self->finisher.z[v] - self->least));
        self->lifts[v] = lift - margin * (diagonal(self, v) + diagonal(self, self->root) + lift);
        if (v != self->root)
            face->vertices[++count] = v;
    }
    return mz_face_extend(face, count, self->lifts, 0, self->best->run) == count;
}

static double plane_bound(const tangent *self, double loss) {
    const double relative_error =
        8 * DBL_EPSILON + 8 * self->best->program->n * (double)LDBL_EPSILON;
    return 2 * self->least - self->value * (1 + relative_error) - loss;
}

static mz_code begin(tangent *self, mz_best_point *best, mz_error *error) {
    const mz_simplex_program *program = best->program;
    *self = (tangent){.best = best};
    mz_finisher_init(&self->finisher, program, best->run, &self->pool);
    if (!MZ_ALLOC(&self->pool, self->lifts, program->n) || self->pool.failed)
        return mz_out_of_memory(error);
    /* OpenBLAS rounds differently on other numbers of threads. */
    self->finisher.face.blas_threads = best->run->options->starts ? 1 : best->run->threads;
    self->finisher.face.fork_guard = best->run->options->fork_guard;
    self->finisher.conjugate.best = best;
    memcpy(self->finisher.x, best->x, program->n * sizeof *best->x);
    const double value = mz_finish(&self->finisher);
    if (value < best->value - mz_program_noise(program, value) / 16 || best->rank < 0)
        mz_best_point_offer(best, self->finisher.x, -1, "active-set");
    measure_slopes(self);
    self->rounding = cholesky_error(self);
    return MZ_OK;
}

static mz_code end(tangent *self, mz_code code) {
    mz_blas_close(&self->finisher.face.blas);
    mz_pool_free(&self->pool);
    return code;
}

static double least_sigma(const tangent *self) {
    return fmax(self->rounding / 2, mz_program_slack(self->best->program, self->value) / 4);
}

/* Of 2μ'x, a hundredth is left to cover the rounding in the lifted entries. */
static void prove(tangent *self) {
    mz_best_point *best = self->best;
    const double sigma = least_sigma(self), share = 1.98;
    if (self->rounding > mz_program_slack(best->program, self->value) / 2 &&
        is_convex(self, 0, share, /*strictly=*/true))
        mz_best_point_tighten(best, plane_bound(self, 0), "tangent");
    else if (is_convex(self, sigma, share, /*strictly=*/false))
        mz_best_point_tighten(best, plane_bound(self, 2 * sigma + self->rounding), "tangent");
    else
        return;
    if (strcmp(best->found_by, "active-set") == 0)
        best->found_by = "convex";
    best->resolved = self->value - self->least <=
                     self->rounding / 2 + mz_program_noise(best->program, self->value);
}

mz_code mz_prove_by_tangent(mz_best_point *best, mz_error *error) {
    tangent self;
    const mz_code code = begin(&self, best, error);
    if (code == MZ_OK && !mz_best_point_done(best))
        prove(&self);
    return end(&self, code);
}

/* Let C be G with σ + μ/2 on its diagonal. At an optimum x, d'Cd is at most the gap. If x uses
 * vertex j then a'Wx <= 0 for a = e_j - p, while by the inequality of Cauchy and Schwarz
 * a'Wx >= z_j - p'Wp - sqrt(a'Ca d'Cd) - μ_j/2 - 2σ. */
static void exclude(const tangent *self, double sigma, double gap, bool *excluded) {
    const double *z = self->finisher.z;
    for (int j = 0; j < self->best->program->n; j++) {
        const double lift = (z[j] - self->least) / 2 + 2 * sigma +
                            2 * self->rounding * (1 + diagonal(self, j) + z[j]);
        const double curvature = diagonal(self, j) - 2 * z[j] + self->value + lift;
        excluded[j] =
            self->finisher.x[j] == 0 && z[j] - self->value > lift + sqrt(fmax(curvature, 0) * gap);
    }
}

static void bound_by_spectrum(tangent *self, bool *excluded) {
    double too_small = least_sigma(self),
           sigma = fmax(self->value / 256, (self->value - self->best->bound) / 8);
    if (sigma <= too_small || !is_convex(self, sigma, 0.5, /*strictly=*/false))
        return;
    for (int step = 0; step < BISECTIONS; step++) {
        const double middle = sqrt(too_small * sigma);
        *(is_convex(self, middle, 0.5, /*strictly=*/false) ? &sigma : &too_small) = middle;
    }
    const double bound = plane_bound(self, 2 * sigma + self->rounding);
    mz_best_point_tighten(self->best, bound, "tangent");
    exclude(self, sigma, self->value - bound, excluded);
}

mz_code mz_bound_by_tangent(mz_best_point *best, bool *excluded, mz_error *error) {
    tangent self;
    const mz_code code = begin(&self, best, error);
    if (code == MZ_OK && !mz_best_point_done(best))
        prove(&self);
    if (code == MZ_OK && !mz_best_point_done(best))
        bound_by_spectrum(&self, excluded);
    return end(&self, code);
}
