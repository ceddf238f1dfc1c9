#include "stqp/exact/faces.h"

#include "base/ranked.h"
#include "stqp/exact/face_tree.h"

#include <float.h>
#include <unistd.h>

/* A root that is still open bounds its faces by its row, as in the branching test. */
bool mz_face_search_end_pass(mz_face_search *search) {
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
                              fmax(8 * DBL_EPSILON, mz_program_noise(program, value) / 4),
                          isinf(search->ceiling) ? "faces" : "ladder");
    return complete;
}

void mz_face_search_begin_pass(mz_face_search *search, int64_t nodes) {
    search->most_nodes = nodes;
    search->nodes = 0;
    search->next_root = 0;
    search->halted = false;
    pthread_mutex_lock(&search->lock);
    search->joinable = true;
    pthread_mutex_unlock(&search->lock);
}

void mz_face_search_end(mz_face_search *search) {
    if (search->best && search->next_root)
        mz_face_search_end_pass(search);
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

/* If a much better value has turned up, δ may no longer be affordable. The search is then done
 * again, and this says so. */
static bool starts_over(mz_face_search *search) {
    if (!mz_face_search_end_pass(search))
        return false;
    if (mz_best_point_satisfied(search->best) ||
        affordable_pivot(search->best) >= search->least_pivot) {
        search->finished = true;
        return false;
    }
    mz_face_search_restart(search, search->ceiling);
    return true;
}

mz_code mz_face_search_run(mz_face_search *search, int64_t nodes, mz_error *error) {
    do {
        mz_face_search_begin_pass(search, nodes);
        MZ_TRY(mz_search_face_trees(search, search->best->run, error));
        nodes -= search->nodes;
    } while (starts_over(search));
    mz_face_search_begin_pass(search, INT64_MAX);
    return MZ_OK;
}

/* Once one lane has found nothing more to take, no other would. */
mz_code mz_face_search_join(mz_face_search *search, mz_turn *turn, bool *is_last, mz_error *error) {
    *is_last = false;
    pthread_mutex_lock(&search->lock);
    const bool takes_part = *turn->state || search->joinable;
    search->lanes += takes_part && !*turn->state;
    pthread_mutex_unlock(&search->lock);
    if (!takes_part) {
        usleep(50); /* until the others have left */
        return MZ_OK;
    }
    MZ_TRY(mz_take_coroutine_turn(turn, search, error));
    if (!turn->ended)
        return MZ_OK;
    turn->ended = false;
    mz_coroutine_free(*turn->state);
    *turn->state = NULL;
    pthread_mutex_lock(&search->lock);
    search->joinable = false;
    search->lanes--;
    *is_last = search->lanes == 0;
    pthread_mutex_unlock(&search->lock);
    return MZ_OK;
}

mz_code mz_face_search_take_turn(mz_face_search *search, mz_turn *turn, mz_error *error) {
    bool is_last;
    MZ_TRY(mz_face_search_join(search, turn, &is_last, error));
    if (is_last && starts_over(search))
        mz_face_search_begin_pass(search, INT64_MAX);
    const double progress = *turn->state ? mz_face_search_progress(search) : 1;
    turn->report.seconds_left = (turn->spent + turn->watch.seconds) * (1 - progress) / progress;
    return MZ_OK;
}

/* A root's work grows about as the fourth power of its number of candidates, and its first children
 * are its largest. */
double mz_face_search_progress(const mz_face_search *search) {
    const int n = search->best->program->n;
    double left = 0, all = 0;
    for (int place = 0; place < n; place++) {
        const struct mz_face_root *root = search->work + place;
        const double candidates = n - place,
                     weight = candidates * candidates * candidates * candidates;
        const int next = root->next_child, children = root->children;
        const double waiting = next == 0 ? 1 : fmax(0, 1 - (next - 0.5) / MZ_MAX(children, 1));
        all += weight;
        if (!root->closed && next < n)
            left += weight * waiting * waiting;
    }
    return fmax(1 - left / all, DBL_EPSILON);
}

/* All differences are taken from the root's row, so a root must not dwarf its candidates: the
 * roots go by the order of magnitude of their diagonal entries. */
mz_code mz_face_search_init(mz_face_search *search, mz_best_point *best, mz_pool *pool,
                            mz_error *error) {
    const mz_simplex_program *program = best->program;
    const int n = program->n;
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
    search->best = best;
    search->least_pivot = affordable_pivot(best);
    search->ceiling = INFINITY;
    pthread_mutex_init(&search->lock, NULL);
    mz_face_search_begin_pass(search, INT64_MAX);
    for (int i = 0; i < n; i++)
        search->roots[i] = order[i].index;
    return MZ_OK;
}
