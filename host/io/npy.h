/* NumPy's .npy files of real numbers, integers or booleans, in one or two dimensions. */
#ifndef MZ_IO_NPY_H
#define MZ_IO_NPY_H

#include "io/input.h"

bool mz_looks_like_npy(mz_span start);

/* A vector has one column. `*values` is malloc'ed, by rows, and the caller's even on failure. */
mz_code mz_read_npy(mz_input *input, double **values, int *rows, int *columns);

#endif
