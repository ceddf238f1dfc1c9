#include "cli.h"

#include <string.h>

static int run(const invocation *call) {
    char recipe[256] = "";
    for (int i = 0; i < call->count; i++)
        snprintf(recipe + strlen(recipe), sizeof recipe - strlen(recipe), "%s%.40s", i ? " " : "",
                 call->operands[i]);
    mz_error error;
    return mz_generate(recipe, call->options, stdout, &error) == MZ_OK ? EXIT_RESULT
                                                                       : report_failure(&error);
}

const command generate_command = {
    .name = "generate",
    .operands = "FAMILY PARAMETER...",
    .summary = "write a random or structured instance",
    .details = "Writes an instance to standard output. The families:\n\n"
               "  gnp N P                       each edge with probability P\n"
               "  planted N P K                 the same, with a clique of K random vertices\n"
               "  hamming BITS DISTANCE         binary words, adjacent from that distance up\n"
               "  johnson BITS WEIGHT DISTANCE  the same, on the words of one weight\n"
               "  nowak N DENSITY               a matrix with that share of convex edges\n"
               "  cp N M                        a completely positive program of order N with M\n"
               "                                constraints, and its optimum in a comment",
    .least_operands = 1,
    .most_operands = 5,
    .common = " seed out ",
    .examples = "gnp 500 0.9 --seed 7 --out graph.clq\n",
    .run = run,
};
