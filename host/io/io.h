/* Files. text/ is the layer that every reader shares; graph/ and matrix/ have a file for each
 * format, source/ goes through many instances, and result/ writes results. It may use problem/ and
 * base/. Begin at graph/reader.c. */
#pragma once

#include "base/options.h"

#include <string.h>

typedef struct mz_span {
    const char *at, *end;
} mz_span;

static inline size_t mz_span_length(mz_span span) {
    return (size_t)(span.end - span.at);
}

static inline mz_span mz_span_of(const char *text) {
    return (mz_span){text, text + strlen(text)};
}

static inline bool mz_spans_equal(mz_span a, mz_span b) {
    return mz_span_length(a) == mz_span_length(b) &&
           (a.at == a.end || memcmp(a.at, b.at, mz_span_length(a)) == 0);
}
