#include "io/text/paths.h"

#include "io/text/field.h"

#include <limits.h>
#include <sys/stat.h>

const char *mz_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool mz_is_among(mz_span word, const char *list) {
    mz_span rest = mz_span_of(list);
    for (mz_span listed; mz_next_word(&rest, &listed);)
        if (mz_spans_alike(word, listed))
            return true;
    return false;
}

size_t mz_unpacked_length(const char *name) {
    const char *dot = strrchr(name, '.');
    const bool packed = dot && mz_is_among(mz_span_of(dot), ".gz .bz2 .xz .zst");
    return packed ? (size_t)(dot - name) : strlen(name);
}

mz_span mz_suffix_of(const char *path) {
    const char *name = mz_base_name(path);
    const size_t length = mz_unpacked_length(name);
    const char *dot = memrchr(name, '.', length);
    return (mz_span){dot ? dot : name + length, name + length};
}

size_t mz_length_of_file(const char *path) {
    char start[PATH_MAX];
    struct stat found;
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        snprintf(start, sizeof start, "%.*s", (int)(slash - path), path);
        if (stat(start, &found) == 0 && S_ISREG(found.st_mode))
            return (size_t)(slash - path);
    }
    return strlen(path);
}

/* A suffix of data outweighs the name: "citations.edges" is a graph. */
bool mz_is_documentation(const char *path) {
    static const char *const BEGINNINGS[] = {"read_me",   "licen",        "copying", "copyright",
                                             "citation.", "changelog",    "notes.",  "info.",
                                             "about.",    "description.", "meta.",   "ent."};
    static const char PROSE[] = ".md .rst .html .htm .pdf .bib .tex .png .jpg .svg .py .m .sh";
    static const char DATA[] = ".clq .col .mis .dimacs .gr .graph .metis .edges .edgelist .el .csv "
                               ".tsv .net .g6 .s6 .mtx .npy .npz .graphml .gexf .gml .dot";
    const char *name = mz_base_name(path);
    const mz_span suffix = mz_suffix_of(name);
    if (*name == '.' || mz_is_among(suffix, PROSE))
        return true;
    if (mz_is_among(suffix, DATA))
        return false;
    for (size_t k = 0; k < MZ_COUNT(BEGINNINGS); k++)
        if (mz_span_starts(mz_span_of(name), BEGINNINGS[k]))
            return true;
    return strcasestr(name, "readme") || mz_span_is(mz_span_of(name), "citation");
}

bool mz_is_named_as_archive(const char *path) {
    return mz_is_among(mz_suffix_of(path), ".zip .tar .tgz .tbz2 .txz");
}
