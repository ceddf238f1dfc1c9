/* What is asked of a graph, and the verified result. Beyond the best clique there may be forced
 * vertices, a first answer, and the top K. */
#pragma once

#include "clique/clique.h"
#include "clique/list/top.h"
#include "clique/restriction.h"

typedef struct mz_question {
    mz_incumbent whole;
    mz_result *result;
    mz_restriction restriction;
    mz_incumbent part; /* on the free vertices */
    bool posed;        /* on `part`; a plain question has only `whole` */
    bool exactly_best; /* by the weights as given, where the search had them rounded */
    mz_top top;
    int *lifted;
    mz_pool pool;
} mz_question;

/* Makes the incumbent and an empty result. False if memory is short; nothing is then left to free.
 */
bool mz_question_init(mz_question *question, const mz_graph *graph, mz_run *run);

/* Follows the options, and gives the incumbent for which to search. */
mz_code mz_question_pose(mz_question *question, mz_incumbent **searched, mz_error *error);

/* After that search, with the option "top". */
mz_code mz_question_list_top(mz_question *question, mz_error *error);

/* Delivers the result, and frees the question. `code` is that of the search, whose failure is in
 * the result's. */
mz_code mz_question_answer(mz_question *question, mz_code code, mz_result **result,
                           mz_error *error);

/* In clique.c: puts the incumbent of the whole graph into the result. */
mz_code mz_describe_clique(mz_question *question, mz_error *error);

/* Also there: the option "target" in the units of the incumbent's weights. False for memory. */
bool mz_target_in_units(const mz_options *options, const struct mz_given_weights *given,
                        int64_t *units);

/* Whether the clique of `searched`, which is the whole or the part, reaches it by the given
 * weights.
 */
mz_code mz_question_reaches_target(mz_question *question, const mz_incumbent *searched,
                                   bool *reached, mz_error *error);
