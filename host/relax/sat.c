#include "relax/sat.h"

#include "relax/cadical.h"

#include <stdlib.h>

/* CaDiCaL does not tell its memory, so it is estimated from these. A clause's closing 0 counts as a
 * literal, and the bytes include its watches. */
enum { BYTES_A_VARIABLE = 200, BYTES_A_LITERAL = 32, BYTES_A_LEARNED_CLAUSE = 400 };

struct mz_sat {
    mz_cadical *solver;
    mz_run *run;
    size_t most_bytes, literals;
    bool too_large;
};

static bool should_stop(void *run) {
    return mz_run_over(run);
}

static void check_size(mz_sat *sat) {
    const size_t bytes = BYTES_A_LITERAL * sat->literals +
                         BYTES_A_VARIABLE * (size_t)mz_cadical_variables(sat->solver) +
                         BYTES_A_LEARNED_CLAUSE * (size_t)mz_cadical_learned_clauses(sat->solver);
    sat->too_large |= bytes > sat->most_bytes;
}

mz_sat *mz_sat_create(mz_run *run, size_t bytes) {
    mz_sat *sat = malloc(sizeof *sat);
    if (!sat)
        return NULL;
    *sat = (mz_sat){mz_cadical_create(should_stop, run), run, bytes};
    if (sat->solver)
        return sat;
    free(sat);
    return NULL;
}

void mz_sat_free(mz_sat *sat) {
    if (sat)
        mz_cadical_free(sat->solver);
    free(sat);
}

bool mz_sat_is_broken(const mz_sat *sat) {
    return sat->too_large || mz_cadical_has_failed(sat->solver);
}

void mz_sat_add(mz_sat *sat, const int *literals, size_t count) {
    sat->literals += count;
    sat->too_large |= BYTES_A_LITERAL * sat->literals > sat->most_bytes;
    for (size_t k = 0; k < count && !sat->too_large && !mz_run_over_at(sat->run, (int64_t)k); k++)
        mz_cadical_add(sat->solver, literals[k]);
}

mz_sat_answer mz_sat_solve(mz_sat *sat, const int *assumptions, int count, int conflicts) {
    enum { SATISFIABLE = 10, UNSATISFIABLE = 20 };
    check_size(sat);
    if (sat->too_large || mz_run_over(sat->run)) /* clauses may then be missing */
        return MZ_SAT_UNKNOWN;
    const int answer = mz_cadical_solve(sat->solver, assumptions, count, conflicts);
    return answer == SATISFIABLE     ? MZ_SATISFIABLE
           : answer == UNSATISFIABLE ? MZ_UNSATISFIABLE
                                     : MZ_SAT_UNKNOWN;
}

int mz_sat_model(mz_sat *sat, int last, int *indices) {
    int count = 0;
    for (int v = 1; v <= last; v++)
        if (mz_cadical_is_true(sat->solver, v))
            indices[count++] = v - 1;
    return count;
}

int mz_sat_core(mz_sat *sat, int *assumptions, int count) {
    int kept = 0;
    for (int k = 0; k < count; k++)
        if (mz_cadical_is_in_core(sat->solver, assumptions[k]))
            assumptions[kept++] = assumptions[k];
    return kept;
}
