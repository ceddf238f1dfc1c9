#include "motzkin.h"

#include <stdlib.h>

const char *mz_version(void) {
    return MZ_VERSION;
}

void mz_string_free(char *text) {
    free(text);
}
