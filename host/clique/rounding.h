/* From a clique that is the best by rounded weights to one that is the best by the given ones. */
#pragma once

#include "clique/incumbent.h"

/* For an incumbent whose bound meets its value. It may get another clique. If that is `*proved`
 * within the seconds, its bound meets its value again. */
mz_code mz_settle_rounding(mz_incumbent *incumbent, double seconds, bool *proved, mz_error *error);
