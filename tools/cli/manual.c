/* The manual page, in roff, from the tables that --help uses. */
#include "cli.h"

#include <string.h>

static void put_line(const char *before, const char *text) {
    printf("%s\\&", before);
    for (; *text; text++)
        if (*text == '\n')
            fputs("\n\\&", stdout);
        else
            printf(*text == '-' ? "\\%c" : "%c", *text);
    putchar('\n');
}

static bool has_option(const command *subject, const char *name) {
    mz_option_info info;
    for (int k = 0; mz_option_describe(subject->name, k, &info); k++)
        if (strcmp(info.name, name) == 0)
            return true;
    return false;
}

static void put_option(const mz_option_info *info, const command *const *commands) {
    char head[96];
    snprintf(head, sizeof head, "--%s %s", info->name, info->placeholder ? info->placeholder : "");
    put_line(".TP\n.B ", head);
    put_line("", info->help);
    if (*info->choices)
        put_line(".br\nOne of:", "");
    for (const char *c = info->choices; *c; c++)
        printf(*c == '|' ? ", " : c[1] ? "%c" : "%c\n", *c);
    if (info->fallback)
        put_line(".br\nDefault: ", info->fallback);
    fputs(".br\nFor:", stdout);
    for (; *commands; commands++)
        if (has_option(*commands, info->name))
            printf(" %s", (*commands)->name);
    putchar('\n');
}

void print_manual(const command *const *commands) {
    printf(".TH MOTZKIN 1 \"\" \"Motzkin %s\"\n.ad l\n.nh\n", mz_version());
    put_line(".SH NAME\nmotzkin \\- ", "maximum cliques and standard quadratic programs");
    put_line(".SH SYNOPSIS\n.B motzkin\n", "COMMAND [OPTION...] OPERAND...\n");
    puts(".SH COMMANDS");
    for (const command *const *each = commands; *each; each++) {
        printf(".SS %s %s\n", (*each)->name, (*each)->operands);
        put_line(".nf\n", (*each)->details);
        puts(".fi");
    }
    puts(".SH OPTIONS");
    mz_option_info info;
    for (int k = 0; mz_option_describe(NULL, k, &info); k++)
        put_option(&info, commands);
    put_line(".SH EXIT STATUS\n",
             "0: a result. 1: a failure. 2: wrong usage or unreadable input. 130: interrupted.");
}
