/* The table of methods for box QPs. */
#include "factor/box_bound.h"
#include "relax/splitting.h"
#include "schedule/point.h"

/* In seconds an iteration. A budget has no time limit that would end a slower bound. */
static const double SLOWEST_IN_BUDGET = 0.1;

enum { SCHEDULED, STEP };

static const mz_options *options_of(const void *box) {
    return ((const mz_box *)box)->best.run->options;
}

static double iteration_seconds(const void *box) {
    return mz_splitting_iteration_seconds(((const mz_box *)box)->matrix->n);
}

static double local_floor(const void *box, int kind) {
    return !mz_box_only_factorizes(options_of(box)) && (kind == STEP || !options_of(box)->starts);
}

static double first_starts_cost(const void *box) {
    const double n = ((const mz_box *)box)->matrix->n;
    return (double)MZ_MAX(options_of(box)->starts, MZ_FIRST_STARTS) * n * n;
}

static mz_code search_locally(void *box, mz_turn *turn, mz_error *error) {
    const int64_t budget = options_of(box)->starts;
    const int64_t first_starts = budget ? budget : MZ_FIRST_STARTS;
    return mz_box_search_locally(box, turn->method->aim == MZ_STEP ? first_starts : INT64_MAX, turn,
                                 error);
}

/* Local search is much the quicker to find the optimum. */
static double factor_floor(const void *box, int kind) {
    return (options_of(box)->starts != 0) == (kind == STEP) ? MZ_LONG_SHOT : 0;
}

static double bound_floor(const void *box, int kind) {
    const mz_options *options = options_of(box);
    if (mz_box_only_factorizes(options) ||
        ((const mz_box *)box)->matrix->n >= MZ_LARGEST_SPECTRAL_ORDER)
        return 0;
    return options->starts ? kind == STEP && iteration_seconds(box) <= SLOWEST_IN_BUDGET
                           : kind == SCHEDULED;
}

static double bound_cost(const void *box) {
    return iteration_seconds(box) / MZ_WORK_SECONDS;
}

/* Under a budget the bound comes last, so that it cannot change which start wins. */
static mz_code bound(void *problem, mz_turn *turn, mz_error *error) {
    mz_box *box = problem;
    box->bounded = true;
    MZ_TRY(mz_factor_search_need_blas(&box->factors, error));
    const double before = box->best.bound;
    MZ_TRY(mz_take_coroutine_turn(turn, box, error));
    if (box->best.bound > before)
        turn->report.level = -box->best.bound;
    return MZ_OK;
}

// clang-format off
static const mz_method METHODS[] = {
    {"local",        MZ_STEP,  MZ_EACH_CORE, local_floor,  first_starts_cost, search_locally, NULL, STEP},
    {"factor",       MZ_STEP,  MZ_EACH_CORE, factor_floor, mz_endless_cost,   MZ_STARTS(MZ_FACTORIZATIONS, STEP)},
    {"semidefinite", MZ_STEP,  MZ_ONE_CORE,  bound_floor,  NULL,              MZ_BODY(bound, STEP, mz_box_semidefinite_bound)},
    {"local",        MZ_VALUE, MZ_EACH_CORE, local_floor,  NULL,              search_locally, NULL, SCHEDULED},
    {"factor",       MZ_VALUE, MZ_EACH_CORE, factor_floor, bound_cost,        MZ_STARTS(MZ_FACTORIZATIONS, SCHEDULED)},
    {"semidefinite", MZ_BOUND, MZ_ONE_CORE,  bound_floor,  bound_cost,        MZ_BODY(bound, SCHEDULED, mz_box_semidefinite_bound)},
};
// clang-format on

static bool is_done(const void *box) {
    return mz_best_point_satisfied(&((const mz_box *)box)->best);
}

static mz_standing standing(const void *box) {
    return mz_standing_of(&((const mz_box *)box)->best);
}

const mz_table MZ_BOX_METHODS = {METHODS, MZ_COUNT(METHODS), is_done, standing};
