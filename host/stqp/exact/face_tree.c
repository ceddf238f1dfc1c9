#include "stqp/exact/face_tree.h"

#include "cpu/kernels.h"
#include "stqp/search/finish.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* Arrays of candidates are padded with dead ones to a multiple of this. */
enum { PADDING = 16, WORK_BETWEEN_POLLS = 1 << 18 };
static const double DEAD = -1;

/* A node. Where few candidates have died, it shares its parent's vertices and rows. */
typedef struct level {
    int count, alive;
    const int *vertices;
    const double **rows;        /* the root's row of W, then the factor's rows */
    double *pivots, *residuals; /* (Wy)_j - v */
    mz_ranked *children;
    double value;

    int entering, position; /* of the child being searched: its vertex, and where it stands */
    void *memory, *packed_memory;
    size_t room, packed_room;
} level;

typedef struct worker {
    mz_face_search *search;
    mz_run *run;
    mz_best_point *best;
    const mz_simplex_program *program;
    const mz_kernels *kernels;
    double least_pivot, cutoff, near_miss, lowest, margin;
    int root;
    level *levels;
    double *coefficients;
    int *positions;
    mz_finisher finisher;
    int64_t nodes, work;
    bool stopped, out_of_memory;
} worker;

static void read_incumbent(worker *self) {
    const double value = self->best->value;
    const double resolution = mz_face_resolution(self->program, value);
    self->cutoff = fmin(self->search->ceiling, value - resolution);
    self->near_miss = value - resolution / 2;
    self->lowest = self->best->bound - 1e-3; /* with ample room for rounding */
}

static void poll(worker *self) {
    mz_face_search *search = self->search;
    const int64_t nodes = atomic_fetch_add(&search->nodes, self->nodes) + self->nodes;
    self->run->nodes += self->nodes;
    self->nodes = self->work = 0;
    if (self->out_of_memory || nodes >= search->most_nodes || mz_best_point_satisfied(self->best) ||
        mz_run_over(self->run))
        search->halted = true;
    self->stopped = search->halted;
    read_incumbent(self);
}

static void *with_room(worker *self, void **memory, size_t *room, size_t bytes) {
    if (bytes > *room) {
        free(*memory);
        *room = mz_round_up(bytes + bytes / 2, 64);
        *memory = aligned_alloc(64, *room);
    }
    if (!*memory) {
        *room = 0;
        self->stopped = self->out_of_memory = true;
    }
    return *memory;
}

/* Gives a node at `depth` its own pivots, residuals and last row. Returns that row, or null. */
static double *lay_out(worker *self, level *node, int depth, size_t count) {
    const size_t bytes =
        count * (3 * sizeof(double) + sizeof(mz_ranked)) + (depth + 1) * sizeof(double *);
    double *row = with_room(self, &node->memory, &node->room, bytes);
    if (!row)
        return NULL;
    node->count = (int)count;
    node->pivots = row + count;
    node->residuals = row + 2 * count;
    node->children = (mz_ranked *)(row + 3 * count);
    node->rows = (const double **)(node->children + count);
    node->rows[depth] = row;
    return row;
}

/* Copies the living candidates together. */
static void pack(worker *self, level *node, int depth) {
    const size_t count = mz_round_up(node->alive, PADDING);
    double *rows = with_room(self, &node->packed_memory, &node->packed_room,
                             count * ((depth + 1) * sizeof(double) + sizeof(int)));
    if (!rows)
        return;
    const mz_kernels *kernels = self->kernels;
    int *vertices = (int *)(rows + (depth + 1) * count), *from = self->positions;
    const size_t kept = kernels->select_candidates(node->pivots, node->residuals, node->count,
                                                   self->least_pivot, INFINITY, from);
    for (size_t j = kept; j < count; j++)
        from[j] = node->count - 1;
    for (size_t j = 0; j < count; j++)
        vertices[j] = node->vertices[from[j]];
    kernels->gather_candidates(node->residuals, from, (int)count, node->residuals);
    kernels->gather_candidates(node->pivots, from, (int)count, node->pivots);
    for (size_t j = kept; j < count; j++)
        node->pivots[j] = DEAD;
    for (int k = 0; k <= depth; k++, rows += count) {
        kernels->gather_candidates(node->rows[k], from, (int)count, rows);
        node->rows[k] = rows;
    }
    node->vertices = vertices;
    node->count = (int)count;
}

/* Solves for the minimiser y of the face that ends with the child of levels[depth]. If y is on the
 * simplex, or all but, it is a better point. */
static void try_minimiser(worker *self, int depth) {
    double *y = self->coefficients, sum = 0;
    for (int k = 0; k <= depth; k++) {
        const level *node = self->levels + k;
        y[k] = -node->residuals[node->position] / sqrt(node->pivots[node->position]);
    }
    for (int k = depth; k >= 0; k--) {
        const level *node = self->levels + k;
        y[k] /= sqrt(node->pivots[node->position]);
        if (y[k] < -1e-4)
            return;
        for (int i = 0; i < k; i++)
            y[i] -= node->rows[i + 1][node->position] * y[k];
        sum += y[k];
    }
    if (sum > 1 + 1e-4)
        return;
    double *x = self->finisher.x;
    memset(x, 0, self->program->n * sizeof *x);
    x[self->root] = fmax(0, 1 - sum);
    for (int k = 0; k <= depth; k++)
        x[self->levels[k].entering] = fmax(0, y[k]);
    mz_finish(&self->finisher);
    mz_best_point_offer(self->best, x, INT64_MAX, "faces");
    self->work += (int64_t)self->program->n * (depth + 8);
    read_incumbent(self);
}

/* A candidate is worth a branch if its residual is at most this. */
static double threshold(const worker *self, double value) {
    return MZ_MIN(0, self->cutoff - value) + self->margin;
}

static int list_children(const worker *self, level *node) {
    const int count = self->kernels->select_candidates(
        node->pivots, node->residuals, node->count, self->least_pivot, threshold(self, node->value),
        self->positions);
    for (int c = 0; c < count; c++)
        node->children[c] = (mz_ranked){node->residuals[self->positions[c]], self->positions[c]};
    mz_sort_ranked(node->children, count);
    return count;
}

static void search_child(worker *self, int depth, int position);

static void search_node(worker *self, int depth, int branching) {
    level *node = self->levels + depth;
    /* Packing costs about as much as three children. */
    if (branching * (node->count - node->alive) > 3 * node->alive + 2 * PADDING)
        pack(self, node, depth);
    const int count = list_children(self, node);
    for (int c = 0; c < count && !self->stopped; c++) {
        if (node->children[c].key > threshold(self, node->value))
            break;
        search_child(self, depth, node->children[c].index);
        node->pivots[node->children[c].index] = DEAD;
    }
}

static void search_child(worker *self, int depth, int position) {
    level *node = self->levels + depth, *child = node + 1;
    const double inverse_root = 1 / sqrt(node->pivots[position]);
    const double scaled_residual = node->residuals[position] * inverse_root;
    node->position = position;
    node->entering = node->vertices[position];
    child->value = node->value - scaled_residual * scaled_residual;
    self->nodes++;
    if ((self->work += (int64_t)node->count * (depth + 4) + 64) > WORK_BETWEEN_POLLS)
        poll(self);
    /* A face that contains this one has a lower affine minimum still, and no optimum is below the
     * bound. */
    if (child->value < self->lowest)
        return;
    if (child->value < self->near_miss)
        try_minimiser(self, depth);

    double *new_row = lay_out(self, child, depth + 1, node->count);
    if (!new_row)
        return;
    self->coefficients[0] = 1;
    for (int k = 1; k <= depth; k++)
        self->coefficients[k] = node->rows[k][position];
    const mz_face_counts counts = self->kernels->extend_face(&(mz_face_step){
        .count = node->count,
        .depth = depth + 1,
        .vertices = node->vertices,
        .entering_row = mz_program_row(self->program, node->entering),
        .rows = node->rows,
        .coefficients = self->coefficients,
        .offset = self->levels->value - node->rows[0][position],
        .inverse_root = inverse_root,
        .scaled_residual = scaled_residual,
        .least_pivot = self->least_pivot,
        .threshold = threshold(self, child->value),
        .pivots = node->pivots,
        .residuals = node->residuals,
        .new_row = new_row,
        .new_pivots = child->pivots,
        .new_residuals = child->residuals,
    });
    if (!counts.branching)
        return;
    child->pivots[position] = DEAD; /* whatever rounding left of it */
    child->alive = counts.alive;
    child->vertices = node->vertices;
    memcpy(child->rows, node->rows, (depth + 1) * sizeof *child->rows);
    search_node(self, depth + 1, counts.branching);
}

static bool set_up_root(worker *self, int place) {
    const mz_simplex_program *program = self->program;
    const int *roots = self->search->roots, t = self->root = roots[place];
    const size_t most = mz_round_up(program->n - place, PADDING);
    level *node = self->levels;
    double *of_root = lay_out(self, node, 0, most);
    int *vertices = with_room(self, &node->packed_memory, &node->packed_room, most * sizeof(int));
    if (!of_root || !vertices)
        return false;
    const double *row = mz_program_row(program, t);
    const double *diagonal = self->search->diagonal;
    int count = 0;
    for (int later = place + 1; later < program->n; later++) {
        const int j = vertices[count] = roots[later];
        of_root[count] = row[j];
        node->residuals[count] = row[j] - row[t];
        node->pivots[count] = (row[t] - row[j]) + (diagonal[j] - row[j]);
        count += node->pivots[count] > self->least_pivot;
    }
    for (node->alive = count; count % PADDING; count++) {
        vertices[count] = t;
        of_root[count] = node->residuals[count] = 0;
        node->pivots[count] = DEAD;
    }
    node->count = count;
    node->vertices = vertices;
    node->value = row[t];
    self->work += program->n;
    return true;
}

/* Every thread sorts a root's children alike; a better incumbent only cuts the list shorter. */
static void search_root(worker *self, int place) {
    struct mz_face_root *root = self->search->work + place;
    if (root->closed || root->next_child >= self->program->n)
        return;
    level *node = self->levels;
    const int count = set_up_root(self, place) ? list_children(self, node) : 0;
    root->children = count;
    for (int c, dropped = 0; !self->stopped && (c = root->next_child++) < count;) {
        for (; dropped < c; dropped++)
            node->pivots[node->children[dropped].index] = DEAD;
        search_child(self, 0, node->children[c].index);
    }
    if (self->stopped)
        root->abandoned = true;
    else
        root->next_child = self->program->n;
    if (self->work > WORK_BETWEEN_POLLS)
        poll(self);
}

mz_code mz_search_face_trees(void *search, mz_run *run, mz_error *error) {
    worker self = {.search = search, .run = run};
    self.best = self.search->best;
    self.program = self.best->program;
    self.kernels = mz_kernels_for(self.best->run->options->kernel);
    self.least_pivot = self.search->least_pivot;
    self.margin = 32 * DBL_EPSILON / sqrt(self.least_pivot);
    const int n = self.program->n;
    mz_pool pool = {0};
    MZ_ALLOC(&pool, self.levels, n + 1);
    MZ_ALLOC(&pool, self.coefficients, n + 1);
    MZ_ALLOC(&pool, self.positions, n + 2 * PADDING);
    mz_finisher_init(&self.finisher, self.program, run, &pool);
    self.out_of_memory = pool.failed;
    poll(&self);
    /* First a root of one's own; when they run out, help with the others'. */
    for (int place; !self.stopped && (place = self.search->next_root++) < n;)
        search_root(&self, place);
    for (int place = 0; !self.stopped && place < n; place++)
        search_root(&self, place);
    poll(&self);
    for (int depth = 0; depth <= n && self.levels; depth++) {
        free(self.levels[depth].memory);
        free(self.levels[depth].packed_memory);
    }
    mz_pool_free(&pool);
    return self.out_of_memory ? mz_out_of_memory(error) : MZ_OK;
}
