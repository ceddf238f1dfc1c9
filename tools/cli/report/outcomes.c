#include "report.h"

#include <math.h>
#include <stdlib.h>

enum { CURVE_POINTS = 200, MOST_BARS = 40 };

/* In seconds: what results can tell apart. */
static const float SHORTEST_TIME = 1e-6F;

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static void sort_outcomes(outcomes *all, int (*order)(const void *, const void *)) {
    if (all->count)
        qsort(all->each, all->count, sizeof *all->each, order);
}

static int by_instance(const void *a, const void *b) {
    return COMPARE(((const outcome *)a)->instance, ((const outcome *)b)->instance);
}

static int by_place(const void *a, const void *b) {
    return COMPARE(((const outcome *)a)->place, ((const outcome *)b)->place);
}

static float time_to_target(const outcome *self) {
    return self->is_at_target ? fmaxf(self->seconds_to_best, SHORTEST_TIME) : INFINITY;
}

static void compare_runs(outcome *first, const outcome *end) {
    double best = NAN;
    float soonest = INFINITY;
    for (const outcome *each = first; each < end; each++)
        best = fmax(best, each->value);
    for (outcome *each = first; each < end; each++) {
        const double target = isnan(each->best_known) ? best : each->best_known;
        each->is_at_target = reaches(each->value, target, each->is_exact);
        each->shortfall = each->is_at_target ? 0 : (target - each->value) / fmax(1, fabs(target));
        soonest = fminf(soonest, time_to_target(each));
    }
    for (outcome *each = first; each < end; each++)
        each->ratio = time_to_target(each) / soonest;
}

void compare_with_targets(outcomes *all) {
    sort_outcomes(all, by_instance);
    for (size_t first = 0, end = 0; first < all->count; first = end) {
        while (end < all->count && all->each[end].instance == all->each[first].instance)
            end++;
        compare_runs(all->each + first, all->each + end);
        all->instances++;
    }
}

typedef enum respect { FAILED, SHORT, WARNED, UNPROVED, SLOW, RESPECTS } respect;

/* Not above 0 if nothing is wrong in that respect. */
static double badness(const outcome *self, respect in) {
    const double measures[] = {[FAILED] = self->has_failed,
                               [SHORT] = self->shortfall,
                               [WARNED] = self->has_warnings,
                               [UNPROVED] = self->bound_gap / fmax(1, fabs(self->value)),
                               [SLOW] = self->seconds + SHORTEST_TIME};
    return self->is_shown ? 0 : measures[in];
}

static int descending(const void *a, const void *b) {
    return COMPARE(*(const double *)b, *(const double *)a);
}

/* Marks the `most` worst, and counts them. */
static size_t choose_worst(outcomes *all, respect in, size_t most) {
    double *bad = or_exit(malloc((all->count + 1) * sizeof *bad));
    size_t count = 0;
    for (size_t k = 0; k < all->count; k++) {
        bad[count] = badness(all->each + k, in);
        count += bad[count] > 0;
    }
    qsort(bad, count, sizeof *bad, descending);
    const size_t chosen = count < most ? count : most;
    const double least = chosen ? bad[chosen - 1] : INFINITY;
    size_t ties = 0;
    for (size_t k = 0; k < chosen; k++)
        ties += bad[k] == least;
    for (outcome *each = all->each; each < all->each + all->count; each++) {
        const double its = badness(each, in);
        const bool takes_tie = its == least && ties > 0;
        ties -= takes_tie;
        each->is_shown |= its > least || takes_tie;
    }
    free(bad);
    return chosen;
}

void choose_outcomes(outcomes *all, size_t most) {
    sort_outcomes(all, by_place);
    const bool shows_all = all->count <= most;
    for (size_t k = 0; k < all->count; k++)
        all->each[k].is_shown = shows_all;
    for (respect in = 0; in < RESPECTS && !shows_all; in++)
        most -= choose_worst(all, in, most / (RESPECTS - in));
}

/* Pairs of a sample and the share of `whole` at or below it. */
static json_t *curve_of(const distribution *samples, double whole) {
    const int64_t points = samples->count < CURVE_POINTS ? samples->count : CURVE_POINTS;
    json_t *curve = json_array();
    for (int64_t k = 1; k <= points; k++) {
        const int64_t rank = k * samples->count / points;
        const double sample = quantile(samples, ((double)rank - 0.5) / (double)samples->count);
        json_array_append_new(curve, json_pack("[ff]", sample, (double)rank / whole));
    }
    return curve;
}

static json_t *describe_run(const outcomes *all, int run, const char *name) {
    enum { TIMES, RATIOS, SECONDS, MEASURES };
    distribution *of = or_exit(calloc(MEASURES, sizeof *of));
    json_int_t results = 0, proved = 0, failed = 0;
    for (const outcome *each = all->each; each < all->each + all->count; each++) {
        if (each->run != run)
            continue;
        results++;
        proved += each->is_proved;
        failed += each->has_failed;
        add_sample(of + TIMES, time_to_target(each));
        add_sample(of + RATIOS, each->ratio);
        add_sample(of + SECONDS, each->seconds < SHORTEST_TIME ? SHORTEST_TIME : each->seconds);
    }
    json_t *described =
        json_pack("{so sI sI sI sI sf so so so}", "name", json_text(name), "results", results,
                  "proved", proved, "reached", (json_int_t)of[TIMES].count, "failed", failed,
                  "total", of[SECONDS].total, "times", curve_of(of + TIMES, (double)results),
                  "ratios", curve_of(of + RATIOS, fmax((double)results, (double)all->instances)),
                  "seconds", curve_of(of + SECONDS, (double)results));
    free(of);
    return described;
}

/* Bars of equal width, which is a whole number if the values are. */
static json_t *describe_values(const outcomes *all) {
    double least = INFINITY, greatest = -INFINITY;
    bool are_whole = true;
    for (const outcome *each = all->each; each < all->each + all->count; each++) {
        const double value = each->sense * each->value;
        least = fmin(least, value);
        greatest = fmax(greatest, value);
        are_whole &= isnan(value) || value == floor(value);
    }
    const double range = greatest - least;
    if (!(range >= 0 && range < INFINITY))
        return json_null();
    const double width =
        are_whole || range == 0 ? ceil((range + 1) / MOST_BARS) : range / MOST_BARS;
    const int bars = (int)fmin(floor(range / width) + 1, MOST_BARS);
    json_int_t counts[MOST_BARS] = {0};
    for (const outcome *each = all->each; each < all->each + all->count; each++)
        if (!isnan(each->value))
            counts[(int)fmin((each->sense * each->value - least) / width, bars - 1)]++;
    json_t *listed = json_array();
    for (int k = 0; k < bars; k++)
        json_array_append_new(listed, json_integer(counts[k]));
    return json_pack("{sf sf so}", "least", least, "width", width, "counts", listed);
}

json_t *describe_outcomes(const outcomes *all, json_t *runs) {
    json_t *described = json_array();
    const char *name;
    const json_t *number;
    json_object_foreach(runs, name, number) {
        json_array_append_new(described, describe_run(all, (int)json_integer_value(number), name));
    }
    return json_pack("{sI so so}", "results", (json_int_t)all->count, "runs", described, "values",
                     describe_values(all));
}
