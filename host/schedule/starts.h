/* Methods that consist of independent starts, such as descents, walks and factorizations. They say
 * what to ask of an engine and what to do with its outcomes, and so run on a core or on a GPU. */
#pragma once

#include "schedule/method.h"

/* Memory that one device keeps for taking outcomes. It is zeroed at first. */
typedef struct mz_scratch {
    void *data;
    mz_pool pool;
} mz_scratch;

/* A request that is to be planned. */
typedef struct mz_order {
    int variant; /* of the row */
    int count;   /* the starts that suit the engine */
    int number;  /* of the requests that the row has had on this engine */
    bool on_gpu;
} mz_order;

typedef struct mz_starts {
    /* Makes the task when it is first needed; all rows of a table have the same on a GPU. It is
     * null if the run ended first. */
    mz_code (*task)(void *problem, mz_order order, const mz_task **task, mz_error *error);
    /* With no starts in it if there are no more. */
    mz_request (*plan)(void *problem, mz_order order);
    /* Adds to the report. Fails with MZ_ERROR_REFUTED if the outcome does not hold. */
    mz_code (*take)(void *problem, const mz_outcome *outcome, mz_scratch *scratch,
                    mz_report *report, mz_error *error);
    /* Whether the start of this number could still change the result. */
    bool (*wants)(void *problem, uint64_t start);
    /* How many more will probably end the search; 0 if no number would. It may be null. */
    int (*needed)(void *problem);
} mz_starts;

/* The end of such a row, from `take_turn` on. */
#define MZ_STARTS(starts, variant) mz_take_starts, mz_release_starts, variant, &(starts)

mz_code mz_take_starts(void *problem, mz_turn *turn, mz_error *error);
void mz_release_starts(void *state);

/* A request for the next `count` starts, or for those that are left before `end`, unless that is 0.
 */
mz_request mz_claim_starts(_Atomic int64_t *next, int count, int64_t end,
                           const mz_options *options);

/* The descents that the option "method" asks for, and their names. */
mz_form mz_form_for(const mz_options *options);
const char *mz_form_name(mz_form form);

/* Counts the starts that an outcome finishes, and has the method take it. */
mz_code mz_take_outcome(mz_turn *turn, const mz_engine *engine, const mz_outcome *outcome,
                        mz_scratch *scratch, mz_error *error);

/* Passes on a failure. One that refutes an answer becomes the fault of the device. */
mz_code mz_blame_device(const mz_engine *engine, const mz_error *cause, mz_error *error);

/* Notes in a report that a search has come to a value. */
static inline void mz_report_value(mz_report *report, double value) {
    if (!(value <= report->level)) {
        report->level = value;
        report->matches = 0;
    }
    report->matches += value == report->level;
}
