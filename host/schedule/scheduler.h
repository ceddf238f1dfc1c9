/* Decides which method runs next. It knows no method by name, no graph or matrix, and no clock: it
 * is told what each turn cost and what it came to.
 *
 * The methods that seek values and those that seek bounds are two groups, and the first has more
 * while better values are recent. Within a group, each method has its floor, and more for what it
 * lately gained for its work. A method that says that it can finish the proof in the time left
 * takes over, once the others have had a head start. Turns follow the shares as in fair queueing.
 */
#pragma once

#include "base/base.h"

typedef enum mz_aim {
    MZ_STEP, /* sets the problem up, or spends a fixed budget; it is not scheduled by shares */
    MZ_VALUE,
    MZ_BOUND,
    MZ_AIMS
} mz_aim;

/* The three degrees of trust. A favourite has most of the time beside a few usual methods. A long
 * shot costs too little to notice, and still ends within a run if it needs a hundredth of it. */
#define MZ_FAVOURITE 4.0
#define MZ_USUAL 1.0
#define MZ_LONG_SHOT (1.0 / 16)

/* In seconds. It is about what a thread takes to start, and thirty times what a choice costs. */
#define MZ_SHORTEST_TURN 1e-4

/* A problem as one to maximise. */
typedef struct mz_standing {
    double value, bound;
    double lean;     /* how much more the user wants a bound than a value */
    bool must_prove; /* so that a proof that is begun in vain costs nothing */
} mz_standing;

/* What a turn came to. NaN where the method has nothing to say. */
typedef struct mz_report {
    double level;        /* the best value of this turn, or the method's own bound */
    int matches;         /* the times that it came to that value anew */
    double seconds_left; /* of processor time, until it would have finished the proof */
} mz_report;

/* A method as it stands at one choice. */
typedef struct mz_bid {
    mz_aim aim;
    double floor; /* 0 leaves it out */
    double cost;  /* the seconds of its shortest turn */
    bool busy;    /* it cannot take another turn now */
    bool blocked; /* it cannot either, and if it is due then no other may */
} mz_bid;

typedef struct mz_account {
    double credit; /* the seconds that its share has earned it, less those that it has had */
    double seconds, seconds_at_gain;
    double recent_gain, recent_seconds;
    double level, seconds_left; /* as last reported */
    int matches;                /* of that level */
} mz_account;

enum { MZ_MAX_ACCOUNTS = 32 };

typedef struct mz_scheduler {
    int count, threads;
    double seconds;      /* of all methods */
    double value;        /* the best that it has heard of */
    mz_account searches; /* as one, whose gain is a better value */
    mz_account accounts[MZ_MAX_ACCOUNTS];
} mz_scheduler;

void mz_scheduler_init(mz_scheduler *scheduler, int count, int threads);

/* The method that is due, which is charged `*planned` seconds at once; or -1. `horizon` is the
 * processor time that is left. */
int mz_scheduler_choose(mz_scheduler *scheduler, const mz_bid *bids, mz_standing standing,
                        double horizon, double *planned);

typedef struct mz_outturn {
    int method;
    mz_aim aim;
    double seconds; /* that it took */
    double overrun; /* that it is charged beyond the plan */
    mz_report report;
    mz_standing before, after;
} mz_outturn;

void mz_scheduler_record(mz_scheduler *scheduler, const mz_outturn *turn);

/* The seconds that others may have before a proof that needs so many takes over. */
double mz_head_start(double proof_seconds);
