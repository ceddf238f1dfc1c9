/* Crowns, from a flow in which each vertex pays its weight to its neighbours and is owed its
 * weight by them; see rules.h. Any such flow proves the crowns that it shows, and a maximum one
 * shows them all. */
#include "clique/reduce/rules.h"

#include <limits.h>

/* The search for the flow reads an arc about this often at most. Crowns that fail to grow may read
 * each once. */
enum { WORK_AN_ARC = 12, LEAST_WORK = 1 << 20, EXHAUSTED = INT_MAX };

typedef struct vertex {
    int64_t unpaid, owed;
    int seen_paying, seen_receiving; /* by which search */
    int payer;                       /* on the path to it as a receiver */
    int receiver;                    /* on the path to it as a payer */
    enum { UNDECIDED, IN, OUT } side;
    bool in_no_crown;
} vertex;

typedef struct network {
    mz_lists graph;
    mz_run *run;
    vertex *vertices;
    int64_t *flow; /* by position in the receiver's list */
    int *queue, *removed;
    int64_t work_left;
} network;

static int64_t *flow_between(const network *self, int payer, int receiver) {
    size_t low = self->graph.offsets[receiver];
    for (size_t length = mz_list_degree(&self->graph, receiver); length > 1; length -= length / 2)
        low += self->graph.lists[low + length / 2] <= payer ? length / 2 : 0;
    return self->flow + low;
}

static void augment(network *self, int source, int sink) {
    vertex *at = self->vertices;
    int64_t amount = MZ_MIN(at[source].unpaid, at[sink].owed);
    for (int u = at[sink].payer; u != source; u = at[at[u].receiver].payer) {
        const int64_t paid = *flow_between(self, u, at[u].receiver);
        amount = MZ_MIN(amount, paid);
    }
    at[source].unpaid -= amount;
    at[sink].owed -= amount;
    for (int v = sink, u = -1; u != source; v = at[u].receiver) {
        *flow_between(self, u = at[v].payer, v) += amount;
        if (u != source)
            *flow_between(self, u, at[u].receiver) -= amount;
    }
}

/* Breadth first. What a search reaches in vain, no later one need enter. */
static bool pay_more(network *self, int source, int search) {
    const mz_lists *graph = &self->graph;
    vertex *at = self->vertices;
    int count = 1;
    at[self->queue[0] = source].seen_paying = search;
    for (int k = 0; k < count; k++) {
        const int u = self->queue[k];
        self->work_left -= mz_list_degree(graph, u);
        MZ_FOR_NEIGHBOURS(v, graph, u) {
            if (at[*v].owed > 0) {
                at[*v].payer = u;
                augment(self, source, *v);
                return true;
            }
        }
        MZ_FOR_NEIGHBOURS(v, graph, u) {
            if (at[*v].seen_receiving >= search)
                continue;
            at[*v].seen_receiving = search;
            at[*v].payer = u;
            self->work_left -= mz_list_degree(graph, *v);
            MZ_FOR_NEIGHBOURS(other, graph, *v) {
                if (self->flow[other - graph->lists] > 0 && at[*other].seen_paying < search) {
                    at[self->queue[count++] = *other].seen_paying = search;
                    at[*other].receiver = *v;
                }
            }
        }
    }
    while (count--)
        MZ_FOR_NEIGHBOURS(v, graph, self->queue[count]) {
            at[*v].seen_receiving = EXHAUSTED;
        }
    return false;
}

/* Puts `root` in, its neighbours out, those who pay for them in, and so on. Appends the crown to
 * `crown` and returns its size, or leaves all as it was and returns 0. */
static int grow_crown(network *self, int root, int *crown) {
    const mz_lists *graph = &self->graph;
    vertex *at = self->vertices;
    int size = 1, removed = 0;
    int64_t work = 0;
    bool holds = true;
    at[crown[0] = root].side = IN;
    for (int k = 0; k < size && holds; k++)
        MZ_FOR_NEIGHBOURS(v, graph, crown[k]) {
            if (at[*v].side == OUT)
                continue;
            if (!(holds = holds && at[*v].side != IN && at[*v].owed == 0))
                break;
            at[self->removed[removed++] = *v].side = OUT;
            work += mz_list_degree(graph, *v);
            MZ_FOR_NEIGHBOURS(payer, graph, *v) {
                if (self->flow[payer - graph->lists] == 0 || at[*payer].side == IN)
                    continue;
                if (!(holds = at[*payer].side != OUT && !at[*payer].in_no_crown))
                    break;
                at[crown[size++] = *payer].side = IN;
            }
        }
    if (holds)
        return size;
    self->work_left -= work;
    while (size)
        at[crown[--size]].side = UNDECIDED;
    while (removed)
        at[self->removed[--removed]].side = UNDECIDED;
    at[root].in_no_crown = true;
    return 0;
}

static int list_crowns(network *self, const int64_t *weights, int *crowns) {
    const int n = self->graph.n;
    vertex *at = self->vertices;
    int count = 0, search = 0;
    for (int v = 0; v < n; v++)
        at[v].unpaid = at[v].owed = mz_weight_of(weights, v);
    self->work_left = LEAST_WORK + WORK_AN_ARC * (int64_t)self->graph.offsets[n];
    for (int v = 0; v < n && !mz_run_over_at(self->run, v); v++)
        while (at[v].unpaid > 0 && self->work_left > 0 && search < EXHAUSTED - 1 &&
               pay_more(self, v, ++search)) {
        }
    self->work_left = LEAST_WORK + (int64_t)self->graph.offsets[n];
    for (int v = 0; v < n && self->work_left > 0 && !mz_run_over_at(self->run, v); v++)
        if (at[v].side == UNDECIDED)
            count += grow_crown(self, v, crowns + count);
    return count;
}

mz_code mz_find_crowns(const mz_graph *graph, mz_run *run, int *vertices, int *count,
                       mz_error *error) {
    mz_pool pool = {0};
    network self = {mz_own_lists(graph), run};
    MZ_ALLOC(&pool, self.vertices, graph->n);
    MZ_ALLOC(&pool, self.flow, graph->offsets[graph->n]);
    MZ_ALLOC(&pool, self.queue, graph->n);
    MZ_ALLOC(&pool, self.removed, graph->n);
    const mz_code code = pool.failed ? mz_out_of_memory(error) : MZ_OK;
    *count = code == MZ_OK ? list_crowns(&self, graph->weights, vertices) : 0;
    mz_pool_free(&pool);
    return code;
}
