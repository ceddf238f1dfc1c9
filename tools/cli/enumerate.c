#include "cli.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Most labels fit here, and are then copied by one move. */
enum { SHORT_LABEL = 16, BUFFER = 1 << 16 };

typedef struct label {
    char start[SHORT_LABEL];
    char *text; /* null until it is first needed */
    size_t length;
} label;

typedef struct printer {
    const mz_graph *graph;
    bool json;
    label *labels;
    size_t used;
    char buffer[BUFFER + SHORT_LABEL + 4];
} printer;

static void flush(printer *self) {
    fwrite(self->buffer, 1, self->used, stdout);
    self->used = 0;
}

static void print_label(printer *self, int v) {
    label *its = self->labels + v;
    if (!its->text) {
        its->text = or_exit(mz_graph_written_label(self->graph, v, self->json));
        its->length = strlen(its->text);
        memcpy(its->start, its->text, its->length < SHORT_LABEL ? its->length : SHORT_LABEL);
    }
    if (self->used >= BUFFER || its->length > SHORT_LABEL)
        flush(self);
    if (its->length > SHORT_LABEL) {
        fputs(its->text, stdout);
        return;
    }
    memcpy(self->buffer + self->used, its->start, SHORT_LABEL);
    self->used += its->length;
}

static bool print_cliques(const int *cliques, size_t length, void *data) {
    printer *self = data;
    for (const int *end = cliques + length; cliques < end; cliques += *cliques + 1) {
        if (self->json)
            self->buffer[self->used++] = '[';
        for (int k = 1; k <= *cliques; k++) {
            print_label(self, cliques[k]);
            if (k < *cliques || self->json)
                self->buffer[self->used++] = (char)(k == *cliques ? ']' : self->json ? ',' : ' ');
        }
        self->buffer[self->used++] = '\n';
    }
    flush(self);
    return fflush(stdout) == 0 && !ferror(stdout);
}

static void print_verdict(const mz_options *options, const mz_enumeration *outcome) {
    const char *ending = outcome->status == MZ_STATUS_OPTIMAL  ? "complete"
                         : outcome->status == MZ_STATUS_TARGET ? "incomplete: --limit was reached"
                         : outcome->status == MZ_STATUS_TIME_LIMIT
                             ? "incomplete: the time limit was reached"
                             : "incomplete: it was interrupted";
    if (outcome->status != MZ_STATUS_OPTIMAL || !mz_options_flag(options, "quiet"))
        fprintf(stderr, "%" PRId64 " %s %s%s in %.3g s; the list is %s\n", outcome->count,
                mz_options_flag(options, "maximum") ? "maximum" : "maximal",
                mz_options_flag(options, "complement") ? "independent set" : "clique",
                outcome->count == 1 ? "" : "s", outcome->seconds, ending);
}

static int list_cliques(const mz_options *options, printer *self) {
    mz_error error;
    mz_enumeration outcome;
    const bool counts = mz_options_flag(options, "count");
    if (mz_enumerate(self->graph, options, counts ? NULL : print_cliques, self, &outcome, &error) !=
        MZ_OK)
        return report_failure(&error);
    if (counts)
        printf("%" PRId64 "\n", outcome.count);
    if (fflush(stdout) != 0 || ferror(stdout))
        return EXIT_RESULT; /* the caller reports it */
    print_verdict(options, &outcome);
    return outcome.status == MZ_STATUS_INTERRUPTED ? EXIT_INTERRUPTED : EXIT_RESULT;
}

static int run(const invocation *call) {
    mz_error error;
    mz_graph *graph;
    if (mz_graph_read(call->operands[0], call->options, &graph, &error) != MZ_OK)
        return report_failure(&error);
    if (!mz_options_flag(call->options, "quiet"))
        pass_on_notes(call->options); /* a line of progress would break into the list */
    stop_on_signals(call->options);
    const int n = mz_graph_order(graph);
    printer self = {graph, mz_options_flag(call->options, "json"),
                    or_exit(calloc(n + 1, sizeof(label)))};
    const int exit_code = list_cliques(call->options, &self);
    for (int v = 0; v < n; v++)
        mz_string_free(self.labels[v].text);
    free(self.labels);
    mz_graph_free(graph);
    return exit_code;
}

const command enumerate_command = {
    .name = "enumerate",
    .operands = "GRAPH",
    .summary = "list every maximal clique, or every maximum one",
    .details = "Prints each maximal clique on a line of its own, as it is found. With --json,\n"
               "each line is an array. Standard error says whether the list is complete.",
    .common = " complement min-size maximum limit count json ",
    .examples = "graph.clq --min-size 5\n"
                "edges.csv --maximum --json --out cliques.jsonl\n"
                "graph.clq --complement --count\n",
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
};
