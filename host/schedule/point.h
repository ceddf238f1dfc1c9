/* What the tables of problems with a best point share. The scheduler maximises, and they minimise.
 */
#pragma once

#include "problem/best_point.h"
#include "schedule/starts.h"

#include <math.h>

/* So many starts nearly always find the optimum, from which the bounds then set out. */
enum { MZ_FIRST_STARTS = 32 };

/* Good points come far sooner than proofs, so the bound is what is wanted, short of a target. */
static inline mz_standing mz_standing_of(const mz_best_point *best) {
    return (mz_standing){.value = -best->value,
                         .bound = -best->bound,
                         .lean = isinf(best->target) ? MZ_FAVOURITE : MZ_USUAL,
                         .must_prove = best->run->options->prove};
}

/* Notes that a search has come to a point. Within rounding of the best, it counts as that. */
static inline void mz_report_point(mz_report *report, const mz_best_point *best, double value) {
    const double least = best->value;
    mz_report_value(report, value - least <= mz_best_point_slack(best, least) ? -least : -value);
}
