#include "relax/sat.h"
#include "support/testing.h"

#include "base/coroutine.h"

#ifdef MOTZKIN_CADICAL
/* One more pigeon than there are holes: unsatisfiable, and hard. */
static mz_sat_answer place_pigeons(mz_run *run, int holes, size_t bytes, int conflicts,
                                   bool *broken) {
    mz_sat *sat = mz_sat_create(run, bytes);
    assert_non_null(sat);
    for (int pigeon = 0; pigeon <= holes; pigeon++) {
        for (int hole = 1; hole <= holes; hole++)
            mz_sat_add(sat, (int[]){pigeon * holes + hole, 0}, hole == holes ? 2 : 1);
        for (int k = 0; k < pigeon * holes; k++)
            mz_sat_add(sat, (int[]){-k - 1, -pigeon * holes - k % holes - 1, 0}, 3);
    }
    const mz_sat_answer answer = mz_sat_solve(sat, NULL, 0, conflicts);
    *broken = mz_sat_is_broken(sat);
    mz_sat_free(sat);
    return answer;
}

static mz_code place_many_pigeons(void *answer, mz_run *run, mz_error *error) {
    (void)error;
    *(mz_sat_answer *)answer = place_pigeons(run, 30, SIZE_MAX, INT32_MAX, &(bool){false});
    return MZ_OK;
}
#endif

TEST(it_keeps_to_its_memory_and_its_budget_and_pauses_when_asked) {
#ifdef MOTZKIN_CADICAL
    mz_options *options = options_from("threads=1");
    mz_run run;
    mz_run_begin(&run, options, /*endless=*/true);
    bool broken = true, ended;
    int failures = 0;
    for (size_t bytes = 0; broken; bytes += 1000, failures += broken) {
        const mz_sat_answer answer = place_pigeons(&run, 6, bytes, INT32_MAX, &broken);
        assert_int_equal(answer, broken ? MZ_SAT_UNKNOWN : MZ_UNSATISFIABLE);
    }
    assert_true(failures > 10);
    assert_int_equal(place_pigeons(&run, 30, SIZE_MAX, 100, &broken), MZ_SAT_UNKNOWN);

    mz_sat_answer answer = MZ_SATISFIABLE;
    mz_coroutine *coroutine = mz_coroutine_create(&run, place_many_pigeons, &answer);
    for (int turn = 0; turn < 5; turn++) {
        atomic_int polls = 20;
        OK(mz_coroutine_resume, coroutine, count_down, &polls, &(mz_stopwatch){0}, &ended);
        assert_false(ended);
    }
    mz_coroutine_free(coroutine);
    assert_int_equal(answer, MZ_SAT_UNKNOWN);
    mz_run_end(&run);
    mz_options_free(options);
#else
    skip();
#endif
}

RUN_TESTS(CASE(it_keeps_to_its_memory_and_its_budget_and_pauses_when_asked))
