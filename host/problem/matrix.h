/* A symmetric matrix, and perhaps a linear term. */
#pragma once

#include "base/options.h"
#include "problem/problem.h"

enum {
    MZ_MAX_MATRIX_ORDER = 46340,
    MZ_MAX_WRITTEN_ORDER = 1000 /* beyond this, an entry's double stands for it exactly */
};

/* Numerals as they were written, in plain ASCII, for rational arithmetic. */
typedef struct mz_numerals {
    char *text;       /* each ends with a zero byte; the terms of a sum are joined by + */
    uint32_t *starts; /* by entry: one more than its offset in `text`, or 0 */
} mz_numerals;

/* Every array is malloc'ed. */
struct mz_matrix {
    int n;
    double *q;      /* by rows */
    double *linear; /* or null */

    /* The entries before symmetrising: `written` where it has them, else `asymmetric`, else q. */
    mz_numerals written;
    double *asymmetric;
    bool rounded; /* there is no `written`, and some numeral is not its double */
    char *names;  /* of the n variables, each with its zero byte; or null */
    char *source;
    mz_read_as read_as; /* its text is a constant */
    char *warnings;     /* a line for each note on its reading; or null */
    uint64_t digest_of_q;
    int64_t index; /* in a file of several */
};

/* Takes over the arrays of `draft`, whatever the outcome, and symmetrises with a note. */
mz_code mz_matrix_finish(mz_matrix *draft, const mz_options *options, mz_matrix **matrix,
                         mz_error *error);
void mz_matrix_clear(mz_matrix *matrix);

/* x'Qx + c'x, with twice a double's digits where its terms cancel. */
double mz_matrix_objective(const mz_matrix *matrix, const double *x);

/* x'|Q|x + |c|'x, which the rounding error of x'Qx + c'x in doubles is proportional to. */
double mz_matrix_magnitude(const mz_matrix *matrix, const double *x);

/* x'Qx/2 + c'x, likewise. */
double mz_box_objective(const mz_matrix *matrix, const double *x);
