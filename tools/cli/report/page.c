/* The web page. Which rows it shows is known only at the end, so their cells wait in a scratch
 * file. Whatever came from the input stays text. */
#include "report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The parts of the page, from the files beside this one. */
extern const char PAGE_HEAD[], PAGE_SCRIPT[];

/* These keep the page below 5 MB. */
enum { MOST_ROWS = 5000, MOST_BYTES_OF_ROWS = 4000000 };

/* More files are shards rather than runs to compare, and go together by their settings. */
enum { MOST_SEPARATE_FILES = 12 };

struct page {
    bool goes_by_settings;
    json_t *runs; /* the number of each, by its name */
    outcomes all;
    FILE *scratch;
    int64_t length; /* of that */
};

page *begin_page(int files) {
    page *self = or_exit(calloc(1, sizeof *self));
    self->goes_by_settings = files > MOST_SEPARATE_FILES;
    self->runs = json_object();
    self->scratch = or_exit(open_scratch());
    return self;
}

static int put_html_text(const char *text, FILE *file) {
    int length = 0;
    while (*text) {
        const size_t plain = strcspn(text, "&<>\"'\n");
        length += (int)fwrite(text, 1, plain, file);
        text += plain;
        if (*text)
            length += fprintf(file, "&#%d;", *text++);
    }
    return length;
}

static int32_t number_of_run(page *self, const row *next) {
    const char *name = text_in(next, self->goes_by_settings ? "settings" : "run");
    name = *name ? name : "the default settings";
    if (!json_object_get(self->runs, name))
        json_object_set_new_nocheck(self->runs, name,
                                    json_integer((json_int_t)json_object_size(self->runs)));
    return (int32_t)json_integer_value(json_object_get(self->runs, name));
}

void add_to_page(const row *next, void *data) {
    page *self = data;
    outcomes *all = &self->all;
    if (all->count == all->capacity) {
        all->capacity = 2 * all->capacity + 64;
        all->each = or_exit(reallocarray(all->each, all->capacity, sizeof *all->each));
    }
    all->each[all->count++] = (outcome){
        .instance = next->instance,
        .value = next->sense * number_in(next, "value"),
        .best_known = next->sense * number_in(next, "best_known"),
        .seconds = (float)number_in(next, "seconds"),
        .seconds_to_best = (float)number_in(next, "seconds_to_best"),
        .bound_gap = (float)number_in(next, "bound_gap"),
        .place = self->length,
        .run = number_of_run(self, next),
        .sense = (int8_t)next->sense,
        .is_exact = !isnan(number_in(next, "edges")),
        .is_proved = strcmp(text_in(next, "status"), "optimal") == 0,
        .has_failed = strcmp(text_in(next, "status"), "error") == 0,
        .has_warnings = *text_in(next, "warnings"),
    };
    char digits[32];
    for (const column *each = COLUMNS; each->key; each++) {
        self->length += (int64_t)fwrite("<td>", 1, strlen("<td>"), self->scratch);
        self->length += put_html_text(cell_text(next, each, digits), self->scratch);
    }
    self->length += (int64_t)fwrite("</tr>\n", 1, strlen("</tr>\n"), self->scratch);
}

static void put_notices(const char *notices, FILE *file) {
    if (!*notices)
        return;
    fputs("<p id=\"notice\">", file);
    put_html_text(notices, file);
    fputs("</p>\n", file);
}

static int64_t length_of_row(const page *self, const outcome *row_of) {
    const bool is_last = row_of == self->all.each + self->all.count - 1;
    return (is_last ? self->length : row_of[1].place) - row_of->place;
}

static void choose_rows(page *self) {
    outcomes *all = &self->all;
    for (size_t most = MOST_ROWS;; most /= 2) {
        int64_t bytes = 0;
        choose_outcomes(all, most);
        for (const outcome *each = all->each; each < all->each + all->count; each++)
            bytes += each->is_shown ? length_of_row(self, each) : 0;
        if (bytes <= MOST_BYTES_OF_ROWS)
            return;
    }
}

/* False if the scratch file fails. */
static bool put_rows(const page *self, FILE *file) {
    char *cells = NULL;
    size_t room = 0;
    bool is_read = true;
    for (const outcome *each = self->all.each; is_read && each < self->all.each + self->all.count;
         each++) {
        if (!each->is_shown)
            continue;
        const char *class = each->has_failed ? "failed" : each->is_at_target ? "" : "short";
        is_read = fseeko(self->scratch, each->place, SEEK_SET) == 0 &&
                  getline(&cells, &room, self->scratch) > 0;
        if (is_read)
            fprintf(file, "<tr class=\"%s\" hidden>%s", class, cells);
    }
    free(cells);
    return is_read && !ferror(self->scratch);
}

/* Within a script, "<" could end it. */
static int put_script_text(const char *text, size_t length, void *file) {
    for (size_t k = 0; k < length; k++)
        if (text[k] == '<')
            fputs("\\u003c", file);
        else
            fputc(text[k], file);
    return 0;
}

static bool write_page(page *self, const char *notices, FILE *file) {
    enum { DIGITS = 9 };
    compare_with_targets(&self->all);
    choose_rows(self);
    fputs(PAGE_HEAD, file);
    put_notices(notices, file);
    fputs("<div class=\"scroller\"><table id=\"results\"><thead><tr>", file);
    for (const column *each = COLUMNS; each->key; each++)
        fprintf(file, "<th data-key=\"%s\"%s><button>%s</button></th>", each->key,
                each->numeric ? " class=\"number\"" : "", each->title);
    fputs("</tr></thead><tbody>\n", file);
    const bool has_rows = put_rows(self, file);
    fputs("</tbody></table></div>\n<script>\n\"use strict\";\nconst FIGURES = ", file);
    json_t *figures = describe_outcomes(&self->all, self->runs);
    json_dump_callback(figures, put_script_text, file, JSON_COMPACT | JSON_REAL_PRECISION(DIGITS));
    json_decref(figures);
    fprintf(file, ";\n%s</script>\n</body>\n</html>\n", PAGE_SCRIPT);
    return has_rows;
}

mz_code end_page(page *self, const char *notices, FILE *file, mz_error *error) {
    const mz_code code =
        !file || write_page(self, notices, file) ? MZ_OK : fail_to_write("a temporary file", error);
    fclose(self->scratch);
    json_decref(self->runs);
    free(self->all.each);
    free(self);
    return code;
}
