/* Options as numbers. */
#include "cli.h"

#include <inttypes.h>
#include <stdlib.h>

int64_t get_number(const mz_options *options, const char *name, int64_t fallback) {
    const char *text = mz_options_get(options, name);
    return text ? strtoll(text, NULL, 10) : fallback;
}

mz_code set_number(mz_options *options, const char *name, int64_t value, mz_error *error) {
    char text[24];
    snprintf(text, sizeof text, "%" PRId64, value);
    return mz_options_set(options, name, text, error);
}

const char *get_text(const mz_options *options, const char *name, const char *fallback) {
    const char *text = mz_options_get(options, name);
    return text ? text : fallback;
}
