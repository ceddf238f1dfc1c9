/* Random standard quadratic programs. */
#include "problem/matrix.h"
#include "problem/recipe.h"

#include <math.h>
#include <stdlib.h>

/* Six decimals keep the file short, and make it the very matrix that was generated. */
static double rounded(double value) {
    return round(value * 1e6) / 1e6;
}

/* Nowak's distribution: `density` of the edges of the simplex are convex. */
static void fill_nowak(double *q, size_t n, double density, mz_random *random) {
    for (size_t i = 0; i < n; i++)
        q[i * n + i] = rounded(2 * mz_random_real(random));
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++) {
            const double height = 10 * mz_random_real(random);
            const double sign = mz_random_real(random) < density ? -1 : 1;
            q[i * n + j] = q[j * n + i] =
                rounded((q[i * n + i] + q[j * n + j]) / 2 + sign * height);
        }
}

mz_code mz_recipe_matrix(mz_recipe *recipe, mz_matrix **matrix, mz_error *error) {
    if (recipe->family != MZ_FAMILY_NOWAK)
        return mz_fail(error, MZ_ERROR_USAGE, "that family is not one of matrices");
    const size_t n = (size_t)recipe->parameters[0];
    mz_matrix draft = {.n = (int)n, .q = malloc(n * n * sizeof *draft.q)};
    if (draft.q)
        fill_nowak(draft.q, n, recipe->parameters[1], &recipe->random);
    return mz_matrix_finish(&draft, NULL, matrix, error);
}
