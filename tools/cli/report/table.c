/* The rows as CSV and as a web page. Whatever came from the input stays text in both. */
#include "report.h"

#include <stdlib.h>
#include <string.h>

/* The parts of the page, from the files beside this one. */
extern const char PAGE_HEAD[], PAGE_SCRIPT[];

const column COLUMNS[] = {
    {"run", "Run"},
    {"input", "Input"},
    {"index", "Index", true},
    {"n", "n", true},
    {"edges", "Edges", true},
    {"status", "Status"},
    {"value", "Value", true},
    {"bound", "Bound", true},
    {"best_known", "Best known", true},
    {"gap", "Gap", true},
    {"seconds_to_best", "Seconds to best", true},
    {"seconds", "Seconds", true},
    {"found_by", "Found by"},
    {"seed", "Seed", true},
    {"error", "Error"},
    {"bound_gap", "Gap to the bound", true},
    {0},
};

static const char *cell_text(const json_t *row, const column *which, char digits[static 32]) {
    const json_t *cell = json_object_get(row, which->key);
    const bool is_gap = strstr(which->key, "gap");
    *digits = '\0';
    if (json_is_integer(cell))
        snprintf(digits, 32, "%" JSON_INTEGER_FORMAT, json_integer_value(cell));
    for (int precision = is_gap ? 12 : 15; json_is_real(cell) && precision <= 17; precision++) {
        snprintf(digits, 32, "%.*g", precision, json_real_value(cell));
        if (is_gap || strtod(digits, NULL) == json_real_value(cell))
            break;
    }
    return json_is_string(cell) && !which->numeric ? json_string_value(cell) : digits;
}

/* A spreadsheet would run what begins like a formula; an apostrophe keeps it text. */
static void put_csv_text(const char *text, FILE *file) {
    const char *start = text + strspn(text, " ");
    fputs(*start && strchr("=+-@\t\r", *start) ? "\"'" : "\"", file);
    for (; *text; text++)
        fprintf(file, *text == '"' ? "\"%c" : "%c", *text);
    fputc('"', file);
}

void write_csv(const json_t *rows, FILE *file) {
    char digits[32];
    for (const column *each = COLUMNS; each->key; each++)
        fprintf(file, "%s%s", each->key, each[1].key ? "," : "\r\n");
    for (size_t k = 0; k < json_array_size(rows); k++)
        for (const column *each = COLUMNS; each->key; each++) {
            const char *text = cell_text(json_array_get(rows, k), each, digits);
            if (each->numeric || !*text)
                fputs(text, file);
            else
                put_csv_text(text, file);
            fputs(each[1].key ? "," : "\r\n", file);
        }
}

static void put_html_text(const char *text, FILE *file) {
    for (; *text; text++)
        fprintf(file, strchr("&<>\"'", *text) ? "&#%d;" : "%c", *text);
}

void write_page(const json_t *rows, const char *notice, FILE *file) {
    char digits[32];
    fputs(PAGE_HEAD, file);
    if (*notice) {
        fputs("<p id=\"notice\">", file);
        put_html_text(notice, file);
        fputs("</p>\n", file);
    }
    fputs("<div class=\"scroller\"><table id=\"results\"><thead><tr>", file);
    for (const column *each = COLUMNS; each->key; each++)
        fprintf(file, "<th data-key=\"%s\"%s><button>%s</button></th>", each->key,
                each->numeric ? " class=\"number\"" : "", each->title);
    fputs("</tr></thead><tbody>\n", file);
    for (size_t k = 0; k < json_array_size(rows); k++) {
        const json_t *row = json_array_get(rows, k);
        fprintf(file, "<tr data-sense=\"%d\"%s>",
                (int)json_integer_value(json_object_get(row, "sense")), k < 1000 ? "" : " hidden");
        for (const column *each = COLUMNS; each->key; each++) {
            fputs(each->numeric ? "<td class=\"number\">" : "<td>", file);
            put_html_text(cell_text(row, each, digits), file);
            fputs("</td>", file);
        }
        fputs("</tr>\n", file);
    }
    fprintf(file, "</tbody></table></div>\n<script>\n%s</script>\n</body>\n</html>\n", PAGE_SCRIPT);
}
