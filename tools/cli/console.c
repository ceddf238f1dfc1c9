/* Notes and the live progress line on standard error. */
#include "cli.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* A log file gets a line now and then, to show that a long run is alive. */
static const double LOG_INTERVAL = 5;

static bool on_terminal, line_showing;
static double last_logged;

void clear_progress(void) {
    if (line_showing)
        fputs("\r\033[K", stderr);
    line_showing = false;
}

static void describe_progress(const mz_event *event, FILE *line) {
    fprintf(line, "%.1f", event->seconds);
    if (isfinite(event->time_limit))
        fprintf(line, " of %g", event->time_limit);
    fputs(" s", line);
    if (!isnan(event->value))
        fprintf(line, "  best %.12g (%s)", event->value, event->message);
    if (!isnan(event->bound))
        fprintf(line, "  bound %.12g", event->bound);
    if (event->starts)
        fprintf(line, "  %" PRId64 " starts", event->starts);
    if (event->nodes)
        fprintf(line, "  %" PRId64 " nodes", event->nodes);
    if (event->proved >= 1e-4)
        fprintf(line, "  proof about %.2g%% done", fmin(99, 100 * event->proved));
}

static void show_progress(const mz_event *event) {
    char text[200] = "";
    FILE *line = fmemopen(text, sizeof text, "w");
    if (!line)
        return;
    describe_progress(event, line);
    fclose(line);
    if (on_terminal) {
        struct winsize window = {0};
        ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
        fprintf(stderr, "\r%.*s\033[K", window.ws_col ? window.ws_col - 1 : 79, text);
        line_showing = true;
    } else if (event->seconds >= last_logged + LOG_INTERVAL) {
        fprintf(stderr, "%s\n", text);
        last_logged = event->seconds;
    }
}

static void on_event(const mz_event *event, void *data) {
    (void)data;
    if (event->kind == MZ_EVENT_PROGRESS) {
        show_progress(event);
        return;
    }
    clear_progress();
    fprintf(stderr, "note: %s\n", event->message);
}

void listen_on_console(mz_options *options) {
    on_terminal = isatty(STDERR_FILENO);
    if (!mz_options_flag(options, "quiet"))
        mz_options_listen(options, on_event, NULL);
}

static void on_note(const mz_event *event, void *data) {
    (void)data;
    if (event->kind == MZ_EVENT_NOTE)
        fprintf(stderr, "%snote: %s\n", on_terminal ? "\r\033[K" : "", event->message);
}

void pass_on_notes(mz_options *options) {
    mz_options_listen(options, on_note, NULL);
}

void note(const mz_options *options, const char *format, ...) {
    char text[2 * MZ_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!mz_options_flag(options, "quiet"))
        on_note(&(mz_event){MZ_EVENT_NOTE, text}, NULL);
}
