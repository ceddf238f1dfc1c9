/* Titles that people type above a file whose format has no place for one. */
#pragma once

#include "io/text/input.h"

enum { MZ_MOST_TITLES = 20 };

/* If `recognise` knows what stands below a few lines of words, skips those lines with a note. */
mz_code mz_skip_titles(mz_input *input, mz_recogniser *recognise, bool *skipped);

/* Whether `recognise` knows the input as it begins, or once titles are skipped. */
mz_code mz_recognise(mz_input *input, mz_recogniser *recognise, bool *known);
