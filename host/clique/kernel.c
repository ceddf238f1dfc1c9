#include "clique/kernel.h"

#include "base/invariant.h"

#include <math.h>
#include <stdlib.h>

/* A component, or several that are searched as one. */
typedef struct mz_piece {
    const int *vertices; /* of the kernel */
    int size;
    int64_t value, bound;
    struct visit *visit; /* null unless it is open */
} piece;

typedef struct visit {
    mz_graph *graph;
    mz_incumbent incumbent;
    mz_clique_part part;
    mz_pool pool;
} visit;

static const mz_graph *graph_of(const mz_kernel *self) {
    return self->whole->reduction.kernel;
}

static bool *flag_of(const mz_kernel *self, const piece *component, int place) {
    return self->chosen + self->whole->reduction.original[component->vertices[place]];
}

static mz_code begin(mz_kernel *self, mz_error *error) {
    const mz_reduction *reduction = &self->whole->reduction;
    const mz_components components = self->whole->components;
    MZ_ALLOC(&self->pool, self->pieces, components.count);
    MZ_ALLOC(&self->pool, self->scratch, graph_of(self)->n);
    MZ_ALLOC(&self->pool, self->chosen, reduction->n);
    if (self->pool.failed)
        return mz_out_of_memory(error);
    self->count = components.count;
    self->value = reduction->gained;
    self->bound = reduction->gained;
    for (int c = 0; c < components.count; c++) {
        const struct mz_component found = components.items[c];
        const int64_t total = mz_total_weight(graph_of(self)->weights, found.vertices, found.size);
        /* Lists are quicker in breadth-first order. A matrix keeps what the input's order holds. */
        if (found.size <= MZ_LARGEST_MATRIX)
            mz_sort_vertices(found.vertices, found.size);
        self->pieces[c] = (piece){found.vertices, found.size, .bound = total};
        self->bound += total;
    }
    mz_incumbent_tighten(self->whole->incumbent, self->bound, "reduction");
    return MZ_OK;
}

/* Takes over what the component's incumbent has come to. */
static void collect(mz_kernel *self, piece *component) {
    const mz_incumbent *best = &component->visit->incumbent;
    if (best->value > component->value) {
        self->found_by = best->found_by;
        self->seconds = best->seconds;
    }
    self->repeats = best->repeats;
    self->finished_repeats = best->finished_repeats;
    self->value += best->value - component->value;
    self->bound += best->bound - component->bound;
    component->value = best->value;
    component->bound = best->bound;
    MZ_INVARIANT(self->value <= self->bound,
                 "the components' bounds add up to their values or more");
    for (int k = 0; k < component->size; k++)
        *flag_of(self, component, k) = false;
    for (int k = 0; k < best->size; k++)
        *flag_of(self, component, best->vertices[k]) = true;
}

/* Its bound is passed on to the whole graph's, so it must know what the others have. No component
 * can be worth more than what they leave of that bound, nor is more wanted than the target. */
static void place_in_whole(const mz_kernel *self, const piece *component) {
    mz_incumbent *best = &component->visit->incumbent, *whole = self->whole->incumbent;
    best->whole = whole;
    best->value_beside = self->value - component->value;
    best->bound_beside = self->bound - component->bound;
    mz_incumbent_tighten(best, MZ_MIN(component->bound, whole->bound - best->value_beside),
                         whole->bound_by);
    const int64_t wanted = MZ_MAX(1, whole->target - best->value_beside);
    const bool decides = self->count == 1 || wanted <= best->bound;
    best->target = whole->target < INT64_MAX && decides ? wanted : INT64_MAX;
}

static mz_code close_visit(mz_kernel *self, piece *component, mz_error *error) {
    visit *open = component->visit;
    if (!open)
        return MZ_OK;
    const bool searched = open->part.incumbent;
    if (searched)
        place_in_whole(self, component);
    const mz_code code = mz_part_close(&open->part, error);
    if (searched)
        collect(self, component);
    mz_pool_free(&open->pool);
    mz_graph_free(open->graph);
    free(open);
    component->visit = NULL;
    return code;
}

/* The part stays closed if the run ends first. */
static mz_code open_visit(mz_kernel *self, piece *component, mz_role role, mz_job *job,
                          mz_error *error) {
    const mz_lists lists = mz_own_lists(graph_of(self));
    visit *open = calloc(1, sizeof *open);
    if (!open)
        return mz_out_of_memory(error);
    component->visit = open;
    MZ_TRY(mz_induced_graph(&lists, graph_of(self)->weights, component->vertices, component->size,
                            self->scratch, job->run, &open->graph, error));
    if (!open->graph)
        return MZ_OK;
    mz_incumbent *best = &open->incumbent;
    MZ_TRY(mz_incumbent_init(best, job->run, open->graph, /*complement=*/true, open->graph->weights,
                             &open->pool, error));
    int *vertices = mz_pool_alloc(&open->pool, component->size, sizeof *vertices), size = 0;
    if (!vertices)
        return mz_out_of_memory(error);
    for (int k = 0; k < component->size; k++)
        if (*flag_of(self, component, k))
            vertices[size++] = k;
    place_in_whole(self, component);
    MZ_TRY(mz_incumbent_improve(best, vertices, size, self->found_by, error));
    return mz_part_open(&open->part, best, role, job, error);
}

/* Starts and repeats are of one search, so they need the components as one. */
static mz_code merge(mz_kernel *self, mz_error *error) {
    int *vertices = mz_pool_alloc(&self->pool, graph_of(self)->n, sizeof *vertices);
    if (!vertices)
        return mz_out_of_memory(error);
    piece all = {vertices};
    for (const piece *each = self->pieces; each < self->pieces + self->count; each++) {
        for (int k = 0; k < each->size; k++)
            vertices[all.size++] = each->vertices[k];
        all.value += each->value;
        all.bound += each->bound;
    }
    self->pieces[0] = all;
    self->count = 1;
    return MZ_OK;
}

static bool is_last_round(const mz_kernel *self) {
    return self->round > 0 && (self->count == 1 || self->whole->options->starts);
}

static mz_code begin_round(mz_kernel *self, mz_error *error) {
    const mz_options *options = self->whole->options;
    int kept = 0;
    for (int c = 0; c < self->count; c++)
        if (self->pieces[c].value < self->pieces[c].bound)
            self->pieces[kept++] = self->pieces[c];
    self->count = kept;
    self->next = 0;
    self->round++;
    const bool as_one = (options->starts || options->repeats) && !mz_must_prove(options);
    return as_one && kept > 1 ? merge(self, error) : MZ_OK;
}

/* By the root of its size, neither a few large components nor many small ones take all the time. */
static mz_code visit_next(mz_kernel *self, mz_job *job, mz_stage **stage, mz_error *error) {
    piece *component = self->pieces + self->next;
    self->next++;
    if (self->round == 0 && self->next == self->count)
        return MZ_OK;
    if (component->visit)
        place_in_whole(self, component);
    else
        MZ_TRY(
            open_visit(self, component, self->round ? MZ_COMPONENT : MZ_BRIEF_VISIT, job, error));
    if (!component->visit->part.incumbent)
        return MZ_OK;
    self->current = component;
    MZ_TRY(mz_part_need_stage(&component->visit->part, error));
    *stage = component->visit->part.stage;
    const double seconds =
        MZ_SHORTEST_TURN * sqrt(component->size) * pow(MZ_FAVOURITE, self->round);
    if (self->round == 0)
        (*stage)->allowance = 0;
    else if (!is_last_round(self))
        (*stage)->allowance = (*stage)->scheduler.seconds + seconds;
    else if (!job->run->options->starts)
        (*stage)->allowance = INFINITY;
    return MZ_OK;
}

static mz_code leave_current(mz_kernel *self, mz_error *error) {
    piece *component = self->current;
    self->current = NULL;
    collect(self, component);
    const bool stays_open = self->next == self->count && component->value < component->bound;
    return stays_open ? MZ_OK : close_visit(self, component, error);
}

mz_code mz_kernel_next_stage(mz_kernel *self, mz_job *job, mz_stage **stage, mz_error *error) {
    const mz_incumbent *whole = self->whole->incumbent;
    *stage = NULL;
    if (!self->chosen)
        MZ_TRY(begin(self, error));
    if (self->current)
        MZ_TRY(leave_current(self, error));
    while (!*stage && self->count && self->value < mz_incumbent_goal(whole) &&
           !mz_incumbent_satisfied(whole) && !mz_job_is_out_of_time(job)) {
        if (self->next < self->count)
            MZ_TRY(visit_next(self, job, stage, error));
        else if (is_last_round(self))
            break;
        else
            MZ_TRY(begin_round(self, error));
    }
    return MZ_OK;
}

/* The lifted set may leave room for vertices that a reduction dropped. */
static int list_maximal(const mz_lists *graph, bool *chosen, int *vertices) {
    int size = 0;
    for (int v = 0; v < graph->n; v++) {
        bool fits = true;
        MZ_FOR_NEIGHBOURS(u, graph, v) {
            if (chosen[v] || !fits)
                break;
            fits = !chosen[*u];
        }
        chosen[v] = fits;
        if (fits)
            vertices[size++] = v;
    }
    return size;
}

static mz_code lift(mz_kernel *self, mz_error *error) {
    mz_incumbent *whole = self->whole->incumbent;
    int *vertices = mz_pool_alloc(&self->pool, self->whole->n, sizeof *vertices);
    if (!vertices)
        return mz_out_of_memory(error);
    mz_reduction_lift(&self->whole->reduction, self->chosen);
    const int size = list_maximal(&self->whole->lists.conflicts, self->chosen, vertices);
    const int64_t before = whole->value;
    MZ_INVARIANT(mz_total_weight(whole->weights, vertices, size) >= self->value,
                 "lifting adds what the reductions gained");
    MZ_TRY(mz_incumbent_offer(whole, vertices, size, MZ_RANK_FIRST,
                              self->found_by ? self->found_by : "reduction", error));
    if (whole->value != self->value)
        return MZ_OK;
    if (whole->value > before && self->found_by)
        whole->seconds = self->seconds;
    whole->repeats = self->count == 1 ? self->repeats : 0;
    whole->finished_repeats = self->count == 1 ? self->finished_repeats : 0;
    return MZ_OK;
}

mz_code mz_kernel_end(mz_kernel *self, mz_error *error) {
    mz_code code = MZ_OK;
    for (int c = 0; c < self->count; c++)
        code = mz_first_failure(code, close_visit(self, self->pieces + c, code ? NULL : error));
    if (self->chosen && !self->pool.failed)
        code = mz_first_failure(code, lift(self, code ? NULL : error));
    mz_pool_free(&self->pool);
    *self = (mz_kernel){0};
    return code;
}
