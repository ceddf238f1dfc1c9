#include "io/source/strays.h"

#include "io/graph/graph6.h"
#include "io/text/cells.h"
#include "io/text/paths.h"
#include "io/text/real.h"

#include <ctype.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <limits.h>

enum { NOTED_STRAYS = 10, SAMPLE_ROWS = 16 };

bool mz_is_invisible(const char *name) {
    return *name == '.' || mz_span_is(mz_suffix_of(name), ".jsonl");
}

/* A pattern with slashes is for as many of the last parts of the path. */
static bool fits_pattern(const char *path, mz_span pattern) {
    char text[PATH_MAX];
    snprintf(text, sizeof text, "%.*s", (int)mz_span_length(pattern), pattern.at);
    for (const char *tail = path; fnmatch(text, tail, FNM_PATHNAME) != 0; tail++) {
        tail = strchr(tail, '/');
        if (!tail)
            return false;
    }
    return true;
}

mz_fit mz_fit_of(const mz_options *options, const char *path) {
    if (!options->match)
        return MZ_NO_PATTERN;
    mz_span patterns = mz_span_of(options->match);
    for (mz_span pattern; mz_split_line(&patterns, &pattern);)
        if (fits_pattern(path, pattern))
            return MZ_FITS;
    return mz_is_named_as_archive(path) ? MZ_MAY_HOLD_FIT : MZ_DOES_NOT_FIT;
}

static bool has_leading_suffix(const mz_suffix_vote *vote, const char *path) {
    return mz_spans_alike(mz_suffix_of(path), mz_span_of(vote->suffix));
}

void mz_nominate_suffix(mz_suffix_vote *vote, const char *path) {
    const mz_span suffix = mz_suffix_of(path);
    if (!vote->lead)
        snprintf(vote->suffix, sizeof vote->suffix, "%.*s", (int)mz_span_length(suffix), suffix.at);
    vote->lead += !vote->lead || has_leading_suffix(vote, path) ? 1 : -1;
}

void mz_count_suffix(mz_suffix_vote *vote, const char *path) {
    vote->holders += has_leading_suffix(vote, path);
    vote->files++;
}

static bool has_word_among(const char *text, const char *words) {
    while (*text) {
        mz_span word = {text, text};
        while (isalpha((unsigned char)*word.end))
            word.end++;
        if (mz_is_among(word, words))
            return true;
        text = word.end + (word.end == text);
    }
    return false;
}

static bool is_named_as_stray(const char *path) {
    static const char SUFFIXES[] =
        ".log .out .err .stdout .stderr .sol .part .tmp .lock .yaml .yml "
        ".toml .ini .cfg .sbatch .slurm .ipynb .pt";
    return mz_is_among(mz_suffix_of(path), SUFFIXES) || mz_is_documentation(path);
}

mz_suspicion mz_suspicion_of(const mz_suffix_vote *vote, const char *path) {
    static const char TELLING[] = "best bounds checksums labels log logs manifest metadata opt "
                                  "optima optimal optimum results "
                                  "scores solutions stats summary times timings values";
    if (is_named_as_stray(path) || has_word_among(mz_base_name(path), TELLING))
        return MZ_HAS_TELLING_NAME;
    const bool is_usual = has_leading_suffix(vote, path) && 2 * vote->holders > vote->files;
    const bool is_for_edges = mz_is_among(mz_suffix_of(path), ".edges .edgelist .el");
    return is_usual || is_for_edges ? MZ_WAS_FOUND : MZ_HAS_ODD_SUFFIX;
}

static bool is_hash(mz_span word) {
    enum { DIGITS_OF_MD5 = 32 };
    for (const char *c = word.at; c < word.end; c++)
        if (!isxdigit((unsigned char)*c))
            return false;
    return mz_span_length(word) >= DIGITS_OF_MD5;
}

/* "HASH  name" as GNU writes it, or BSD's "MD5 (name) = HASH". Hashes also serve as labels, but
 * then at both ends. */
static bool is_checksum_row(mz_span row, char separator) {
    (void)separator;
    mz_span first, last, word;
    if (!mz_next_word(&row, &first) || !mz_next_word(&row, &last))
        return false;
    const mz_span second = last;
    while (mz_next_word(&row, &word))
        last = word;
    return is_hash(first) ? !is_hash(second) : *second.at == '(' && is_hash(last);
}

static bool is_row_of_numbers(mz_span row, char separator) {
    mz_real real;
    int count = 0;
    for (mz_span cell; mz_next_cell(&row, separator, &cell); count++)
        if (!mz_field_real(cell, &real))
            return false;
    return count > 1;
}

static bool holds_for_first_rows(bool (*test)(mz_span row, char separator), mz_span text,
                                 mz_dialect dialect) {
    int rows = 0;
    for (mz_span line; rows < SAMPLE_ROWS && mz_split_line(&text, &line);) {
        const mz_span row = mz_row_content(line, dialect);
        if (mz_span_length(row) && !test(row, dialect.separator))
            return false;
        rows += mz_span_length(row) > 0;
    }
    return rows > 0;
}

/* A column of instances, and one of their values. A table of edges has no such header. */
static bool heads_table_of_values(mz_span text, mz_dialect dialect) {
    mz_span row = {0};
    for (mz_span line; !mz_span_length(row) && mz_split_line(&text, &line);)
        row = mz_row_content(line, dialect);
    bool has_instances = false;
    bool has_values = false;
    for (mz_span cell; mz_next_cell(&row, dialect.separator, &cell);) {
        has_instances |= mz_is_among(cell, "instance file filename input graph name problem");
        has_values |= mz_span_starts(cell, "best") ||
                      mz_is_among(cell, "opt optimum optimal omega alpha clique bound objective");
    }
    return has_instances && has_values;
}

const char *mz_kind_of_stray(const char *path, mz_span start) {
    start = mz_whole_lines(start);
    if (holds_for_first_rows(is_checksum_row, start, MZ_WORDS))
        return "a list of checksums";
    const mz_dialect dialect = mz_find_dialect(NULL, start);
    if (heads_table_of_values(start, dialect))
        return "a table of values";
    if (!is_named_as_stray(path) || holds_for_first_rows(is_row_of_numbers, start, dialect) ||
        mz_looks_like_dimacs(start) || mz_is_graph6_throughout(start))
        return NULL;
    return "no instance, by its name";
}

void mz_pass_over(mz_source_context *context, mz_entry *entry, const char *kind) {
    entry->kind = MZ_ENTRY_PASSED_OVER;
    if (context->strays++ < NOTED_STRAYS)
        mz_note(context->options, "passed over %s, which is %s", entry->input, kind);
}

void mz_note_further_strays(mz_source_context *context) {
    if (context->strays > NOTED_STRAYS)
        mz_note(context->options,
                "passed over %" PRId64 " more such files; --match picks the instances",
                context->strays - NOTED_STRAYS);
    context->strays = 0;
}
