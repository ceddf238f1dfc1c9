/* The one wrapper around CaDiCaL. It never aborts, never prints, and keeps the time limit.
 *
 * Variables count from 1, and -v is the negation of v. A solver that runs out of memory is broken:
 * every call then does nothing, and solves answer MZ_SAT_UNKNOWN. */
#pragma once

#include "base/run.h"

typedef struct mz_sat mz_sat;

typedef enum mz_sat_answer { MZ_SAT_UNKNOWN, MZ_SATISFIABLE, MZ_UNSATISFIABLE } mz_sat_answer;

/* Null if memory is short, or this build leaves CaDiCaL out. It takes about `bytes` at most. */
mz_sat *mz_sat_create(mz_run *run, size_t bytes);
void mz_sat_free(mz_sat *sat);
bool mz_sat_is_broken(const mz_sat *sat);

/* Adds clauses, each of which ends in a 0. */
void mz_sat_add(mz_sat *sat, const int *literals, size_t count);

/* Gives up after `conflicts`, or when the run is over. */
mz_sat_answer mz_sat_solve(mz_sat *sat, const int *assumptions, int count, int conflicts);

/* After MZ_SATISFIABLE: lists the true variables up to `last`, less one each, and counts them. */
int mz_sat_model(mz_sat *sat, int last, int *indices);

/* After MZ_UNSATISFIABLE: keeps those of the assumptions that had a part, and counts them. */
int mz_sat_core(mz_sat *sat, int *assumptions, int count);
