/* Keeps one GPU supplied with the starts of a stage that is held for it. A request is a turn, and
 * the GPU's time is shared by a scheduler of its own. One thread at a time may use a feed. */
#pragma once

#include "schedule/schedule.h"
#include "schedule/starts.h"

typedef struct mz_feed {
    mz_job *job;
    mz_stage *stage;
    const mz_method *step; /* whose starts it runs; or null for those of the scheduled methods */
    const mz_starts *starts;
    const mz_task *task; /* null if the run ended before it was made */
    int gpu;             /* its ordinal */

    mz_scheduler scheduler;
    int requests[MZ_MAX_METHODS];
    void *states[MZ_MAX_METHODS]; /* of the methods that take turns on a GPU */
    mz_scratch scratch;
    struct mz_open_request *open;
    int running; /* starts */
    bool exhausted;
    bool credited; /* the job knows that this GPU has worked for it */
} mz_feed;

/* The job must be held. Close the feed even if this fails, and only when the engine will advance
 * its requests no more. */
mz_code mz_feed_open(mz_feed *feed, mz_job *job, mz_error *error);

/* Drops the starts of this feed that the engine still has. */
void mz_feed_withdraw(const mz_feed *self, mz_engine *engine);
void mz_feed_close(mz_feed *feed);

/* False once the stage wants nothing more of this GPU. */
bool mz_feed_goes_on(mz_feed *feed);

/* The starts that will probably end the stage, or 0 if no number of them would. */
int mz_feed_starts_needed(const mz_feed *feed);

/* Submits requests until about `share` starts are running. */
mz_code mz_feed_supply(mz_feed *feed, mz_engine *engine, int share, mz_error *error);

/* Advances the engine once, and hands each outcome to the feed that asked for it. */
mz_code mz_feeds_advance(mz_engine *engine, mz_progress *progress, mz_error *error);

/* Gives the feed the whole engine, for as long as it goes on. */
mz_code mz_feed_run(mz_feed *feed, mz_engine *engine, mz_error *error);
