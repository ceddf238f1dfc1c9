/* A file as one JSON value, by Jansson, which limits the nesting to 2048 levels. */
#pragma once

#include "io/text/input.h"

#include <jansson.h>

/* `what` names it in a refusal. Parsed JSON takes ten or more times the memory of its text.
 *
 * Either of the last two may be null. In `verbatim`, a number that a double might not hold is the
 * string of its digits. So are NaN and Infinity, which Python writes and JSON lacks. */
mz_code mz_input_json(mz_input *input, size_t limit, const char *what, json_t **value,
                      json_t **verbatim);

/* The same for a text that begins below the input's present line. The values must be null before.
 */
mz_code mz_parse_json(mz_input *input, mz_span text, const char *what, json_t **value,
                      json_t **verbatim);
