/* The fields of a line, and the numbers in them, as people and spreadsheets write them. */
#pragma once

#include "io/text/input.h"

/* Drops blanks, no-break spaces among them, from both ends. */
mz_span mz_trim(mz_span text);

/* Cuts the next blank-separated word off `line`. False if there is none. */
bool mz_next_word(mz_span *line, mz_span *word);

/* Compares with a lower-case word, in any letter case. */
bool mz_span_is(mz_span span, const char *word);
bool mz_span_starts(mz_span span, const char *prefix);

/* Whether two spans are the same but for their letter case. */
bool mz_spans_alike(mz_span a, mz_span b);

/* Cuts off a sign. True for a minus, which may be typographic, or an en dash in UTF-8 or in a
 * Windows code page. */
bool mz_cut_sign(mz_span *field);

bool mz_field_integer(mz_span field, int64_t *value);

/* A field made safe for a message: short, printable and quoted. */
typedef struct mz_shown {
    char text[48];
} mz_shown;
mz_shown mz_show(mz_span field);

/* Cuts the next word off `line`, or fails, naming `what`. */
mz_code mz_expect_word(const mz_input *input, mz_span *line, const char *what, mz_span *word);

/* Cuts the next word off `line` as an integer from `least` to `most`, or fails, naming `what`. */
mz_code mz_expect_integer(const mz_input *input, mz_span *line, const char *what, int64_t least,
                          int64_t most, int64_t *value);

/* foreign.c: refuses a file that begins as a web page, a MATLAB file or the like, and says which.
 */
mz_code mz_refuse_foreign(mz_input *input, mz_span start);

/* The number in the digits at `*at`, of which it passes over `most` at most. So many bytes must be
 * there. */
static inline unsigned mz_cut_digits(const char **at, int most) {
    unsigned number = 0;
    for (const char *end = *at + most; *at < end && (unsigned)(**at - '0') < 10; ++*at)
        number = 10 * number + (unsigned)(**at - '0');
    return number;
}
