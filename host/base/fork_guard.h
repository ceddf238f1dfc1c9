/* OpenBLAS's own handler of forks waits for ever if its threads are at work. So each call of it
 * holds the caller's guard, if there is one, and a fork waits for the guard. */
#pragma once

#include "motzkin.h"

/* Both take null. */
void mz_fork_guard_enter(mz_fork_guard *guard);
void mz_fork_guard_leave(mz_fork_guard *guard);
