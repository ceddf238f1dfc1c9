/* The table of methods for programs. The problem of each row is an mz_program_part. */
#include "schedule/point.h"
#include "stqp/bound/semidefinite.h"
#include "stqp/bound/simple.h"
#include "stqp/bound/tangent.h"
#include "stqp/exact/kkt.h"
#include "stqp/exact/milp.h"
#include "stqp/motzkin_straus.h"
#include "stqp/part.h"
#include "stqp/state.h"

/* The nodes of the face search that each start of a budget buys. Without one, so many come before
 * any thread is started, and prove most small programs. */
enum { NODES_A_START = 20000 };

static bool is_automatic(const mz_program_part *part) {
    return mz_chooses_its_method(part->options) && !part->points_only;
}

/* ---- Steps ------------------------------------------------------------------------------ */

/* With the variant true, only on the whole program. */
static double automatic_floor(const void *problem, int whole_only) {
    const mz_program_part *part = problem;
    return is_automatic(part) && !(whole_only && part->whole);
}

static mz_code recognise(void *problem, mz_turn *turn, mz_error *error) {
    (void)turn;
    (void)error;
    mz_program_part *part = problem;
    if (mz_is_concave(part->best->program))
        mz_best_point_tighten(part->best, part->best->value, "concave");
    else
        part->is_graph = mz_is_motzkin_straus(part->best->program);
    return MZ_OK;
}

static mz_code prove_by_tangent(void *part, mz_turn *turn, mz_error *error) {
    (void)turn;
    return mz_prove_by_tangent(((mz_program_part *)part)->best, error);
}

static double first_descents_floor(const void *problem, int variant) {
    (void)variant;
    const mz_program_part *part = problem;
    const mz_options *options = part->options;
    const bool comes_first =
        part->points_only || mz_chooses_its_method(options) || mz_is_exact(options->method);
    return !part->whole &&
           (comes_first || (options->starts && options->method != MZ_METHOD_FACTOR));
}

static double matrix_cost(const void *part) {
    const double n = ((const mz_program_part *)part)->best->program->n;
    return n * n;
}

static double first_descents_cost(const void *part) {
    return (double)mz_first_starts(part) * matrix_cost(part);
}

/* A restriction copies the matrix and repeats this step, so it must save a fair part. */
static mz_code bound_by_tangent(void *problem, mz_turn *turn, mz_error *error) {
    (void)turn;
    mz_program_part *part = problem;
    const mz_best_point *best = part->best;
    const int n = best->program->n;
    bool *excluded = mz_pool_alloc(&part->pool, n, sizeof *excluded);
    if (!excluded || !MZ_ALLOC(&part->pool, part->kept, n))
        return mz_out_of_memory(error);
    MZ_TRY(mz_bound_by_tangent(part->best, excluded, error));
    for (int v = 0; v < n; v++)
        if (!excluded[v] || best->x[v] > 0 || v == best->program->least_vertex)
            part->kept[part->kept_count++] = v;
    part->is_restricted = part->kept_count < n - n / 4;
    return MZ_OK;
}

static double named_floor(const void *problem, int method) {
    const mz_program_part *part = problem;
    return part->options->method == method && !part->needs_faces;
}

static mz_code search_by_lp(void *part, mz_turn *turn, mz_error *error) {
    mz_best_point *best = ((mz_program_part *)part)->best;
    return (turn->method->variant == MZ_METHOD_KKT ? mz_kkt_search : mz_milp_search)(best, error);
}

/* With the variant true, it is the step. A budget has no more than that. */
static double faces_floor(const void *problem, int step) {
    const mz_program_part *part = problem;
    return (is_automatic(part) || part->needs_faces) && (step || !part->options->starts);
}

static mz_code attempt_faces(void *problem, mz_turn *turn, mz_error *error) {
    mz_program_part *part = problem;
    const int64_t starts = MZ_MIN(part->options->starts, INT32_MAX);
    const int64_t budget = part->needs_faces ? INT64_MAX : starts * NODES_A_START;
    if (part->needs_faces && part->options->method != MZ_METHOD_FACES)
        mz_run_remark(turn->run, MZ_WARNING,
                      "the entries span too wide a range for GLPK, so the face search "
                      "takes the place of the MILP");
    MZ_TRY(mz_face_search_init(&part->faces, part->best, &part->pool, error));
    return mz_face_search_run(&part->faces, starts ? budget : NODES_A_START, error);
}

/* ---- Scheduled methods ------------------------------------------------------------------ */

static double descents_floor(const void *problem, int variant) {
    (void)variant;
    const mz_program_part *part = problem;
    const mz_options *options = part->options;
    return !options->starts && !part->points_only && !mz_is_exact(options->method) &&
           options->method != MZ_METHOD_FACTOR;
}

static mz_code search_faces(void *part, mz_turn *turn, mz_error *error) {
    return mz_face_search_take_turn(&((mz_program_part *)part)->faces, turn, error);
}

static double ladder_floor(const void *problem, int variant) {
    (void)variant;
    const mz_program_part *part = problem;
    return is_automatic(part) && !part->options->starts && !part->ladder.faces.finished;
}

static mz_code climb(void *problem, mz_turn *turn, mz_error *error) {
    mz_program_part *part = problem;
    pthread_mutex_lock(&part->lock);
    const mz_code code = part->ladder.faces.best
                             ? MZ_OK
                             : mz_ladder_init(&part->ladder, part->best, &part->pool, error);
    pthread_mutex_unlock(&part->lock);
    return code == MZ_OK ? mz_ladder_take_turn(&part->ladder, turn, error) : code;
}

static double dnn_floor(const void *problem, int variant) {
    (void)variant;
    const mz_program_part *part = problem;
    return is_automatic(part) && !part->options->starts &&
           part->best->program->n <= MZ_LARGEST_SPECTRAL_ORDER;
}

static double dnn_cost(const void *part) {
    const int n = ((const mz_program_part *)part)->best->program->n;
    return mz_splitting_beginning_seconds(n) / MZ_WORK_SECONDS;
}

static mz_code relax(void *part, mz_turn *turn, mz_error *error) {
    return mz_take_dnn_turn(((mz_program_part *)part)->best, turn, error);
}

/* ---- The table -------------------------------------------------------------------------- */

// clang-format off
static const mz_method METHODS[] = {
    {"structure", MZ_STEP,  MZ_ONE_CORE,  automatic_floor,       NULL,                recognise, NULL, true},
    {"tangent",   MZ_STEP,  MZ_ALL_CORES, automatic_floor,       NULL,                prove_by_tangent, NULL, true},
    {"descents",  MZ_STEP,  MZ_EACH_CORE, first_descents_floor,  first_descents_cost, MZ_STARTS(MZ_DESCENTS_ON_SIMPLEX, true)},
    {"factor",    MZ_STEP,  MZ_EACH_CORE, mz_named_factor_floor, mz_endless_cost,     MZ_STARTS(MZ_FACTORIZATIONS, true)},
    {"tangent",   MZ_STEP,  MZ_ALL_CORES, automatic_floor,       NULL,                bound_by_tangent, NULL, false},
    {"faces",     MZ_STEP,  MZ_ONE_CORE,  faces_floor,           NULL,                attempt_faces, NULL, true},
    {"kkt",       MZ_STEP,  MZ_ONE_CORE,  named_floor,           NULL,                search_by_lp, NULL, MZ_METHOD_KKT},
    {"milp1",     MZ_STEP,  MZ_ONE_CORE,  named_floor,           NULL,                search_by_lp, NULL, MZ_METHOD_MILP1},
    {"milp2",     MZ_STEP,  MZ_ONE_CORE,  named_floor,           NULL,                search_by_lp, NULL, MZ_METHOD_MILP2},

    {"descents",  MZ_VALUE, MZ_EACH_CORE, descents_floor,        matrix_cost, MZ_STARTS(MZ_DESCENTS_ON_SIMPLEX, false)},
    {"factor",    MZ_VALUE, MZ_EACH_CORE, mz_named_factor_floor, NULL,        MZ_STARTS(MZ_FACTORIZATIONS, false)},
    {"faces",     MZ_BOUND, MZ_EACH_CORE, faces_floor,           NULL,        MZ_BODY(search_faces, false, mz_search_face_trees)},
    {"ladder",    MZ_BOUND, MZ_EACH_CORE, ladder_floor,          matrix_cost, MZ_BODY(climb, 0, mz_search_face_trees)},
    {"dnn",       MZ_BOUND, MZ_ALL_CORES, dnn_floor,             dnn_cost,    relax, mz_release_dnn},
};
// clang-format on

static bool is_done(const void *problem) {
    const mz_program_part *part = problem;
    return part->is_graph || part->is_restricted || part->faces.finished ||
           mz_best_point_satisfied(part->best);
}

static mz_standing standing(const void *part) {
    return mz_standing_of(((const mz_program_part *)part)->best);
}

const mz_table MZ_PROGRAM_METHODS = {METHODS, MZ_COUNT(METHODS), is_done, standing};
