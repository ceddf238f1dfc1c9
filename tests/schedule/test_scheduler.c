/* The scheduler, with made-up methods and a made-up clock. Nothing here takes real time. */
#include "schedule/stage.h"
#include "support/testing.h"

enum { ACTORS = 3, MOST_TURNS = 1 << 14 };

/* A made-up method works in ticks, and cannot pause within one. */
typedef struct actor {
    double floor;
    double tick;  /* 0 for the usual */
    double cost;  /* of its beginning, in seconds */
    double match; /* a search comes to the best value once in so many seconds; or 0 */
    bool rises;   /* and each time passes it by 1 */
    double fall;  /* a bound's own gap halves in so many seconds; or 0 */
    double proof; /* it closes the gap after so many seconds; or 0 */
    double claim; /* it says that this much is left, times the truth if it has a proof; or 0 */

    double seconds, next_match, first_began;
} actor;

typedef struct world {
    actor actors[ACTORS];
    double slowdown; /* of the wall clock against the processor's; 0 for none */
    bool must_prove;
    double processor, value, bound;
    char plan[MOST_TURNS + 1];
} world;

static const double USUAL_TICK = 1.0 / (1 << 14), FIRST_BOUND = 1e6;

static double processor_time(void *data) {
    return ((world *)data)->processor;
}

static double wall_time(void *data) {
    const world *self = data;
    return self->processor * fmax(self->slowdown, 1);
}

static void tick(world *self, actor *who, mz_report *report) {
    const double seconds = who->seconds == 0 && who->cost > 0 ? who->cost
                           : who->tick > 0                    ? who->tick
                                                              : USUAL_TICK;
    self->processor += seconds;
    who->seconds += seconds;
    if (who->match > 0 && who->seconds >= who->next_match) {
        who->next_match = who->seconds + who->match;
        self->value += who->rises;
        report->level = self->value;
        report->matches++;
    }
    if (who->fall > 0) {
        report->level = self->value + FIRST_BOUND * exp2(-who->seconds / who->fall);
        self->bound = fmin(self->bound, report->level);
    }
    if (who->claim > 0)
        report->seconds_left =
            who->proof > 0 ? who->claim * (who->proof - who->seconds) : who->claim;
    if (who->proof > 0 && who->seconds >= who->proof)
        self->bound = self->value;
}

static mz_code act(void *problem, mz_turn *turn, mz_error *error) {
    (void)error;
    world *self = problem;
    actor *who = self->actors + turn->method->variant;
    if (who->seconds == 0)
        who->first_began = self->processor;
    do
        tick(self, who, &turn->report);
    while (mz_turn_goes_on(turn, 0));
    return MZ_OK;
}

static double floor_of(const void *problem, int variant) {
    return ((const world *)problem)->actors[variant].floor;
}

/* Only the first actor has one. */
static double cost_of(const void *problem) {
    return ((const world *)problem)->actors->cost / MZ_WORK_SECONDS;
}

static bool is_done(const void *problem) {
    const world *self = problem;
    return self->bound <= self->value;
}

static mz_standing standing(const void *problem) {
    const world *self = problem;
    return (mz_standing){self->value, self->bound, .lean = 1, .must_prove = self->must_prove};
}

/* `aims` has a letter for each actor, v or b. It runs on one core until the wall clock shows
 * `limit`, or the processor's `work`. */
static void play(world *self, const char *aims, double limit, double work) {
    mz_method methods[ACTORS];
    const mz_table table = {methods, (int)strlen(aims), is_done, standing};
    for (int k = 0; k < table.count; k++)
        methods[k] = (mz_method){"made up",          aims[k] == 'v' ? MZ_VALUE : MZ_BOUND,
                                 MZ_ONE_CORE,        floor_of,
                                 k ? NULL : cost_of, act,
                                 .variant = k};
    mz_options *options = options_from("threads=1");
    mz_run run;
    mz_stage stage;
    mz_turn turn;
    mz_run_begin(&run, options, /*endless=*/true);
    OK(mz_stage_open, &stage, &table, self, 1, &run);
    stage.clock = &(mz_clock){wall_time, processor_time, self};
    self->bound = FIRST_BOUND;
    for (int count = 0; wall_time(self) < limit && self->processor < work; count++) {
        if (mz_stage_is_over(&stage))
            break;
        assert_true(count < MOST_TURNS && mz_stage_choose(&stage, limit - wall_time(self), &turn));
        self->plan[count] = (char)('0' + turn.method->variant);
        OK(mz_stage_take, &turn);
        mz_stage_record(&stage, &turn);
    }
    mz_stage_close(&stage);
    mz_run_end(&run);
    mz_options_free(options);
}

static double share_of(const world *self, int k) {
    return self->actors[k].seconds / self->processor;
}

TEST(without_gains_the_floors_divide_the_time) {
    world made = {{{.floor = 1}, {.floor = 3}, {.floor = 0}}};
    play(&made, "vvv", 10, INFINITY);
    assert_near(share_of(&made, 0), 0.25, 0.01);
    assert_true(made.actors[2].seconds == 0);
}

TEST(a_stalled_search_falls_to_its_floor_and_no_lower) {
    world made = {{{.floor = 1}, {.floor = 1, .match = 0.01, .rises = true}}};
    play(&made, "vv", 10, INFINITY);
    assert_near(share_of(&made, 0), 1.0 / 6, 0.02);
}

TEST(a_search_that_only_repeats_itself_loses_its_reward) {
    world made = {{{.floor = 1}, {.floor = 1, .match = 0.001}}};
    play(&made, "vv", 10, INFINITY);
    assert_near(share_of(&made, 0), 0.5, 0.03);
}

TEST(a_stalled_bound_gives_way_to_one_that_falls) {
    world made = {{{.floor = 1, .fall = 1e9}, {.floor = 1, .fall = 1}}};
    play(&made, "bb", 10, INFINITY);
    assert_true(share_of(&made, 1) > 0.75 && share_of(&made, 0) > 0.01);
}

TEST(values_and_bounds_each_keep_their_part) {
    world stalled = {{{.floor = 1}, {.floor = 1, .fall = 1}}};
    play(&stalled, "vb", 10, INFINITY);
    assert_near(share_of(&stalled, 0), 1.0 / 3, 0.02);
    world rising = {{{.floor = 1, .match = 0.01, .rises = true}, {.floor = 1}}};
    play(&rising, "vb", 10, INFINITY);
    assert_near(share_of(&rising, 0), 0.8, 0.03);
}

TEST(a_late_winner_wins_though_it_shows_nothing_before) {
    world made = {
        {{.floor = 1, .match = 0.001}, {.floor = 1, .fall = 100}, {.floor = 1, .proof = 1}}};
    play(&made, "vbb", 100, INFINITY);
    assert_true(is_done(&made) && made.processor < 3.2);
}

TEST(a_proof_takes_over_only_if_it_can_end_in_time) {
    const world start = {{{.floor = 1, .match = 0.01, .rises = true},
                          {.floor = 1, .fall = 1},
                          {.floor = 1, .proof = 8, .claim = 1}}};
    world in_time = start, too_late = start;
    play(&in_time, "vbb", 20, INFINITY);
    assert_true(is_done(&in_time) && in_time.processor < 1.35 * 8);
    play(&too_late, "vbb", 2, INFINITY);
    assert_true(share_of(&too_late, 2) < 0.05);
}

TEST(a_proof_that_is_asked_for_takes_over_though_its_estimate_is_too_long) {
    world made = {{{.floor = 1}, {.floor = 1, .fall = 1}, {.floor = 1, .proof = 8, .claim = 2}},
                  .must_prove = true};
    play(&made, "vbb", 10, INFINITY);
    assert_true(is_done(&made));
}

TEST(a_proof_that_is_always_nearly_done_starves_no_one) {
    world made = {{{.floor = 1}, {.floor = 1, .claim = 1e-3}}};
    play(&made, "vb", 10, INFINITY);
    assert_near(share_of(&made, 0), 0.2, 0.02);
}

TEST(a_costly_start_waits_until_its_share_has_paid_for_it) {
    const world start = {{{.floor = 1, .cost = 1}, {.floor = 1}}};
    world long_run = start, short_run = start;
    play(&long_run, "vv", 10, INFINITY);
    assert_near(long_run.actors->first_began, 1, 0.05);
    assert_near(share_of(&long_run, 0), 0.5, 0.1);
    play(&short_run, "vv", 1.5, INFINITY);
    assert_true(short_run.actors->seconds == 0);
}

TEST(a_method_that_overruns_its_turns_pays_for_them) {
    world made = {{{.floor = 1, .tick = 0.25}, {.floor = 3}}};
    play(&made, "vv", 20, INFINITY);
    assert_near(share_of(&made, 0), 0.25, 0.02);
}

static const world MIXED = {{{.floor = 1, .match = 0.03, .rises = true},
                             {.floor = 2, .fall = 0.7},
                             {.floor = 1, .tick = 0.003}}};

TEST(a_busy_machine_has_the_same_plan) {
    world quiet = MIXED, busy = MIXED;
    busy.slowdown = 4;
    play(&quiet, "vbb", INFINITY, 5);
    play(&busy, "vbb", INFINITY, 5);
    assert_true(strlen(quiet.plan) > 200);
    assert_string_equal(busy.plan, quiet.plan);
}

TEST(a_longer_limit_goes_on_from_the_plan_of_a_shorter) {
    world brief = MIXED, patient = MIXED;
    play(&brief, "vbb", 1, INFINITY);
    play(&patient, "vbb", 7, INFINITY);
    assert_true(strlen(brief.plan) > 100);
    assert_memory_equal(patient.plan, brief.plan, strlen(brief.plan));
}

RUN_TESTS(CASE(without_gains_the_floors_divide_the_time),
          CASE(a_stalled_search_falls_to_its_floor_and_no_lower),
          CASE(a_search_that_only_repeats_itself_loses_its_reward),
          CASE(a_stalled_bound_gives_way_to_one_that_falls),
          CASE(values_and_bounds_each_keep_their_part),
          CASE(a_late_winner_wins_though_it_shows_nothing_before),
          CASE(a_proof_takes_over_only_if_it_can_end_in_time),
          CASE(a_proof_that_is_asked_for_takes_over_though_its_estimate_is_too_long),
          CASE(a_proof_that_is_always_nearly_done_starves_no_one),
          CASE(a_costly_start_waits_until_its_share_has_paid_for_it),
          CASE(a_method_that_overruns_its_turns_pays_for_them),
          CASE(a_busy_machine_has_the_same_plan),
          CASE(a_longer_limit_goes_on_from_the_plan_of_a_shorter))
