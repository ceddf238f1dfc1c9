/* The signals by which people and schedulers end a run. */
#include "cli.h"

#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

static atomic_bool has_answers, interrupted;

/* The first process of a container ignores a signal that has its default action, so it exits. */
static void end_now(int number) {
    drop_draft();
    if (number == SIGINT || number == SIGTERM) {
        signal(number, SIG_DFL);
        raise(number);
    }
    _exit(EXIT_INTERRUPTED);
}

static void on_signal(int number) {
    interrupted = true;
    if (!has_answers)
        end_now(number);
}

/* Ignoring the later ones is a wish, as under nohup. A shell ignores SIGINT for any job with "&".
 */
void end_on_signals(void) {
    static const int WARNINGS[] = {SIGHUP, SIGXCPU, SIGUSR1, SIGUSR2};
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART | SA_NODEFER};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    for (size_t k = 0; k < sizeof WARNINGS / sizeof *WARNINGS; k++) {
        struct sigaction inherited;
        if (sigaction(WARNINGS[k], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
            sigaction(WARNINGS[k], &action, NULL);
    }
}

bool was_interrupted(void) {
    return interrupted;
}

static bool should_stop(void *data) {
    (void)data;
    return interrupted;
}

void stop_on_signals(mz_options *options) {
    has_answers = true;
    mz_options_stop_when(options, should_stop, NULL);
}
