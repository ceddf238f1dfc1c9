/* Finds the command, sorts its arguments into options and operands, and runs it. */
#include "cli.h"

#include <errno.h>
#include <link.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const command *const COMMANDS[] = {
    &clique_command,   &enumerate_command, &stqp_command,  &copositive_command, &bound_command,
    &cp_command,       &boxqp_command,     &batch_command, &report_command,     &verify_command,
    &generate_command, &convert_command,   &bench_command, &selftest_command,   NULL};

__attribute__((format(printf, 2, 3))) static int misuse(const command *chosen, const char *format,
                                                        ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("motzkin: ", stderr);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fprintf(stderr, "\nTry 'motzkin %s%s--help'.\n", chosen ? chosen->name : "", chosen ? " " : "");
    return EXIT_USAGE;
}

/* Among the options of a command, or with a null name, of all. */
static bool find_option(const char *command_name, const char *name, mz_option_info *info) {
    for (int i = 0; mz_option_describe(command_name, i, info); i++)
        if (strcmp(info->name, name) == 0)
            return true;
    return false;
}

static int misuse_with(const command *chosen, const char *fault, const char *dashes,
                       const suggestion *best) {
    return *best->word ? misuse(chosen, "%s; did you mean '%s%s'?", fault, dashes, best->word)
                       : misuse(chosen, "%s", fault);
}

/* The words that people bring from other programs, and what we call the same. */
static void consider_synonyms(suggestion *best, const char *name, bool is_option) {
    static const struct {
        const char *word, *command, *option;
    } SYNONYMS[] = {
        {"mis", "clique --complement", "complement"},
        {"independent", "clique --complement", "complement"},
        {"independent-set", "clique --complement", "complement"},
        {"stable-set", "clique --complement", "complement"},
        {"mwis", "clique --complement --weighted", "complement --weighted"},
        {"cover", "clique --cover", "cover"},
        {"vertex-cover", "clique --cover", "cover"},
        {"mvc", "clique --cover", "cover"},
    };
    for (size_t k = 0; k < sizeof SYNONYMS / sizeof *SYNONYMS; k++)
        if (strcmp(name, SYNONYMS[k].word) == 0)
            snprintf(best->word, sizeof best->word, "%s",
                     is_option ? SYNONYMS[k].option : SYNONYMS[k].command);
}

static int refuse_option(const command *chosen, const char *dashes, const char *name) {
    mz_option_info info;
    char fault[128];
    if (dashes[1] && find_option(NULL, name, &info))
        return misuse(chosen, "--%s does not apply to %s", name, chosen->name);
    suggestion best = {name};
    for (int i = 0; mz_option_describe(chosen->name, i, &info); i++)
        consider_word(&best, info.name, strlen(info.name));
    if (find_option(chosen->name, "complement", &info))
        consider_synonyms(&best, name, /*is_option=*/true);
    snprintf(fault, sizeof fault, "there is no option %s%.80s", dashes, name);
    return misuse_with(chosen, fault, "--", &best);
}

/* The library would list the choices of all commands. */
static int set_option(const command *chosen, mz_options *options, const mz_option_info *info,
                      const char *value) {
    mz_error error;
    if (mz_options_set(options, info->name, value, &error) == MZ_OK)
        return EXIT_RESULT;
    if (error.code != MZ_ERROR_USAGE)
        return report_failure(&error);
    suggestion best = {value};
    for (const char *choice = info->choices; *choice; choice += strspn(choice, "|")) {
        consider_word(&best, choice, strcspn(choice, "|"));
        choice += strcspn(choice, "|");
    }
    if (*info->choices)
        describe_failure(&error, error.code, "--%s takes %s, not '%s'", info->name, info->choices,
                         value);
    return misuse_with(chosen, error.message, "", &best);
}

static int check_operands(const command *chosen, const invocation *call) {
    if (call->count < chosen->least_operands)
        return misuse(chosen, "%s needs %s", chosen->name, chosen->operands);
    if (call->count <= chosen->most_operands)
        return EXIT_RESULT;
    for (int k = 0; k < call->count; k++)
        if (call->operands[k][0] == '-' && call->operands[k][1] >= 'a')
            return refuse_option(chosen, "-", call->operands[k] + 1);
    return misuse(chosen, "%s does not expect '%s'", chosen->name,
                  call->operands[chosen->most_operands]);
}

/* Moves the operands to the front of `words`. */
static int parse(const command *chosen, char **words, invocation *call) {
    mz_error error;
    bool options_over = false;
    call->operands = words;
    for (; *words; words++) {
        char *name = *words + 2;
        if (options_over || strncmp(*words, "--", 2) != 0) {
            call->operands[call->count++] = *words;
            continue;
        }
        options_over = !*name;
        if (options_over)
            continue;
        char *value = strchr(name, '=');
        if (value)
            *value++ = '\0';
        mz_option_info info;
        if (!find_option(chosen->name, name, &info))
            return refuse_option(chosen, "--", name);
        if (!value && info.placeholder && !(value = *++words))
            return misuse(chosen, "--%s needs a value", name);
        const int code = set_option(chosen, call->options, &info, value ? value : "true");
        if (code != EXIT_RESULT)
            return code;
    }
    if (mz_options_check(call->options, chosen->name, &error) != MZ_OK)
        return misuse(chosen, "%s", error.message);
    return check_operands(chosen, call);
}

static bool mentions(char **words, const char *flag) {
    for (; *words && strcmp(*words, "--") != 0; words++)
        if (strcmp(*words, flag) == 0)
            return true;
    return false;
}

static const command *find_command(const char *name) {
    const command *const *entry = COMMANDS;
    while (*entry && (!name || strcmp((*entry)->name, name) != 0))
        entry++;
    return *entry;
}

static int refuse_command(const char *name) {
    char fault[128];
    suggestion best = {name};
    for (const command *const *entry = COMMANDS; *entry; entry++)
        consider_word(&best, (*entry)->name, strlen((*entry)->name));
    consider_synonyms(&best, name, /*is_option=*/false);
    snprintf(fault, sizeof fault, "there is no command '%.80s'", name);
    return misuse_with(NULL, fault, "", &best);
}

static int dispatch(char **words) {
    if (!*words) {
        print_overview(stderr, COMMANDS);
        return EXIT_USAGE;
    }
    const bool help_first = strcmp(*words, "help") == 0;
    const command *chosen = find_command(words[help_first]);
    if (help_first || mentions(words, "--help") || mentions(words, "-h")) {
        if (chosen)
            print_help(chosen);
        else if (help_first && mentions(words, "man"))
            print_manual(COMMANDS);
        else
            print_overview(stdout, COMMANDS);
        return EXIT_RESULT;
    }
    if (mentions(words, "--version")) {
        printf("motzkin %s\n", mz_version());
        return EXIT_RESULT;
    }
    if (!chosen)
        return refuse_command(*words);

    invocation call = {.options = mz_options_create()};
    if (!call.options)
        return report_failure(&NO_MEMORY);
    int code = parse(chosen, words + 1, &call);
    if (code == EXIT_RESULT)
        code = empty_trace(call.options);
    if (code == EXIT_RESULT) {
        listen_on_console(call.options);
        code = chosen->opens_output ? chosen->run(&call) : run_into_file(chosen, &call);
    }
    mz_options_free(call.options);
    return code;
}

/* Jansson's parser mistakes a lack of memory for bad text, so it never sees one. */
static void *allocate_or_exit(size_t size) {
    return or_exit(malloc(size));
}

static int is_cuda_module(struct dl_phdr_info *library, size_t size, void *data) {
    (void)size;
    (void)data;
    return strstr(library->dlpi_name, "libmotzkin-cuda") != NULL;
}

/* exit() would wait for a GPU that is still being opened. */
static int leave(int code) {
    if (!dl_iterate_phdr(is_cuda_module, NULL))
        return code;
    drop_draft();
    fflush(NULL);
    _exit(code);
}

int main(int argc, char **argv) {
    /* A closed pipe or a file at its size limit is then a failed write, which we report. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    end_on_signals();
    atexit(drop_draft); /* a failure under MPI ends the process from within the command */
    json_set_alloc_funcs(allocate_or_exit, free);
    const int code = dispatch(argv + (argc > 0));
    if ((fflush(stdout) == 0 && !ferror(stdout)) || code == EXIT_FAILED)
        return leave(code);
    const char *cause = strerror(errno);
    if (!reader_has_left())
        fprintf(stderr, "motzkin: cannot write the output: %s\n", cause);
    return EXIT_FAILED;
}
