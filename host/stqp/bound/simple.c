#include "stqp/bound/simple.h"

#include <float.h>

double mz_simple_bound(const mz_simplex_program *program) {
    if (program->trivial)
        return 0;
    long double sum = 0;
    for (int i = 0; i < program->n; i++)
        sum += 1.0L / mz_program_row(program, i)[i];
    return (double)((1 - 2 * DBL_EPSILON - program->n * LDBL_EPSILON) / sum);
}

bool mz_is_concave(const mz_simplex_program *program) {
    for (int i = 0; i < program->n; i++)
        for (int j = 0; j < i; j++)
            if (mz_edge_curvature(program, i, j) > 0)
                return false;
    return true;
}
