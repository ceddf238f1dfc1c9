/* The rows as CSV or TSV. */
#include "report.h"

#include <string.h>

/* A spreadsheet would run what begins like a formula; an apostrophe keeps it text. */
static void put_text(const char *text, FILE *file) {
    const char *start = text + strspn(text, " ");
    fputs(*start && strchr("=+-@\t\r", *start) ? "\"'" : "\"", file);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', file);
        fputc(*text, file);
    }
    fputc('"', file);
}

static void end_cell(const table *self, const column *which) {
    if (which[1].key)
        fputc(self->separator, self->file);
    else
        fputs("\r\n", self->file);
}

/* It waits for the first row, so that a file that holds no results leaves no output. */
static void put_header(table *self) {
    for (const column *each = COLUMNS; each->key && !self->has_header; each++) {
        fputs(each->key, self->file);
        end_cell(self, each);
    }
    self->has_header = true;
}

void add_to_table(const row *next, void *data) {
    table *self = data;
    char digits[32];
    put_header(self);
    for (const column *each = COLUMNS; each->key; each++) {
        const char *text = cell_text(next, each, digits);
        if (each->numeric || !*text)
            fputs(text, self->file);
        else
            put_text(text, self->file);
        end_cell(self, each);
    }
}

void end_table(table *self) {
    put_header(self);
}
