/* One line of graph6 or sparse6; see graph6.h. */
#include "io/graph/graph6.h"

#include <endian.h>
#include <inttypes.h>

enum { SPARSE = ':', INCREMENTAL = ';', DIRECTED = '&' };

static bool has_stray(mz_span text) {
    const size_t length = mz_span_length(text);
    unsigned char seen = 0;
#pragma omp simd reduction(| : seen)
    for (size_t k = 0; k < length; k++)
        seen |= (unsigned char)(text.at[k] - MZ_SIX_BIAS);
    return seen > 63;
}

static mz_span first_stray(mz_span text) {
    while ((unsigned char)(*text.at - MZ_SIX_BIAS) <= 63)
        text.at++;
    return (mz_span){text.at, text.at + 1};
}

/* The character that marks another form than graph6, or 0. */
static int cut_mark(mz_span *line) {
    const int mark = line->at < line->end ? *line->at : 0;
    if (mark != SPARSE && mark != INCREMENTAL && mark != DIRECTED)
        return 0;
    line->at++;
    return mark;
}

/* One character, or three after one '~', or six after two. -1 if the text ends first. */
static int64_t cut_order(mz_span *text) {
    int marks = 0;
    for (; marks < 2 && text->at < text->end && *text->at == '~'; marks++)
        text->at++;
    int64_t n = 0;
    for (int k = 0; k < MZ_MAX(1, 3 * marks); k++) {
        if (text->at == text->end)
            return -1;
        n = 64 * n + (*text->at++ - MZ_SIX_BIAS);
    }
    return n;
}

static size_t dense_length(int64_t n) {
    return (size_t)(n * (n - 1) / 2 + 5) / 6;
}

/* An incremental line follows one of sparse6, and is no sign of the format by itself. */
mz_line_fit mz_fit_of_graph6(mz_span line) {
    const int mark = cut_mark(&line);
    if (has_stray(line))
        return MZ_NOT_SIX_BITS;
    const int64_t n = cut_order(&line);
    if (n < 0 || mark == INCREMENTAL)
        return MZ_WRONG_LENGTH;
    if (mark == SPARSE)
        return MZ_RIGHT_LENGTH;
    if (n > MZ_MAX_VERTICES)
        return MZ_WRONG_LENGTH;
    const size_t length = mark == DIRECTED ? (size_t)(n * n + 5) / 6 : dense_length(n);
    return mz_span_length(line) == length ? MZ_RIGHT_LENGTH : MZ_WRONG_LENGTH;
}

#define IN_EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

/* Cuts off eight characters, or all that are left, and gives their 48 bits with the first lowest.
 */
static uint64_t cut_48_bits(mz_span *text) {
    uint64_t x = IN_EACH_BYTE(MZ_SIX_BIAS);
    if (mz_span_length(*text) >= sizeof x) {
        memcpy(&x, text->at, sizeof x);
        x = le64toh(x);
        text->at += sizeof x;
    } else {
        for (const char *c = text->end; c > text->at;)
            x = x << 8 | (unsigned char)*--c;
        text->at = text->end;
    }
    x -= IN_EACH_BYTE(MZ_SIX_BIAS);
    /* Reverse each character's six bits: swap its halves, and then the ends of each half. */
    x = (x & IN_EACH_BYTE(007)) << 3 | (x >> 3 & IN_EACH_BYTE(007));
    x = (x & IN_EACH_BYTE(011)) << 2 | (x & IN_EACH_BYTE(022)) | (x >> 2 & IN_EACH_BYTE(011));
    /* Close the gaps within pairs, fours and the eight. */
    x = (x & UINT64_C(0x003f003f003f003f)) | (x & UINT64_C(0x3f003f003f003f00)) >> 2;
    x = (x & UINT64_C(0x00000fff00000fff)) | (x & UINT64_C(0x0fff00000fff0000)) >> 4;
    return (x & UINT64_C(0x0000000000ffffff)) | (x & UINT64_C(0x00ffffff00000000)) >> 8;
}

/* The lower triangle by rows, which go to the builder a word at a time. */
static mz_code decode_dense(mz_span text, mz_graph_builder *builder, mz_error *cause) {
    const int n = builder->n;
    if (mz_span_length(text) != dense_length(n))
        return mz_fail(cause, MZ_ERROR_INPUT,
                       "a graph6 line for %d vertices needs %zu characters of edges, not %zu%s", n,
                       dense_length(n), mz_span_length(text),
                       mz_span_length(text) < dense_length(n) ? ": it is cut short" : "");
    __extension__ unsigned __int128 held = 0;
    int count = 0;
    for (int v = 1; v < n; v++)
        for (int w = 0; 64 * w < v; w++) {
            const int wanted = MZ_MIN(64, v - 64 * w);
            for (; count < wanted; count += 48)
                held |= (__typeof__(held))cut_48_bits(&text) << count;
            mz_builder_add_word(builder, v, w, (uint64_t)held & UINT64_MAX >> (64 - wanted));
            held >>= wanted;
            count -= wanted;
        }
    return held ? mz_fail(cause, MZ_ERROR_INPUT, "the graph6 line has bits set in its padding")
                : MZ_OK;
}

/* Pairs of a bit, which advances the current vertex, and a vertex: a later one to jump to, or an
 * earlier one to join. */
static void decode_sparse(mz_span bits, mz_graph_builder *builder) {
    const int width = mz_sparse6_width(builder->n);
    uint64_t held = 0;
    int count = 0;
    for (int64_t v = 0; v < builder->n;) {
        for (; count <= width; count += 6) {
            if (bits.at == bits.end)
                return;
            held = held << 6 | (uint64_t)(*bits.at++ - MZ_SIX_BIAS);
        }
        count -= width + 1;
        const int64_t u = (int64_t)(held >> count & ((UINT64_C(1) << width) - 1));
        v += (int64_t)(held >> (count + width) & 1);
        if (u > v)
            v = u;
        else if (v < builder->n)
            mz_builder_add(builder, (int)u, (int)v);
    }
}

mz_code mz_decode_graph6(mz_span line, mz_graph_builder *builder, mz_error *cause) {
    const int mark = cut_mark(&line);
    if (mark == INCREMENTAL)
        return mz_fail(cause, MZ_ERROR_INPUT,
                       "this is incremental sparse6; nauty's 'copyg -s' writes it out in full");
    if (mark == DIRECTED)
        return mz_fail(cause, MZ_ERROR_INPUT,
                       "this is digraph6; nauty's 'underlyingg' makes it graph6");
    if (has_stray(line))
        return mz_fail(cause, MZ_ERROR_INPUT, "%s is no character of graph6 or sparse6",
                       mz_show(first_stray(line)).text);
    const int64_t n = cut_order(&line);
    if (n < 0 || n > MZ_MAX_VERTICES)
        return mz_fail(cause, MZ_ERROR_INPUT, "the line should begin with 0 to %d vertices",
                       MZ_MAX_VERTICES);
    builder->n = (int)n;
    if (mark != SPARSE)
        return decode_dense(line, builder, cause);
    decode_sparse(line, builder);
    return mz_check_isolated(builder, cause);
}

mz_code mz_graph_of_line(const mz_entry *entry, mz_graph **graph, mz_error *error) {
    const mz_span line = {entry->bytes, entry->bytes + entry->length};
    mz_graph_builder builder = {0};
    mz_graph *draft = &builder.graph;
    mz_error cause;
    *graph = NULL;
    if (mz_decode_graph6(line, &builder, &cause) != MZ_OK) {
        mz_builder_free(&builder);
        return mz_fail(error, MZ_ERROR_INPUT, "%.400s:%" PRId64 ": %.500s", entry->input,
                       entry->line, cause.message);
    }
    draft->source = mz_pool_string(&draft->pool, entry->input, strlen(entry->input));
    draft->index = entry->index;
    draft->read_as.text =
        *line.at == SPARSE ? "A graph in the format sparse6." : "A graph in the format graph6.";
    if (*entry->warnings)
        draft->warnings = mz_pool_string(&draft->pool, entry->warnings, strlen(entry->warnings));
    return mz_builder_finish(&builder, graph, error);
}
