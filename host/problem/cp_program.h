/* A completely positive program: optimise <C, VV'> over V >= 0, subject to <A_i, VV'> = b_i. */
#pragma once

#include "base/error.h"
#include "base/pool.h"

enum { MZ_MAX_CP_ORDER = 10000, MZ_MAX_CP_CONSTRAINTS = 10000 };

/* One entry of the upper triangle, which stands for its mirror image too. Matrix 0 is C. */
typedef struct mz_cp_entry {
    int matrix, row, column;
    double value;
} mz_cp_entry;

/* Every array is malloc'ed. */
struct mz_cp_program {
    int n, m;
    double *b;
    mz_cp_entry *entries; /* entries at one position add up */
    size_t count, capacity;
    double optimum; /* of a generated program, else NaN */
    char *source;
    char *warnings; /* a line for each note on its reading; or null */
    bool failed;    /* for lack of memory */
};

/* With zero sides and no entries, or null. */
mz_cp_program *mz_cp_create(int n, int m);
void mz_cp_add(mz_cp_program *program, int matrix, int row, int column, double value);

/* Orders entries by matrix, row and column, for qsort. */
int mz_cp_compare(const void *a, const void *b);

typedef struct mz_cp_check {
    double objective;
    double residual; /* the largest |<A_i, VV'> - b_i| */
    bool feasible;
} mz_cp_check;

/* Evaluates a factor, stored by columns. It is feasible if each residual, relative to |A_i|, is
 * within 1e-10 of the largest |b_j| / |A_j|, which is the scale that X must have. */
mz_code mz_cp_evaluate(const mz_cp_program *program, const double *v, int columns,
                       mz_cp_check *check, mz_error *error);
