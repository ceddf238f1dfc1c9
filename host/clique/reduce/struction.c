/* Struction, and the twins that lead to one; see rules.h. */
#include "clique/reduce/rules.h"

/* A neighbourhood fits one word. Longer lists than LONGEST_SCAN are asked rather than read. */
enum { MOST_NEIGHBOURS = 32, LONGEST_SCAN = 128, MOST_STEPS = 256 };

/* Sets of neighbours are bit masks, by their places in `vertices`. */
typedef struct neighbourhood {
    int count, vertices[MOST_NEIGHBOURS];
    int64_t weights[MOST_NEIGHBOURS], centre_weight;
    uint32_t adjacent[MOST_NEIGHBOURS];
    bool pairs_only;
    int set_count, steps;
    uint32_t sets[MOST_NEIGHBOURS];
} neighbourhood;

#define FOR_MEMBERS(k, set)                                                               \
    for (uint32_t rest_##k = (set), k; rest_##k && ((k) = __builtin_ctz(rest_##k), true); \
         rest_##k &= rest_##k - 1)

/* Marks N[v]. */
static void read_neighbourhood(mz_reducer *self, int v, neighbourhood *around) {
    const int *list = mz_reducer_neighbours(self, v), count = self->vertices[v].degree;
    around->count = count;
    around->centre_weight = self->vertices[v].weight;
    around->pairs_only = !self->weighted && around->centre_weight == 1;
    around->set_count = around->steps = 0;
    self->stamp++;
    for (int k = 0; k < count; k++) {
        mz_reducer_vertex *neighbour = self->vertices + (around->vertices[k] = list[k]);
        neighbour->mark = self->stamp;
        neighbour->place = k;
        around->weights[k] = neighbour->weight;
    }
    for (int k = 0; k < count; k++) {
        const int u = list[k], degree = self->vertices[u].degree;
        uint32_t row = 0;
        if (degree > LONGEST_SCAN) {
            for (int j = 0; j < count; j++)
                row |= (uint32_t)(j != k && mz_reducer_adjacent(self, u, list[j])) << j;
        } else {
            const int *others = mz_reducer_neighbours(self, u);
            for (int j = 0; j < degree; j++) {
                const mz_reducer_vertex *other = self->vertices + others[j];
                row |= (uint32_t)(other->mark == self->stamp) << (other->place & 31);
            }
            self->work += degree;
        }
        around->adjacent[k] = row;
    }
    self->vertices[v].mark = self->stamp;
}

static int64_t weight_of(const neighbourhood *around, uint32_t set) {
    int64_t weight = 0;
    FOR_MEMBERS(k, set) {
        weight += around->weights[k];
    }
    return weight;
}

/* Lists the sets that extend `set` by some of the candidates. False if there are too many. */
static bool list_sets(neighbourhood *around, uint32_t set, int64_t weight, uint32_t candidates) {
    if (weight > around->centre_weight) {
        if (around->set_count == around->count)
            return false;
        around->sets[around->set_count++] = set;
        if (around->pairs_only)
            return true;
    }
    int64_t within_reach = weight + weight_of(around, candidates);
    FOR_MEMBERS(k, candidates) {
        if (within_reach <= around->centre_weight)
            break;
        within_reach -= around->weights[k];
        candidates &= candidates - 1;
        if (++around->steps > MOST_STEPS ||
            !list_sets(around, set | 1U << k, weight + around->weights[k],
                       candidates & ~around->adjacent[k]))
            return false;
    }
    return true;
}

/* Two pairs may both be taken if they begin with the same vertex, and make an independent set. */
static bool exclude_each_other(const neighbourhood *around, uint32_t a, uint32_t b) {
    return !around->pairs_only || (a & -a) != (b & -b) ||
           (around->adjacent[__builtin_ctz(a & (a - 1))] & b);
}

/* At most. */
static int64_t edges_added(const mz_reducer *self, const neighbourhood *around) {
    int64_t outward[MOST_NEIGHBOURS], twice = around->set_count * (around->set_count - 1);
    for (int k = 0; k < around->count; k++) {
        const int inward = __builtin_popcount(around->adjacent[k]);
        outward[k] = self->vertices[around->vertices[k]].degree - inward - 1;
        twice -= 2 * outward[k] + inward + 2;
    }
    for (int s = 0; s < around->set_count; s++)
        FOR_MEMBERS(k, around->sets[s]) {
            twice += 2 * outward[k];
        }
    return twice / 2;
}

/* A neighbour's weight is copied into each of its sets, so the total may grow. */
static bool take_headroom(mz_reducer *self, const neighbourhood *around) {
    int64_t left = self->headroom + weight_of(around, (uint32_t)mz_full_word(around->count, 0));
    for (int s = 0; s < around->set_count && left >= 0; s++)
        left -= weight_of(around, around->sets[s]) - around->centre_weight;
    if (left >= 0)
        self->headroom = left;
    return left >= 0;
}

/* A member that is in no other set becomes the set's vertex, and so keeps its edges. */
static int vertex_for_set(mz_reducer *self, const neighbourhood *around, uint32_t own_members) {
    int best = -1;
    FOR_MEMBERS(k, own_members) {
        const int u = around->vertices[k];
        if (best < 0 || self->vertices[u].degree > self->vertices[best].degree)
            best = u;
    }
    return best < 0 ? mz_reducer_add_vertex(self) : best;
}

static void inherit_edges(mz_reducer *self, int heir, int u) {
    mz_reducer_neighbours(self, u);
    for (int k = 0; k < self->vertices[u].degree; k++) {
        const int other = mz_reducer_list(self, u)[k];
        if (self->vertices[other].mark != self->stamp)
            mz_reducer_connect(self, heir, other);
    }
    mz_reducer_record(self, (mz_lifting_step){MZ_TAKE_IF_OTHER, u, heir});
}

static void replace_by_sets(mz_reducer *self, int v, const neighbourhood *around) {
    uint32_t seen = 0, shared = 0, kept = 0;
    int made[MOST_NEIGHBOURS];
    for (int s = 0; s < around->set_count; seen |= around->sets[s++])
        shared |= seen & around->sets[s];
    for (int s = 0; s < around->set_count; s++) {
        const uint32_t set = around->sets[s];
        made[s] = vertex_for_set(self, around, set & ~shared);
        self->vertices[made[s]].weight = weight_of(around, set) - around->centre_weight;
        FOR_MEMBERS(k, set) {
            if (around->vertices[k] == made[s])
                kept |= 1U << k;
            else
                inherit_edges(self, made[s], around->vertices[k]);
        }
        for (int t = 0; t < s; t++)
            if (exclude_each_other(around, set, around->sets[t]))
                mz_reducer_connect(self, made[s], made[t]);
        mz_reducer_record(self, (mz_lifting_step){MZ_DROP_IF_OTHER, v, made[s]});
    }
    mz_reducer_record(self, (mz_lifting_step){MZ_TAKE, v});
    self->result->gained += around->centre_weight;
    mz_reducer_drop(self, v);
    for (int k = 0; k < around->count; k++)
        if (!(kept >> k & 1))
            mz_reducer_drop(self, around->vertices[k]);
}

bool mz_try_struction(mz_reducer *self, int v, int growth) {
    neighbourhood around;
    if (self->vertices[v].degree > MOST_NEIGHBOURS)
        return false;
    read_neighbourhood(self, v, &around);
    const bool few = list_sets(&around, 0, 0, (uint32_t)mz_full_word(around.count, 0));
    self->work += around.steps;
    if (!few ||
        (around.set_count > 1 &&
         edges_added(self, &around) > (int64_t)growth * (around.count + 1 - around.set_count)))
        return false;
    if (!take_headroom(self, &around))
        return false;
    replace_by_sets(self, v, &around);
    return true;
}

/* They are among the neighbours of any neighbour. */
static int list_twins(mz_reducer *self, int v, int *twins) {
    const int *list = mz_reducer_neighbours(self, v), degree = self->vertices[v].degree;
    int fewest = list[0], count = 0;
    self->stamp++;
    for (int k = 0; k < degree; k++) {
        self->vertices[list[k]].mark = self->stamp;
        fewest = self->vertices[list[k]].degree < self->vertices[fewest].degree ? list[k] : fewest;
    }
    const int *candidates = mz_reducer_neighbours(self, fewest),
              tried = MZ_MIN(self->vertices[fewest].degree, LONGEST_SCAN);
    for (int k = 0; k < tried; k++) {
        if (candidates[k] == v || self->vertices[candidates[k]].degree != degree)
            continue;
        const int *others = mz_reducer_neighbours(self, candidates[k]);
        int same = 0;
        while (same < degree && self->vertices[others[same]].mark == self->stamp)
            same++;
        twins[count] = candidates[k];
        count += same == degree;
        self->work += same;
    }
    self->work += degree + tried;
    return count;
}

bool mz_try_twins(mz_reducer *self, int v) {
    const int degree = self->vertices[v].degree;
    int twins[LONGEST_SCAN];
    if (degree < 1 || (!self->weighted && degree > MOST_NEIGHBOURS))
        return false;
    const int count = list_twins(self, v, twins);
    if (!count || (!self->weighted && count + 2 < degree))
        return false;
    for (int k = 0; k < count; k++) {
        self->vertices[v].weight += self->vertices[twins[k]].weight;
        mz_reducer_record(self, (mz_lifting_step){MZ_TAKE_IF_OTHER, twins[k], v});
        mz_reducer_drop(self, twins[k]);
    }
    mz_reducer_enqueue(self, v);
    /* Only all its neighbours together can outweigh it now, and by 1. */
    if (!self->weighted && !self->failed)
        mz_try_struction(self, v, 0);
    return true;
}
