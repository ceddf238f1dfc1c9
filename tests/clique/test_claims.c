/* Each claim of a result, against every subset of a small graph in rational arithmetic. */
#include "base/buffer.h"
#include "problem/result.h"
#include "support/cliques.h"

#include <gmp.h>
#include <inttypes.h>

enum { MOST = 12, TOP = 3, NUMERAL_SIZE = 64 };

typedef enum question { BEST, COVER, INCLUDE, EXCLUDE, RANKED, TARGET, QUESTIONS } question;

typedef struct instance {
    int n;
    question asked;
    bool complement;
    uint32_t edges[MOST], loops;
    uint32_t forced, barred;
    char numerals[MOST][NUMERAL_SIZE];
    mpq_t weights[MOST];
    mpq_t target;
} instance;

/* Takes "p/q", or a decimal with or without an exponent. */
static void parse(mpq_t number, const char *numeral) {
    char digits[800] = "";
    long exponent = 0;
    size_t length = 0;
    bool after_point = false;
    for (; *numeral && *numeral != 'e'; numeral++) {
        exponent -= after_point;
        after_point |= *numeral == '.';
        if (*numeral != '.')
            digits[length++] = *numeral;
    }
    exponent += *numeral ? strtol(numeral + 1, NULL, 10) : 0;
    assert_int_equal(mpq_set_str(number, digits, 10), 0);
    mpz_t power;
    mpz_init(power);
    mpz_ui_pow_ui(power, 10, labs(exponent));
    mpz_ptr part = exponent < 0 ? mpq_denref(number) : mpq_numref(number);
    mpz_mul(part, part, power);
    mpq_canonicalize(number);
    mpz_clear(power);
}

enum { STYLES = 11 };

static void draw_numeral(uint64_t *random, int style, int n, char numeral[NUMERAL_SIZE]) {
    const int small = draw(random, 6);
    const int other = draw(random, 4);
    *numeral = 0;
    switch (style) {
    case 0:
        mz_append(numeral, NUMERAL_SIZE, "%d", small - 1);
        break;
    case 1: /* the total is about 2^63 */
        mz_append(numeral, NUMERAL_SIZE, "%" PRId64,
                  INT64_MAX / n - 3 + MZ_MIN(small, n > 1 ? 5 : 3));
        break;
    case 2:
        mz_append(numeral, NUMERAL_SIZE, other ? "%d" : "400000000000000000%d", small);
        break;
    case 3: /* about 2^53 */
        mz_append(numeral, NUMERAL_SIZE, "900719925474099%d", small);
        break;
    case 4:
        mz_append(numeral, NUMERAL_SIZE, "%d/%d", 1 + other, 2 + small);
        break;
    case 5:
        mz_append(numeral, NUMERAL_SIZE, "%d.0000000000000000000000%d", 1 + other / 2, small);
        break;
    case 6:
        mz_append(numeral, NUMERAL_SIZE, other ? "0.3333333333333333333%d" : "%d/3", small);
        break;
    case 7:
        mz_append(numeral, NUMERAL_SIZE, "%de%d", 1 + small, 20 * other - 20);
        break;
    case 8:
        mz_append(numeral, NUMERAL_SIZE, "%de-%d", small, 399 + other);
        break;
    case 9:
        mz_append(numeral, NUMERAL_SIZE, "%d.%09d%09d", other, draw(random, 1000000000),
                  draw(random, 1000000000));
        break;
    default:
        mz_append(numeral, NUMERAL_SIZE, "%s", "1844674407370955161");
        mz_append(numeral, NUMERAL_SIZE, "%d", small);
    }
}

static void draw_instance(uint64_t random, instance *self) {
    const int percent = 15 + draw(&random, 60);
    const int style = draw(&random, STYLES);
    const bool mixed = !draw(&random, 4);
    *self = (instance){.n = 1 + draw(&random, MOST)};
    self->asked = draw(&random, QUESTIONS);
    self->complement = self->asked == COVER || draw(&random, 2);
    mpq_init(self->target);
    for (int v = 0; v < self->n; v++) {
        draw_numeral(&random, mixed ? draw(&random, STYLES) : style, self->n, self->numerals[v]);
        mpq_init(self->weights[v]);
        parse(self->weights[v], self->numerals[v]);
        self->barred |= (uint32_t)(mpq_sgn(self->weights[v]) < 0) << v;
        self->loops |= (uint32_t)!draw(&random, 12) << v;
        for (int u = 0; u < v; u++)
            if (draw(&random, 100) < percent) {
                self->edges[u] |= 1U << v;
                self->edges[v] |= 1U << u;
            }
    }
    if (self->asked == COVER)
        self->barred |= self->loops;
    if (self->asked == EXCLUDE)
        self->barred |= 1;
    if (self->asked == INCLUDE)
        self->forced = 1 & ~self->barred;
}

static void free_instance(instance *self) {
    for (int v = 0; v < self->n; v++)
        mpq_clear(self->weights[v]);
    mpq_clear(self->target);
}

static mz_graph *read_instance(const instance *self, const mz_options *options) {
    mz_buffer text = {0};
    mz_graph *graph;
    mz_buffer_print(&text, "p edge %d 0\n", self->n);
    for (int v = 0; v < self->n; v++)
        mz_buffer_print(&text, "n %d %s\n", v + 1, self->numerals[v]);
    for (int v = 0; v < self->n; v++)
        for (int u = 0; u <= v; u++)
            if ((u == v ? self->loops : self->edges[v]) >> u & 1)
                mz_buffer_print(&text, "e %d %d\n", u + 1, v + 1);
    OK(mz_graph_read, temporary_file(text.text, text.length), options, &graph);
    free(text.text);
    return graph;
}

static bool fits(const instance *self, uint32_t set, int v) {
    const uint32_t conflicts = self->complement ? self->edges[v] : ~self->edges[v];
    return !(self->barred >> v & 1) && !(conflicts & set & ~(1U << v));
}

static bool is_answer(const instance *self, uint32_t set, bool maximal) {
    for (int v = 0; v < self->n; v++)
        if (set >> v & 1 ? !fits(self, set, v) : maximal && fits(self, set, v))
            return false;
    return (set & self->forced) == self->forced;
}

static void weigh(const instance *self, uint32_t set, mpq_t total) {
    mpq_set_ui(total, 0, 1);
    for (int v = 0; v < self->n; v++)
        if (set >> v & 1)
            mpq_add(total, total, self->weights[v]);
}

/* The weights of the best maximal answers, from the best down, and then -1. */
static void find_best(const instance *self, mpq_t best[TOP + 1]) {
    for (int k = 0; k < TOP; k++)
        mpq_set_si(best[k], -1, 1);
    for (uint32_t set = 0; set < 1U << self->n; set++) {
        if (!is_answer(self, set, /*maximal=*/true))
            continue;
        weigh(self, set, best[TOP]);
        for (int k = TOP; k > 0 && mpq_cmp(best[k], best[k - 1]) > 0; k--)
            mpq_swap(best[k], best[k - 1]);
    }
}

static uint32_t set_of(const int *vertices, int size) {
    uint32_t set = 0;
    for (int k = 0; k < size; k++)
        set |= 1U << vertices[k];
    return set;
}

/* Null if every claim holds. */
static const char *false_claim(const instance *self, const mz_result *result, mpq_t best[TOP + 1],
                               mpq_t value, mpq_t stated) {
    const uint32_t set = set_of(result->vertices, result->size);
    if (!is_answer(self, set, /*maximal=*/false))
        return "the vertices are no answer";
    if (self->asked == COVER &&
        set_of(result->cover.vertices, result->cover.size) + set + 1 != 1U << self->n)
        return "the cover is not the rest";
    weigh(self, set, value);
    parse(stated, result->value_text);
    mpq_sub(stated, stated, value);
    if (fabs(mpq_get_d(stated)) > 1e-18 * mpq_get_d(value))
        return "the value is not the weight";
    parse(stated, result->bound_text);
    if (mpq_cmp(stated, best[0]) < 0)
        return "the bound is below the optimum";
    if (result->status == MZ_STATUS_OPTIMAL && !mpq_equal(value, best[0]))
        return "it is not optimal";
    if (result->status == MZ_STATUS_TARGET && mpq_cmp(value, self->target) < 0)
        return "the target is not reached";
    for (int k = 0; k < TOP && result->solutions_proved; k++) {
        if (k < result->solution_count)
            weigh(self, set_of(result->solutions[k].vertices, result->solutions[k].size), value);
        if (k < result->solution_count ? !mpq_equal(value, best[k]) : mpq_sgn(best[k]) > 0)
            return "the list is not the best";
    }
    return NULL;
}

/* The target is the optimum, cut off after some digits or a little more than that. */
static void draw_target(uint64_t *random, instance *self, const mpq_t optimum, char *settings,
                        size_t room) {
    char numeral[NUMERAL_SIZE];
    mpf_t real;
    mpf_init2(real, 256);
    mpf_set_q(real, optimum);
    gmp_snprintf(numeral, sizeof numeral, "%.*Fe", 15 + draw(random, 12), real);
    mpf_clear(real);
    if (!(strtod(numeral, NULL) > 1e-300))
        return;
    parse(self->target, numeral);
    mz_append(settings, room, " target=%s", numeral);
}

static const char *const METHODS[] = {
    "",
    "",
    "method=walk",
    "method=exact",
    "method=exact prover=partition",
    "method=exact prover=branch",
    "method=exact prover=reduce",
    "method=exact prover=theta",
    "method=exact prover=eigenvalue",
#ifdef MOTZKIN_CADICAL
    "method=exact prover=cores",
#endif
#ifdef MOTZKIN_GLPK
    "method=exact prover=lp",
#endif
};

/* Returns whether the answer was proved. */
static bool check_one(int seed, mpq_t best[TOP + 1], mpq_t value, mpq_t stated) {
    static const char *const QUESTION_SETTINGS[QUESTIONS] = {
        [BEST] = "",        [COVER] = "cover", [INCLUDE] = "", [EXCLUDE] = "exclude=1",
        [RANKED] = "top=3", [TARGET] = ""};
    uint64_t random = seed;
    instance self;
    char settings[256] = "weighted threads=1 device=cpu starts=2";
    draw_instance(mz_split_mix(&random), &self);
    find_best(&self, best);
    mz_append(settings, sizeof settings, " %s %s %s %s", QUESTION_SETTINGS[self.asked],
              self.forced ? "include=1" : "", self.complement ? "complement" : "",
              METHODS[draw(&random, MZ_COUNT(METHODS))]);
    if (self.asked == TARGET)
        draw_target(&random, &self, best[0], settings, sizeof settings);
    mz_options *options = options_from("%s", settings);
    mz_graph *graph = read_instance(&self, options);
    mz_result *result;
    OK(mz_clique, graph, options, &result);
    const char *fault = false_claim(&self, result, best, value, stated);
    if (fault)
        fail_msg("seed %d, %s: %s", seed, settings, fault);
    const bool proved = result->status == MZ_STATUS_OPTIMAL;
    mz_result_free(result);
    mz_graph_free(graph);
    mz_options_free(options);
    free_instance(&self);
    return proved;
}

TEST(no_claim_is_false_whatever_the_weights) {
    const int count = trials(2500);
    int proved = 0;
    mpq_t best[TOP + 1];
    mpq_t value;
    mpq_t stated;
    mpq_inits(best[0], best[1], best[2], best[3], value, stated, NULL);
    for (int seed = 0; seed < count; seed++)
        proved += check_one(seed, best, value, stated);
    mpq_clears(best[0], best[1], best[2], best[3], value, stated, NULL);
    print_message("%d of %d were proved\n", proved, count);
    assert_true(proved > count / 2);
}

RUN_TESTS(CASE(no_claim_is_false_whatever_the_weights))
