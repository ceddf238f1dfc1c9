/* Unconfined vertices; see rules.h. */
#include "clique/reduce/rules.h"

/* Larger limits find a few more, and cost time at every vertex that is confined. */
enum { LARGEST_SET = 16, LARGEST_BORDER = 1024 };

/* The vertices next to a set S that every best set would hold. N[S] is marked. */
typedef struct border {
    int count;
    struct {
        int vertex;
        int64_t surplus; /* its weight, less that of its neighbours in S */
    } items[LARGEST_BORDER];
} border;

static bool add_to_set(mz_reducer *self, border *next_to, int v) {
    const int degree = self->vertices[v].degree;
    if (next_to->count + degree > LARGEST_BORDER)
        return false;
    const int *list = mz_reducer_neighbours(self, v);
    self->vertices[v].mark = self->stamp;
    for (int k = 0; k < degree; k++) {
        mz_reducer_vertex *neighbour = self->vertices + list[k];
        if (neighbour->mark != self->stamp) {
            neighbour->mark = self->stamp;
            neighbour->place = next_to->count++;
            next_to->items[neighbour->place].vertex = list[k];
            next_to->items[neighbour->place].surplus = neighbour->weight;
        }
        next_to->items[neighbour->place].surplus -= self->vertices[v].weight;
    }
    self->work += degree;
    return true;
}

enum { CONTRADICTION = -2, NOTHING = -1 };

/* u could replace its neighbours in a best set at no loss, unless that set holds enough of those
 * outside N[S]. If there is only one, it must hold that one, which is returned. */
static int forced_by(mz_reducer *self, int u, int64_t surplus) {
    const int *list = mz_reducer_list(self, u);
    int outside = 0, last = NOTHING, k = 0;
    for (; k < self->vertices[u].length && (outside < 2 || surplus >= 0); k++) {
        const mz_reducer_vertex *other = self->vertices + list[k];
        if (other->mark != self->stamp && !other->gone) {
            surplus -= other->weight;
            outside++;
            last = list[k];
        }
    }
    self->work += k;
    return surplus >= 0 ? CONTRADICTION : outside == 1 ? last : NOTHING;
}

bool mz_try_unconfined(mz_reducer *self, int v) {
    border next_to;
    next_to.count = 0;
    self->stamp++;
    for (int size = 0, next = v;
         size < LARGEST_SET && next != NOTHING && add_to_set(self, &next_to, next); size++) {
        next = NOTHING;
        for (int k = 0; k < next_to.count; k++) {
            if (next_to.items[k].surplus < 0)
                continue;
            const int forced = forced_by(self, next_to.items[k].vertex, next_to.items[k].surplus);
            if (forced == CONTRADICTION) {
                mz_reducer_drop(self, v);
                return true;
            }
            next = next == NOTHING ? forced : next;
        }
    }
    return false;
}
