/* A standard quadratic program in the one form that all methods take: min x'Wx on the simplex.
 *
 * There c'x = x'(ce' + ec')x/2 and x'ee'x = 1, so the linear term and any shift fold into the
 * matrix. W is shifted until its least entry is 0, and scaled until its least diagonal entry is 1.
 * So every sum in x'Wx is free of cancellation, the optimum lies in [0, 1], and no tolerance
 * depends on the units of the input. */
#pragma once

#include "problem/matrix.h"

/* Larger entries are lowered to this, which keeps every lower bound valid. */
#define MZ_LARGEST_ENTRY 0x1p60

typedef struct mz_simplex_program {
    int n;
    const double *w;
    int least_vertex; /* of the least diagonal entry */
    /* The objective is sign * (shift + scale * x'Wx). If the least entry of all is on the diagonal,
     * that vertex is optimal, and it is the largest entry that is scaled to 1. */
    bool trivial;
    double sign;
    long double shift, scale;
    long double rounding; /* a bound on the error in the objective from forming W */
    double gap;
} mz_simplex_program;

mz_code mz_simplex_program_of(const mz_matrix *matrix, bool maximize, double gap,
                              mz_simplex_program *program, mz_pool *pool, mz_error *error);

/* The same program on the `count` vertices listed, which include the least. False if memory is
 * short. */
bool mz_restrict_program(const mz_simplex_program *whole, const int *vertices, int count,
                         mz_simplex_program *part, mz_pool *pool);

static inline const double *mz_program_row(const mz_simplex_program *program, int i) {
    return program->w + (size_t)i * program->n;
}

/* How much the form curves along the edge from i to j. Where it is not positive, some optimum
 * does without one of the two. */
static inline double mz_edge_curvature(const mz_simplex_program *program, int i, int j) {
    const double *row = mz_program_row(program, i);
    return (row[i] - row[j]) + (mz_program_row(program, j)[j] - row[j]);
}

/* Entry (i, j) of the matrix to minimise, in the input's units. */
long double mz_folded_entry(const mz_matrix *matrix, double sign, int i, int j);

double mz_program_value(const mz_simplex_program *program, const double *x);

/* Sets z = Wx, and returns x'Wx. */
double mz_program_product(const mz_simplex_program *program, const double *x, double *z);

/* A lower bound on x'Wx as a bound on the objective, rounded outwards. */
double mz_program_bound(const mz_simplex_program *program, double bound);

/* The least distance from `value` that searches in doubles can resolve, in the units of W. */
double mz_program_noise(const mz_simplex_program *program, double value);

/* The distance at which those searches end: the gap, relative to the objective, or else the noise.
 * Whether that proves the value is for mz_gap_is_closed to say. */
double mz_program_tolerance(const mz_simplex_program *program, double value);

/* The distance that searches aim for. It is well within the tolerance, and does not grow when a
 * constant is added to the objective. */
double mz_program_slack(const mz_simplex_program *program, double value);

/* The meaning of `optimal`. The distance from the value at x to a bound is within `gap` of the
 * value; or the value is 0 as far as doubles can tell, and the distance within the error of summing
 * it. */
bool mz_gap_is_closed(const mz_matrix *matrix, const double *x, double value, double bound,
                      double gap);
