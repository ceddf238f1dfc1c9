/* Core-guided search, by the OLL method (Morgado, Dodaro and Marques-Silva, "Core-guided MaxSAT
 * with soft cardinality constraints").
 *
 * Variable v + 1 says that v is in the clique. Each class of the partition is a soft clause, or
 * with weights one for each of its prefixes, and the bound is their total weight. A core is a set
 * of soft clauses that cannot all hold. It lowers the bound by its least weight, and gives way to
 * the soft demand that at most one of them fails. When all that are left hold, the bound is met. */
#include "clique/exact/formula.h"
#include "clique/prover.h"
#include "relax/sat.h"

#include <stdlib.h>
#include <string.h>

/* In conflicts. The first grows whenever it is not enough; the second is for each attempt to
 * leave a clause out of a core, whose size makes all later ones harder. */
enum { FIRST_EFFORT = 500, SHRINKING_EFFORT = 50, LARGEST_EFFORT = 1 << 24 };

/* The solver without assumptions has this many times the conflicts of the other. */
enum { ALL_HARD_EFFORT = 8 };

/* For each of the two solvers. */
static const size_t MOST_BYTES = (size_t)300 << 20;

typedef struct soft {
    int64_t weight;
    mz_totalizer *totalizer; /* if the literal allows at most `most` of its inputs */
    int literal, most;
    bool waiting; /* for the cores that the older ones still hold */
} soft;

typedef struct search {
    mz_prover_task *task;
    mz_run *run;
    mz_formula formula;
    mz_sat *solver;
    size_t literals_sent;
    /* Assumptions hamper a solver, so a second one has all the soft clauses as hard ones. It finds
     * no cores, but it is much the faster where there are none. */
    mz_sat *all_hard;
    bool all_hard_refuted;

    soft *softs;
    int *soft_of; /* by variable */
    int *core, *trial;
    size_t soft_count, soft_room, soft_of_room, core_room, trial_room;
    int64_t bound, least_assumed;
    int effort;
    int *vertices;

} search;

static soft *soft_with(const search *self, int literal) {
    return self->softs + self->soft_of[abs(literal)];
}

static void add_soft(search *self, soft added) {
    self->formula.failed |=
        !MZ_RESERVE(self->softs, self->soft_room, self->soft_count + 1) ||
        !MZ_RESERVE(self->core, self->core_room, self->soft_count + 1) ||
        !MZ_RESERVE(self->trial, self->trial_room, self->soft_count + 1) ||
        !MZ_RESERVE(self->soft_of, self->soft_of_room, self->formula.variables + 1);
    if (self->formula.failed)
        return;
    self->soft_of[abs(added.literal)] = (int)self->soft_count;
    self->softs[self->soft_count++] = added;
}

/* The literal of a prefix implies that of the last prefix, or one of the vertices since. */
static void add_class(search *self, const int *members, int size) {
    const int64_t *weights = self->task->incumbent->weights;
    mz_formula *formula = &self->formula;
    for (int k = 0, first = 0, last_literal = 0; k < size; k++) {
        const int64_t step = mz_weight_of(weights, members[k]) -
                             (k + 1 < size ? mz_weight_of(weights, members[k + 1]) : 0);
        if (!step)
            continue;
        const int literal = k ? ++formula->variables : members[0] + 1;
        if (k) {
            mz_formula_append(formula, -literal);
            for (int at = first; at <= k; at++)
                mz_formula_append(formula, members[at] + 1);
            mz_formula_add(formula, last_literal, 0, 0);
        }
        add_soft(self, (soft){.weight = step, .literal = last_literal = literal});
        first = k + 1;
    }
}

/* The classes come in breadth-first order, so that the first core to show is a compact one. */
static mz_code encode(search *self, mz_pool *pool, mz_error *error) {
    const mz_lists *graph = &self->task->conflicts;
    const mz_partition *partition = self->task->partition;
    mz_components components;
    MZ_TRY(mz_find_components(graph, &components, pool, error));
    int *class_led_by = mz_pool_alloc(pool, graph->n, sizeof *class_led_by);
    if (!class_led_by || !MZ_ALLOC(pool, self->vertices, graph->n))
        return mz_out_of_memory(error);
    self->formula.variables = graph->n;
    for (int v = 0; v < graph->n && !mz_run_over_at(self->run, v); v++)
        MZ_FOR_NEIGHBOURS(u, graph, v) {
            if (*u < v)
                mz_formula_add(&self->formula, -*u - 1, -v - 1, 0);
        }
    for (int k = 0; k < partition->count; k++)
        class_led_by[partition->members[partition->starts[k]]] = k + 1;
    for (int c = 0; c < components.count; c++)
        for (int at = 0; at < components.items[c].size; at++) {
            const int k = class_led_by[components.items[c].vertices[at]] - 1;
            if (k >= 0)
                add_class(self, partition->members + partition->starts[k],
                          mz_class_size(partition, k));
        }
    self->bound = partition->bound;
    return MZ_OK;
}

static mz_sat_answer solve(search *self, const int *assumptions, int count, int effort) {
    mz_sat_add(self->solver, self->formula.literals + self->literals_sent,
               self->formula.length - self->literals_sent);
    self->literals_sent = self->formula.length;
    return mz_sat_solve(self->solver, assumptions, count, effort);
}

/* Lists the soft clauses to assume. One whose loss would leave nothing better than the incumbent
 * becomes hard. */
static int list_assumptions(search *self, int *assumptions) {
    const int64_t gap = self->bound - self->task->incumbent->value;
    int count = 0;
    for (soft *each = self->softs; each < self->softs + self->soft_count; each++) {
        if (each->weight >= gap && each->weight > 0) {
            mz_formula_add(&self->formula, each->literal, 0, 0);
            each->weight = 0;
        }
        if (each->weight >= self->least_assumed && !each->waiting)
            assumptions[count++] = each->literal;
    }
    return count;
}

/* Leaves out each clause that a brief solve can do without. Returns the new size. */
static int shrink_core(search *self, int size) {
    for (int needed = 0; needed < size && size > 1 && !self->run->stopped;) {
        /* The first `needed` are known to be, and the last is tried. */
        memcpy(self->trial, self->core, size * sizeof *self->trial);
        if (solve(self, self->trial, size - 1, SHRINKING_EFFORT) != MZ_UNSATISFIABLE) {
            memmove(self->core + 1, self->trial, (size - 1) * sizeof *self->core);
            self->core[0] = self->trial[size - 1];
            needed++;
            continue;
        }
        const int kept = mz_sat_core(self->solver, self->trial, size - 1);
        if (mz_sat_is_broken(self->solver))
            break;
        int still_needed = 0;
        for (int k = 0; k < needed; k++)
            still_needed += still_needed < kept && self->trial[still_needed] == self->core[k];
        needed = still_needed;
        memcpy(self->core, self->trial, (size = kept) * sizeof *self->core);
    }
    return size;
}

static void allow_more(search *self, mz_totalizer *totalizer, int most, int64_t weight) {
    if (!totalizer || most >= totalizer->inputs)
        return;
    const bool known = totalizer->made > most;
    const int literal = mz_at_most(&self->formula, totalizer, most);
    if (known)
        soft_with(self, literal)->weight += weight;
    else
        add_soft(self, (soft){weight, totalizer, literal, most, .waiting = true});
}

static void relax_core(search *self, int size) {
    int64_t least = INT64_MAX;
    for (int k = 0; k < size; k++)
        least = MZ_MIN(least, soft_with(self, self->core[k])->weight);
    self->bound = size ? self->bound - least : 0;
    mz_prover_report(self->task, self->bound);
    for (int k = 0; k < size && !self->formula.failed; k++) {
        soft *member = soft_with(self, self->core[k]);
        member->weight -= least;
        allow_more(self, member->totalizer, member->most + 1, least);
    }
    if (size > 1)
        allow_more(self, mz_count_false(&self->formula, self->core, size), 1, least);
    for (int k = 0; k < size; k++)
        mz_formula_append(&self->formula, -self->core[k]);
    mz_formula_append(&self->formula, 0);
    mz_sat_free(self->all_hard);
    self->all_hard = NULL;
    self->all_hard_refuted = false;
    self->run->nodes++;
}

/* Takes in those that were waiting, or else lighter ones. False if all are assumed already. */
static bool assume_more(search *self) {
    int64_t heaviest_left = 0;
    bool any_waiting = false;
    for (soft *each = self->softs; each < self->softs + self->soft_count; each++) {
        any_waiting |= each->waiting && each->weight >= self->least_assumed;
        each->waiting = false;
        if (each->weight < self->least_assumed)
            heaviest_left = MZ_MAX(heaviest_left, each->weight);
    }
    if (!any_waiting && heaviest_left)
        self->least_assumed = heaviest_left - heaviest_left / 2;
    return any_waiting || heaviest_left;
}

static mz_code offer_model(search *self, mz_sat *solver, mz_error *error) {
    const int size = mz_sat_model(solver, self->task->conflicts.n, self->vertices);
    return mz_incumbent_improve(self->task->incumbent, self->vertices, size, "cores", error);
}

static mz_code try_all_hard(search *self, mz_error *error) {
    if (self->all_hard_refuted || self->formula.failed)
        return MZ_OK;
    const bool fresh = !self->all_hard;
    if (fresh && !(self->all_hard = mz_sat_create(self->run, MOST_BYTES)))
        return mz_out_of_memory(error);
    int64_t least = self->bound;
    for (const soft *each = self->softs; each < self->softs + self->soft_count; each++)
        if (each->weight) {
            least = MZ_MIN(least, each->weight);
            mz_sat_add(self->all_hard, (int[]){each->literal, 0}, fresh ? 2 : 0);
        }
    mz_sat_add(self->all_hard, self->formula.literals, fresh ? self->formula.length : 0);
    const mz_sat_answer answer =
        mz_sat_solve(self->all_hard, NULL, 0, ALL_HARD_EFFORT * self->effort);
    if ((self->all_hard_refuted = answer == MZ_UNSATISFIABLE))
        mz_prover_report(self->task, self->bound - least);
    return answer == MZ_SATISFIABLE ? offer_model(self, self->all_hard, error) : MZ_OK;
}

static mz_code take_step(search *self, mz_error *error) {
    const int count = list_assumptions(self, self->core);
    if (self->formula.failed || !self->core || !self->trial) /* these exist with the first soft */
        return MZ_OK;
    const mz_sat_answer answer = solve(self, self->core, count, self->effort);
    if (answer == MZ_UNSATISFIABLE) {
        const int size = mz_sat_core(self->solver, self->core, count);
        if (!mz_sat_is_broken(self->solver))
            relax_core(self, shrink_core(self, size));
        return MZ_OK;
    }
    if (answer == MZ_SATISFIABLE)
        MZ_TRY(offer_model(self, self->solver, error));
    if (assume_more(self) || answer == MZ_SATISFIABLE || self->run->stopped)
        return MZ_OK;
    self->effort = MZ_MIN(self->effort + self->effort / 2, LARGEST_EFFORT);
    return try_all_hard(self, error);
}

static mz_code run_search(search *self, mz_pool *pool, mz_error *error) {
    const mz_incumbent *incumbent = self->task->incumbent;
    MZ_TRY(encode(self, pool, error));
    assume_more(self);
    MZ_TRY(try_all_hard(self, error));
    while (incumbent->value < MZ_MIN(self->bound, self->task->bound) && !mz_run_over(self->run)) {
        if (self->formula.failed || mz_sat_is_broken(self->solver))
            return mz_out_of_memory(error);
        MZ_TRY(take_step(self, error));
    }
    mz_prover_report(self->task, self->bound);
    return MZ_OK;
}

mz_code mz_search_cores(void *task, mz_run *run, mz_error *error) {
    search self = {.task = task,
                   .run = run,
                   .solver = mz_sat_create(run, MOST_BYTES),
                   .least_assumed = INT64_MAX,
                   .effort = FIRST_EFFORT};
    mz_pool pool = {0};
    const mz_code code = self.solver ? run_search(&self, &pool, error) : mz_out_of_memory(error);
    mz_sat_free(self.solver);
    mz_sat_free(self.all_hard);
    mz_formula_free(&self.formula);
    mz_pool_free(&pool);
    free(self.softs);
    free(self.soft_of);
    free(self.core);
    free(self.trial);
    return code;
}
