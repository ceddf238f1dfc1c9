#include "stqp/exact/faces.h"

#include "base/ranked.h"
#include "stqp/exact/face_tree.h"

#include <float.h>

/* A search runs alone for this long, since many are over before a thread could start. */
static const double ALONE_SECONDS = 3e-4;

/* A root that is still open bounds its faces by its row, as in the branching test. */
static bool update_bound(mz_face_search *search) {
    const mz_simplex_program *program = search->best->program;
    const double value = search->best->value;
    double bound = fmin(search->ceiling, value - mz_face_resolution(program, value));
    bool complete = true;
    for (int place = 0; place < program->n; place++) {
        struct mz_face_root *root = search->work + place;
        root->closed |= root->next_child >= program->n && !root->abandoned;
        root->next_child = 0;
        root->abandoned = false;
        complete &= root->closed;
        const double *row = mz_program_row(program, search->roots[place]);
        for (int later = place; later < program->n && !root->closed && bound > search->best->bound;
             later++)
            bound = MZ_MIN(bound, row[search->roots[later]]);
    }
    mz_best_point_tighten(search->best,
                          bound - program->n * search->least_pivot -
                              fmax(8 * DBL_EPSILON, mz_program_noise(program, value) / 4));
    return complete;
}

static mz_code search_until(mz_face_search *search, double until, int64_t last_node, bool *complete,
                            mz_error *error) {
    mz_run *run = search->best->run;
    /* A budget of work must give one answer, and ties would go to the faster thread. */
    const int threads = run->options->starts ? 1 : run->threads;
    mz_face_pass alone = {
        search, threads > 1 ? fmin(until, mz_run_seconds(run) + ALONE_SECONDS) : until, last_node};
    MZ_TRY(mz_search_face_trees(&alone, 0, error));
    *complete = update_bound(search);
    if (*complete || threads == 1 || mz_best_point_done(search->best))
        return MZ_OK;
    mz_face_pass together = {search, until, last_node};
    MZ_TRY(mz_run_threads(threads, mz_search_face_trees, &together, error));
    *complete = update_bound(search);
    return MZ_OK;
}

static double affordable_pivot(const mz_best_point *best) {
    return mz_program_slack(best->program, best->value) / (2 * best->program->n);
}

void mz_face_search_restart(mz_face_search *search, double ceiling) {
    search->ceiling = ceiling;
    search->least_pivot = affordable_pivot(search->best);
    for (int place = 0; place < search->best->program->n; place++)
        search->work[place].closed = false;
}

/* If a much better value turns up, δ may no longer be affordable, and the search is done again. */
mz_code mz_face_search_run(mz_face_search *search, double until, int64_t nodes, mz_error *error) {
    mz_best_point *best = search->best;
    const int64_t last_node =
        nodes > INT64_MAX - best->run->nodes ? INT64_MAX : best->run->nodes + nodes;
    for (;;) {
        bool complete;
        MZ_TRY(search_until(search, until, last_node, &complete, error));
        if (!complete || mz_best_point_done(best) || affordable_pivot(best) >= search->least_pivot)
            return MZ_OK;
        mz_face_search_restart(search, search->ceiling);
    }
}

/* A root's work grows about as the fourth power of its number of candidates. */
double mz_face_search_progress(const mz_face_search *search) {
    const int n = search->best->program->n;
    double done = 0, all = 0;
    bool complete = true;
    for (int place = 0; place < n; place++) {
        all += pow(n - place, 4);
        complete &= search->work[place].closed;
        done += search->work[place].closed ? pow(n - place, 4) : 0;
    }
    return complete ? 1 : fmin(done / all, 0.999);
}

/* All differences are taken from the root's row, so a root must not dwarf its candidates: the
 * roots go by the order of magnitude of their diagonal entries. */
mz_code mz_face_search_init(mz_face_search *search, mz_best_point *best, mz_pool *pool,
                            mz_error *error) {
    const mz_simplex_program *program = best->program;
    const int n = program->n;
    *search =
        (mz_face_search){.best = best, .least_pivot = affordable_pivot(best), .ceiling = INFINITY};
    mz_ranked *order = mz_pool_alloc(pool, n, sizeof *order);
    MZ_ALLOC(pool, search->roots, n);
    MZ_ALLOC(pool, search->diagonal, n);
    MZ_ALLOC(pool, search->work, n);
    if (pool->failed)
        return mz_out_of_memory(error);
    for (int i = 0; i < n; i++) {
        search->diagonal[i] = mz_program_row(program, i)[i];
        order[i] = (mz_ranked){floor(log2(search->diagonal[i]) / 4 + 0.01), i};
    }
    mz_sort_ranked(order, n);
    for (int i = 0; i < n; i++)
        search->roots[i] = order[i].index;
    return MZ_OK;
}
