#include "problem/simplex_program.h"

#include "base/dense.h"

#include <float.h>
#include <math.h>
#include <string.h>

long double mz_folded_entry(const mz_matrix *matrix, double sign, int i, int j) {
    const long double entry = matrix->q[(size_t)i * matrix->n + j];
    const double *c = matrix->linear;
    return sign * (c ? entry + ((long double)c[i] + c[j]) / 2 : entry);
}

mz_code mz_simplex_program_of(const mz_matrix *matrix, bool maximize, double gap,
                              mz_simplex_program *program, mz_pool *pool, mz_error *error) {
    const int n = matrix->n;
    const double sign = maximize ? -1 : 1;
    double *w;
    if (!MZ_ALLOC(pool, w, (size_t)n * n))
        return mz_out_of_memory(error);
    *program = (mz_simplex_program){.n = n, .w = w, .sign = sign, .gap = gap};
    long double least = INFINITY, most = -INFINITY, least_diagonal = INFINITY, largest_linear = 0;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j <= i; j++) {
            const long double entry = mz_folded_entry(matrix, sign, i, j);
            least = MZ_MIN(least, entry);
            most = MZ_MAX(most, entry);
            if (i == j && entry < least_diagonal) {
                least_diagonal = entry;
                program->least_vertex = i;
            }
        }
        if (matrix->linear)
            largest_linear = fmaxl(largest_linear, fabs(matrix->linear[i]));
    }
    if (fabsl(least) > DBL_MAX || fabsl(least_diagonal) > DBL_MAX)
        return mz_fail(error, MZ_ERROR_INPUT, "with its linear term, the objective overflows");
    program->shift = least;
    program->trivial = least_diagonal == least;
    program->scale = program->trivial ? most - least : least_diagonal - least;
    if (matrix->linear || !program->trivial)
        program->rounding = 4 * DBL_EPSILON * (fabsl(least) + least_diagonal - least) +
                            4 * LDBL_EPSILON * largest_linear;
    const long double inverse = program->scale > 0 ? 1 / program->scale : 0;
    for (int i = 0; i < n && inverse > 0; i++)
        for (int j = 0; j < n; j++) {
            const double entry = (double)((mz_folded_entry(matrix, sign, i, j) - least) * inverse);
            w[(size_t)i * n + j] = MZ_MIN(entry, MZ_LARGEST_ENTRY);
        }
    return MZ_OK;
}

bool mz_restrict_program(const mz_simplex_program *whole, const int *vertices, int count,
                         mz_simplex_program *part, mz_pool *pool) {
    double *w = mz_pool_alloc(pool, (size_t)count * count, sizeof *w);
    *part = *whole;
    part->n = count;
    part->w = w;
    for (int i = 0; i < count && w; i++) {
        if (vertices[i] == whole->least_vertex)
            part->least_vertex = i;
        for (int j = 0; j < count; j++)
            w[(size_t)i * count + j] = mz_program_row(whole, vertices[i])[vertices[j]];
    }
    return w;
}

double mz_program_value(const mz_simplex_program *program, const double *x) {
    double value = 0;
    for (int i = 0; i < program->n; i++)
        if (x[i] != 0)
            value += x[i] * mz_dot(mz_program_row(program, i), x, program->n);
    return value;
}

double mz_program_product(const mz_simplex_program *program, const double *x, double *z) {
    memset(z, 0, program->n * sizeof *z);
    for (int i = 0; i < program->n; i++)
        if (x[i] != 0)
            mz_add_multiple(z, x[i], mz_program_row(program, i), program->n);
    return mz_dot(x, z, program->n);
}

double mz_program_bound(const mz_simplex_program *program, double bound) {
    const long double lowered = program->shift +
                                program->scale * bound * (bound < 0 ? 1 + 4 * DBL_EPSILON : 1) -
                                program->rounding;
    return program->sign * fmax((double)lowered, -DBL_MAX) + 0.0;
}

double mz_program_noise(const mz_simplex_program *program, double value) {
    return fmax(1e-13, 16 * program->n * DBL_EPSILON) * value;
}

double mz_program_tolerance(const mz_simplex_program *program, double value) {
    if (program->scale == 0)
        return 0;
    const double objective = (double)fabsl(program->shift / program->scale + value);
    return fmax(program->gap * objective, mz_program_noise(program, value));
}

double mz_program_slack(const mz_simplex_program *program, double value) {
    return fmin(mz_program_tolerance(program, value), program->gap * value) / 2;
}

bool mz_gap_is_closed(const mz_matrix *matrix, const double *x, double value, double bound,
                      double gap) {
    const double distance = fabs(value - bound);
    if (distance <= gap * fabs(value) + DBL_TRUE_MIN)
        return true;
    const double magnitude = mz_matrix_magnitude(matrix, x);
    double largest = 0;
    for (size_t k = 0; k < (size_t)matrix->n * matrix->n && largest < 64 * magnitude; k++)
        largest = fmax(largest, fabs(matrix->q[k]));
    return fabs(value) <= 2 * DBL_EPSILON * magnitude &&
           distance <=
               32 * (matrix->n + 4) * DBL_EPSILON * fmax(magnitude, fmin(largest, 64 * magnitude));
}
