#include "support/programs.h"

mz_cp_program *assignment_program(int k) {
    mz_cp_program *program = mz_cp_create(k * k, 2 * k);
    for (int cell = 0; cell < k * k; cell++) {
        const int i = cell / k, j = cell % k;
        mz_cp_add(program, 0, cell, cell, (i + 1) * (j + 1));
        mz_cp_add(program, 1 + i, cell, cell, program->b[i] = 1);
        mz_cp_add(program, 1 + k + j, cell, cell, program->b[k + j] = 1);
    }
    return program;
}

mz_cp_program *stable_set_program(const mz_graph *graph) {
    mz_cp_program *program = mz_cp_create(graph->n, 1 + (int)graph->edges);
    for (int i = 0, constraint = 1; i < graph->n; i++) {
        mz_cp_add(program, 1, i, i, program->b[0] = 1);
        for (int j = i; j < graph->n; j++) {
            mz_cp_add(program, 0, i, j, 1);
            if (mz_graph_adjacent(graph, i, j))
                mz_cp_add(program, ++constraint, i, j, j % 2 ? 0.5 : -3);
        }
    }
    return program;
}

double brute_force_box(const mz_matrix *box) {
    const int n = box->n;
    double best = -INFINITY;
    for (int pattern = 0; pattern < (int)lround(pow(3, n)); pattern++) {
        long double a[SYSTEM_SIZE][SYSTEM_SIZE] = {0};
        for (int i = 0, digits = pattern; i < n; i++, digits /= 3) {
            for (int j = 0; j < n; j++)
                a[i][j] = digits % 3 == 2 ? box->q[i * n + j] : i == j;
            a[i][n] = digits % 3 < 2 ? digits % 3 : box->linear ? -box->linear[i] : 0;
        }
        double x[SYSTEM_SIZE];
        if (!solve_system(a, n))
            continue;
        for (int i = 0; i < n; i++)
            x[i] = fmax(0, fmin(1, (double)a[i][n]));
        best = fmax(best, mz_box_objective(box, x));
    }
    return best;
}
