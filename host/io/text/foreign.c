/* Files that are recognised only to be refused by name. */
#include "io/text/field.h"

/* A name, a type of three letters, and the sense. */
static bool looks_like_qplib(mz_span start) {
    mz_span words[3], line;
    size_t count = 0;
    while (count < MZ_COUNT(words) && mz_split_line(&start, &line))
        count += mz_next_word(&line, words + count) && !strchr("!#%", *words[count].at);
    return count == 3 && mz_span_length(words[1]) == 3 &&
           (mz_span_is(words[2], "minimize") || mz_span_is(words[2], "maximize"));
}

static bool looks_like_qbsolv(mz_span start) {
    mz_span line, words[2];
    while (mz_split_line(&start, &line))
        if (mz_next_word(&line, words) && !mz_span_is(words[0], "c"))
            return mz_span_is(words[0], "p") && mz_next_word(&line, words + 1) &&
                   mz_span_is(words[1], "qubo");
    return false;
}

/* "# 0" above a single neighbour would pass for a matrix of one entry. */
static bool is_one_edge_of_lgl(mz_span start) {
    mz_span word;
    int64_t label;
    int integers = 0;
    if (!mz_next_word(&start, &word) || !mz_span_is(word, "#"))
        return false;
    for (; integers < 3 && mz_next_word(&start, &word); integers++)
        if (!mz_field_integer(word, &label))
            return false;
    return integers == 2;
}

mz_code mz_refuse_foreign(mz_input *input, mz_span start) {
    static const char *const SIGNATURES[][2] = {
        {"<!doctype html", "a web page; the download probably failed"},
        {"<html", "a web page; the download probably failed"},
        {"<compressed ", "SciPy's summary of a matrix; save it with save_npz or mmwrite"},
        {"<", "HTML or XML, or a printed summary of an object"},
        {"{\"", "JSON"},
        {"{\n", "JSON"},
        {"404: not found", "an error page; the download failed"},
        {"404 not found", "an error page; the download failed"},
        {"not found", "an error page; the download failed"},
        {"matlab 5.0 mat-file",
         "a MATLAB file; save the matrix with writematrix, or as Matrix Market"},
        {"matlab 7.3 mat-file",
         "a MATLAB file; save the matrix with writematrix, or as Matrix Market"},
        {"\x89hdf", "HDF5, as newer MATLAB files are; save the matrix as text or .npy"},
        {"\x80\x02", "a Python pickle"},
        {"\x80\x03", "a Python pickle"},
        {"\x80\x04", "a Python pickle"},
        {"\x80\x05", "a Python pickle"},
        {"par1\x15", "Parquet; save it as CSV"},
        {"\xd0\xcf\x11\xe0", "a spreadsheet or a document; save it as CSV"},
        {"7z\xbc\xaf", "a 7-Zip archive; unpack it first"},
        {"rar!", "a RAR archive; unpack it first"},
        {"%pdf", "a PDF"},
        {"igraph u", "igraph's summary of a graph; save it with write_graphml"},
        {"igraph d", "igraph's summary of a graph; save it with write_graphml"},
        {"nodedef>", "GDF, the format of GUESS; export it from Gephi as GraphML"},
        {"t # ", "gSpan's format; write its graphs as graph6, or as a TUDataset"},
        {"leda.graph", "LEDA's format; save it as GraphML"},
        {"empty dataframe", "an empty table, as pandas prints it"},
        {"\\begin{", "LaTeX"},
        {"version https://git-lfs", "a Git LFS pointer; fetch the file itself"},
    };
    const char *kind = looks_like_qplib(start) ? "a QPLIB file; write its objective as a matrix"
                       : looks_like_qbsolv(start)
                           ? "a QUBO in qbsolv's format; write it as n, c and Q"
                       : is_one_edge_of_lgl(start) ? "LGL's format; save it as GraphML"
                                                   : NULL;
    start = mz_trim(start);
    for (size_t k = 0; k < MZ_COUNT(SIGNATURES) && !kind; k++)
        kind = mz_span_starts(start, SIGNATURES[k][0]) ? SIGNATURES[k][1] : NULL;
    if (!kind)
        return MZ_OK;
    input->line = 1;
    return mz_input_fail(input, "this is %s", kind);
}
