#pragma once

#include "io/text/input.h"

/* Reads the matrix at an open input, and the linear term that the option "linear" names. */
mz_code mz_read_matrix(mz_input *input, mz_matrix **matrix);

/* boxqp.c: likewise, a box QP. */
mz_code mz_read_boxqp(mz_input *input, mz_matrix **matrix);
