#include "problem/digest.h"

#include "base/number.h"
#include "problem/weights.h"

#include <string.h>

static uint64_t absorb(uint64_t digest, uint64_t word) {
    uint64_t state = digest ^ word;
    return mz_split_mix(&state);
}

/* Such terms are added up, so that the processor can work on several at once. */
static uint64_t term(uint64_t place, uint64_t word) {
    return absorb((place + 1) * UINT64_C(0xd1342543de82ef95), word);
}

static uint64_t bits_of(double value) {
    uint64_t bits;
    value += 0.0; /* -0 is 0 */
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

uint64_t mz_digest_text(uint64_t digest, const char *text) {
    for (; *text; text++)
        digest = absorb(digest, (unsigned char)*text);
    return absorb(digest, 0);
}

/* The words of v's row below the diagonal, of which empty ones count for nothing. */
static uint64_t row_term(int v, size_t w, uint64_t word) {
    return term((uint64_t)v << 32 | w, word) * (word != 0);
}

static uint64_t digest_row(const mz_graph *graph, int v) {
    const uint64_t *row = mz_graph_row(graph, v);
    const size_t last = (size_t)v / 64;
    uint64_t sum = row_term(v, last, row[last] & ((UINT64_C(1) << v % 64) - 1));
    for (size_t w = 0; w < last; w++)
        sum += row_term(v, w, row[w]);
    return sum;
}

static uint64_t digest_list(const mz_graph *graph, int v) {
    const int *u = graph->lists + graph->offsets[v];
    const int *end = graph->lists + graph->offsets[v + 1];
    uint64_t sum = 0;
    while (u < end && *u < v) {
        const int w = *u / 64;
        uint64_t word = 0;
        for (; u < end && *u < v && *u / 64 == w; u++)
            word |= UINT64_C(1) << *u % 64;
        sum += row_term(v, w, word);
    }
    return sum;
}

/* The first label, and then each that does not count on from the one before. */
static uint64_t digest_labels(const mz_labels *labels, int n) {
    const int listed = labels->names || labels->numbers ? n : MZ_MIN(n, 1);
    uint64_t digest = 0;
    uint64_t expected = 0;
    for (int v = 0; v < listed; v++) {
        int64_t number = mz_label_number(labels, v);
        if (labels->names && !(mz_is_plain_integer(labels->names[v]) &&
                               mz_parse_integer(labels->names[v], &number))) {
            digest = mz_digest_text(absorb(digest, v), labels->names[v]);
            continue;
        }
        if ((uint64_t)number - v != expected)
            digest = absorb(absorb(digest, v), number);
        expected = (uint64_t)number - v;
    }
    return digest;
}

static uint64_t digest_weights(const mz_graph *graph) {
    const mz_given_weights *given = graph->given;
    uint64_t digest = 0;
    for (int v = 0; v < graph->n; v++) {
        mz_weight weight = given ? given->values[v] : (mz_weight){graph->weights[v]};
        for (; weight.digits && weight.digits % 10 == 0; weight.digits /= 10)
            weight.exponent++;
        digest = absorb(absorb(digest, weight.digits), weight.digits ? weight.exponent : 0);
        if (weight.numeral)
            digest = mz_digest_text(digest, given->numerals + weight.numeral - 1);
    }
    return digest;
}

uint64_t mz_graph_digest(const mz_graph *graph) {
    uint64_t edges = 0;
    for (int v = 0; v < graph->n; v++)
        edges += graph->rows ? digest_row(graph, v) : digest_list(graph, v);
    uint64_t digest = absorb(absorb(0, graph->n), edges);
    digest = absorb(digest, digest_labels(&graph->labels, graph->n));
    for (size_t w = 0; graph->loops && w < mz_words_for(graph->n); w++)
        digest = absorb(digest, graph->loops[w]);
    return graph->weights ? absorb(digest, digest_weights(graph)) : digest;
}

static uint64_t digest_reals(const double *values, size_t count, uint64_t first_place) {
    uint64_t sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += term(first_place + k, bits_of(values[k]));
    return sum;
}

uint64_t mz_digest_entries(const double *q, int n) {
    uint64_t sum = 0;
    for (size_t i = 0; i < (size_t)n; i++)
        sum += digest_reals(q + i * n, i + 1, i * n);
    return absorb(absorb(0, n), sum);
}

uint64_t mz_matrix_digest(const mz_matrix *matrix) {
    uint64_t digest = matrix->digest_of_q;
    if (matrix->linear)
        digest = absorb(digest, digest_reals(matrix->linear, matrix->n, 0));
    const char *name = matrix->names;
    for (int i = 0; name && i < matrix->n; i++, name = strchr(name, 0) + 1)
        digest = mz_digest_text(digest, name);
    return digest;
}

uint64_t mz_cp_digest(const mz_cp_program *program) {
    uint64_t sum = 0;
    for (const mz_cp_entry *entry = program->entries; entry < program->entries + program->count;
         entry++) {
        const uint64_t row = (uint64_t)entry->matrix * program->n + entry->row;
        sum += term(row * program->n + entry->column, bits_of(entry->value));
    }
    return absorb(absorb(absorb(0, program->n), sum), digest_reals(program->b, program->m, 0));
}

mz_digest_digits mz_digest_in_digits(uint64_t digest) {
    mz_digest_digits digits = {""};
    for (int k = 15; k >= 0; k--, digest >>= 4)
        digits.text[k] = "0123456789abcdef"[digest & 15];
    return digits;
}
