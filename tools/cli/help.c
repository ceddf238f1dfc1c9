/* Help, made from the commands and the library's table of options. */
#include "cli.h"

#include <string.h>

enum { WIDTH = 80, INDENT = 26 };

void print_overview(FILE *file, const command *const *commands) {
    fputs("Maximum cliques and standard quadratic programs, on GPUs and CPUs.\n\n"
          "usage: motzkin COMMAND [ARGUMENTS] [OPTIONS]\n\n",
          file);
    for (; *commands; commands++)
        fprintf(file, "  %-12s%s\n", (*commands)->name, (*commands)->summary);
    fputs("\n'motzkin COMMAND --help' lists the options. A file named - is standard input.\n"
          "Exit codes: 0 a result, 1 a failure, 2 wrong usage or bad input, 130 interrupted.\n",
          file);
}

/* Breaks lines after a blank or a bar. */
static void print_wrapped(const char *text, int column) {
    if (column >= INDENT) {
        putchar('\n');
        column = 0;
    }
    while (*text) {
        int length = (int)strlen(text);
        if (length > WIDTH - INDENT)
            for (length = WIDTH - INDENT; length > 1 && !strchr(" |", text[length - 1]);)
                length--;
        printf("%*s%.*s\n", INDENT - column, "", length - (text[length - 1] == ' '), text);
        text += length;
        column = 0;
    }
}

static void print_option(const mz_option_info *info) {
    char text[512];
    int length = snprintf(text, sizeof text, "%s%s%s", info->help, *info->choices ? ": " : "",
                          info->choices);
    if (info->fallback && strcmp(info->fallback, "-") != 0)
        snprintf(text + length, sizeof text - length, " (default: %s)", info->fallback);
    print_wrapped(text,
                  printf("  --%s %s", info->name, info->placeholder ? info->placeholder : ""));
}

static void print_options(const command *subject, const char *title, bool common) {
    mz_option_info info;
    for (int i = 0; mz_option_describe(subject->name, i, &info); i++) {
        char spaced[64];
        snprintf(spaced, sizeof spaced, " %s ", info.name);
        if ((strstr(subject->common, spaced) != NULL) != common)
            continue;
        fputs(title, stdout);
        title = "";
        print_option(&info);
    }
}

void print_help(const command *subject) {
    printf("usage: motzkin %s %s%s[OPTIONS]\n\n%s\n\nexamples:\n", subject->name, subject->operands,
           *subject->operands ? " " : "", subject->details);
    for (const char *line = subject->examples; *line; line = strchr(line, '\n') + 1)
        printf("  motzkin %s %.*s\n", subject->name, (int)strcspn(line, "\n"), line);
    print_options(subject, "\ncommon options:\n", true);
    print_options(subject, "\nother options:\n", false);
}
