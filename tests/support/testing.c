#include "support/testing.h"

#include <sys/mman.h>
#include <unistd.h>

#define FORMAT_INTO(text, format)                         \
    do {                                                  \
        va_list arguments;                                \
        va_start(arguments, format);                      \
        vsnprintf(text, sizeof(text), format, arguments); \
        va_end(arguments);                                \
    } while (0)

mz_options *options_from(const char *format, ...) {
    char words[1024], *rest;
    FORMAT_INTO(words, format);
    mz_options *options = mz_options_create();
    assert_non_null(options);
    for (char *name = strtok_r(words, " ", &rest); name; name = strtok_r(NULL, " ", &rest)) {
        char *value = strchr(name, '=');
        if (value)
            *value++ = '\0';
        OK(mz_options_set, options, name, value ? value : "true");
    }
    return options;
}

mz_graph *generated_graph(int seed, const char *format, ...) {
    char recipe[128];
    FORMAT_INTO(recipe, format);
    mz_options *options = options_from("seed=%d", seed);
    mz_graph *graph;
    OK(mz_graph_generate, recipe, options, &graph);
    mz_options_free(options);
    return graph;
}

const char *temporary_file(const void *bytes, size_t length) {
    static char path[32];
    static int descriptor = -1;
    if (descriptor >= 0)
        close(descriptor);
    descriptor = memfd_create("input", 0);
    assert_int_equal(write(descriptor, bytes, length), length);
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    return path;
}

void collect_notes(const mz_event *event, void *notes) {
    const size_t used = strlen(notes);
    if (event->kind == MZ_EVENT_NOTE)
        snprintf((char *)notes + used, NOTES_SIZE - used, "%s\n", event->message);
}

bool count_down(void *polls_left) {
    return atomic_fetch_sub((atomic_int *)polls_left, 1) <= 0;
}

int trials(int usual) {
    const char *asked = getenv("MOTZKIN_TRIALS");
    return asked ? (int)strtol(asked, NULL, 10) : usual;
}
