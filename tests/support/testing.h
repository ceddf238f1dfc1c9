/* cmocka, and what most tests need beside it. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/options.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#define TEST(name) static void name(__attribute__((unused)) void **state)

#define RUN_TESTS(...)                                    \
    int main(void) {                                      \
        const struct CMUnitTest tests[] = {__VA_ARGS__};  \
        return cmocka_run_group_tests(tests, NULL, NULL); \
    }
#define CASE(name) cmocka_unit_test(name)

/* For calls whose last argument is an mz_error *, which this supplies. */
#define OK(function, ...)                                 \
    do {                                                  \
        mz_error ok_error = {0};                          \
        if (function(__VA_ARGS__, &ok_error) != MZ_OK) {  \
            fail_msg(#function ": %s", ok_error.message); \
            abort();                                      \
        }                                                 \
    } while (0)

#define REFUSED(expected, fragment, function, ...)                   \
    do {                                                             \
        mz_error refusal = {0};                                      \
        assert_int_equal(function(__VA_ARGS__, &refusal), expected); \
        assert_contains(refusal.message, fragment);                  \
    } while (0)

#define assert_contains(text, fragment)                  \
    do {                                                 \
        if (!strstr(text, fragment))                     \
            fail_msg("'%s' lacks '%s'", text, fragment); \
    } while (0)

#define assert_near(actual, expected, tolerance)                                  \
    do {                                                                          \
        const double near_actual = (actual), near_expected = (expected);          \
        if (!(fabs(near_actual - near_expected) <= (tolerance)))                  \
            fail_msg(#actual " is %.15g, not %.15g", near_actual, near_expected); \
    } while (0)

/* Options from words such as "starts=5 no-polish". */
MZ_PRINTF(1, 2) mz_options *options_from(const char *format, ...);

MZ_PRINTF(2, 3) mz_graph *generated_graph(int seed, const char *format, ...);

/* A file with these bytes. Its path lasts until the next call. */
const char *temporary_file(const void *bytes, size_t length);

/* Appends each note, and a line break, to a buffer of NOTES_SIZE bytes. */
enum { NOTES_SIZE = 4096 };
void collect_notes(const mz_event *event, void *notes);

/* So many, unless the variable MOTZKIN_TRIALS asks for another number. */
int trials(int usual);

/* A stop function: it lets as many polls pass as the atomic_int says. */
bool count_down(void *polls_left);
