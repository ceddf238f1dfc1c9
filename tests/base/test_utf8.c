#include "base/utf8.h"
#include "support/testing.h"

#include <jansson.h>

TEST(validity_matches_jansson) {
    static const char BYTES[] =
        "a\x7f\x80\x8f\x90\x9f\xa0\xbf\xc0\xc1\xc2\xdf\xe0\xed\xef\xf0\xf4\xf5\xf8\xff";
    enum { KINDS = sizeof BYTES - 1 };
    for (int k = 0; k < KINDS * KINDS * KINDS * KINDS; k++) {
        const char text[] = {BYTES[k % KINDS], BYTES[k / KINDS % KINDS],
                             BYTES[k / KINDS / KINDS % KINDS], BYTES[k / KINDS / KINDS / KINDS]};
        json_t *string = json_stringn(text, sizeof text);
        assert_int_equal(mz_is_utf8(text, sizeof text), string != NULL);
        json_decref(string);
    }
}

RUN_TESTS(CASE(validity_matches_jansson))
