/* Hard completely positive programs with a known optimum, by section 3 of Bomze, Jarre and Rendl,
 * "Quadratic factorization heuristics for copositive programming".
 *
 * G is the strong product of the 5-cycle and an interval graph K. Then S = ω(I + conflicts) - J is
 * copositive, and <S, X> = 0 for a mix X of G's largest cliques. With b = A(X) and C = S + A*(y),
 * X is optimal. Each A_i is orthogonal to X - Z, for a doubly nonnegative Z with <S, Z> < 0, so the
 * semidefinite relaxation falls short. */
#include "base/dense.h"
#include "problem/cp_program.h"
#include "problem/recipe.h"

#include <math.h>

enum { CYCLE = 5 };

typedef struct interval {
    double left, right;
} interval;

typedef struct construction {
    int n, intervals, omega; /* omega is K's clique number */
    interval *spans;
    double *x, *z, *c, *a;
} construction;

static bool covers(interval span, double point) {
    return span.left <= point && point <= span.right;
}

static bool meet(interval a, interval b) {
    return covers(a, b.left) || covers(b, a.left);
}

/* Every largest clique of an interval graph is the set of intervals over some left end. */
static int depth_at(const construction *self, int i) {
    int depth = 0;
    for (int j = 0; j < self->intervals; j++)
        depth += covers(self->spans[j], self->spans[i].left);
    return depth;
}

/* Vertex u is position u % 5 of the cycle, over interval u / 5. */
static int steps_apart(int u, int v) {
    const int apart = (u % CYCLE - v % CYCLE + CYCLE) % CYCLE;
    return MZ_MIN(apart, CYCLE - apart);
}

static bool both_cover(const construction *self, int u, int v, double point) {
    return covers(self->spans[u / CYCLE], point) && covers(self->spans[v / CYCLE], point);
}

/* Adds the five largest cliques of G over `point` to X, with random weights, and sets Z from it. */
static double add_cliques(construction *self, double point, mz_random *random) {
    double total = 0;
    for (int edge = 0; edge < CYCLE; edge++) {
        const double weight = mz_random_real(random);
        total += weight;
        for (int u = 0; u < self->n; u++)
            for (int v = 0; v < self->n; v++) {
                const bool inside = both_cover(self, u, v, point);
                const int apart = steps_apart(u, v);
                if (inside && (u + edge) % CYCLE < 2 && (v + edge) % CYCLE < 2)
                    self->x[u * self->n + v] += weight / (2 * self->omega);
                self->z[u * self->n + v] = inside *
                                           (apart == 0   ? 1.0 / 5
                                            : apart == 1 ? 1.0 / 9
                                                         : 0) /
                                           self->omega;
            }
    }
    return total;
}

static void make_graph(construction *self, mz_random *random) {
    const int n = self->n;
    for (int i = 0; i < self->intervals; i++) {
        const double a = mz_random_real(random), b = mz_random_real(random);
        self->spans[i] = (interval){fmin(a, b), fmax(a, b)};
    }
    for (int i = 0; i < self->intervals; i++)
        self->omega = MZ_MAX(self->omega, depth_at(self, i));
    double total = 0;
    for (int i = 0; i < self->intervals; i++)
        if (depth_at(self, i) == self->omega)
            total += add_cliques(self, self->spans[i].left, random);
    mz_scale(self->x, 1 / total, (size_t)n * n);
    for (int u = 0; u < n; u++)
        for (int v = 0; v < n; v++) {
            const bool adjacent = u != v && steps_apart(u, v) < 2 &&
                                  meet(self->spans[u / CYCLE], self->spans[v / CYCLE]);
            self->c[u * n + v] = adjacent ? -1 : 2 * self->omega - 1;
        }
}

static void add_matrix(mz_cp_program *program, int index, const double *matrix, double sign) {
    for (int i = 0; i < program->n; i++)
        for (int j = i; j < program->n; j++)
            mz_cp_add(program, index, i, j, sign * matrix[i * program->n + j]);
}

/* The entries of A_i, and y, are standard normal. SDPA files maximise, so C is negated. */
static void make_program(construction *self, mz_cp_program *program, mz_random *random) {
    const int n = self->n;
    const size_t entries = (size_t)n * n;
    double *apart = self->z;
    mz_add_multiple(apart, -1, self->x, entries);
    program->optimum = 0;
    for (int k = 0; k < program->m; k++) {
        for (int i = 0; i < n; i++)
            for (int j = i; j < n; j++)
                self->a[i * n + j] = self->a[j * n + i] = mz_random_normal(random);
        mz_add_multiple(self->a, -mz_dot(self->a, apart, entries) / mz_dot(apart, apart, entries),
                        apart, entries);
        const double y = mz_random_normal(random);
        program->b[k] = mz_dot(self->a, self->x, entries);
        program->optimum -= y * program->b[k];
        mz_add_multiple(self->c, y, self->a, entries);
        add_matrix(program, k + 1, self->a, 1);
    }
    add_matrix(program, 0, self->c, -1);
}

mz_code mz_recipe_cp(mz_recipe *recipe, mz_cp_program **made, mz_error *error) {
    const int n = (int)recipe->parameters[0];
    if (recipe->family != MZ_FAMILY_CP || n % CYCLE)
        return mz_fail(error, MZ_ERROR_USAGE, "cp takes N M, with N a multiple of 5");
    construction self = {.n = n, .intervals = n / CYCLE};
    mz_pool pool = {0};
    MZ_ALLOC(&pool, self.spans, self.intervals);
    MZ_ALLOC(&pool, self.x, (size_t)n * n);
    MZ_ALLOC(&pool, self.z, (size_t)n * n);
    MZ_ALLOC(&pool, self.c, (size_t)n * n);
    MZ_ALLOC(&pool, self.a, (size_t)n * n);
    mz_cp_program *program = pool.failed ? NULL : mz_cp_create(n, (int)recipe->parameters[1]);
    if (program) {
        make_graph(&self, &recipe->random);
        make_program(&self, program, &recipe->random);
    }
    mz_pool_free(&pool);
    *made = program && !program->failed ? program : NULL;
    if (*made)
        return MZ_OK;
    mz_cp_free(program);
    return mz_out_of_memory(error);
}
