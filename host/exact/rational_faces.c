#include "exact/rational_faces.h"

#include <stdlib.h>

/* The candidates of a node with k vertices beyond the root, indexed by vertex. */
typedef struct level {
    mpq_t *pivots, *residuals;
    mpq_t *column; /* of the Schur complement, at the vertex that made this node */
    mpq_t *value;
    bool *alive;
    int entering; /* the vertex of the child being searched */
} level;

typedef struct search {
    const mz_matrix *matrix;
    mz_run *run;
    double until;
    int n, root;
    mpq_t *q, *witness;
    bool *has_row;
    level *levels;
    mpq_t term, factor;
    bool found, stopped, out_of_memory;
} search;

static bool must_stop(search *self) {
    self->stopped |=
        self->out_of_memory || mz_run_over(self->run) || mz_run_seconds(self->run) >= self->until;
    return self->stopped || self->found;
}

static mpq_t *row_of(search *self, int i) {
    mpq_t *row = self->q + (size_t)i * self->n;
    for (int j = 0; j < self->n && !self->has_row[i]; j++) {
        mpq_init(row[j]);
        mz_rational_entry(row[j], self->matrix, i, j);
    }
    self->has_row[i] = true;
    return row;
}

static level *level_at(search *self, int depth) {
    level *node = self->levels + depth;
    const size_t n = self->n;
    if (!node->pivots) {
        node->pivots = mz_rationals_create(3 * n + 1);
        node->alive = calloc(n, sizeof *node->alive);
    }
    if (!node->pivots || !node->alive) {
        self->stopped = self->out_of_memory = true;
        return NULL;
    }
    node->residuals = node->pivots + n;
    node->column = node->pivots + 2 * n;
    node->value = node->pivots + 3 * n;
    return node;
}

/* target -= a b */
static void subtract_product(search *self, mpq_t target, const mpq_t a, const mpq_t b) {
    mpq_mul(self->term, a, b);
    mpq_sub(target, target, self->term);
}

static level *set_up_root(search *self, int t) {
    level *node = level_at(self, 0);
    mpq_t *row = row_of(self, t);
    self->root = t;
    for (int j = 0; j < self->n && node; j++) {
        mpq_sub(node->residuals[j], row[j], row[t]);
        mz_rational_entry(node->pivots[j], self->matrix, j, j);
        mpq_sub(node->pivots[j], node->pivots[j], row[j]);
        mpq_sub(node->pivots[j], node->pivots[j], node->residuals[j]);
        node->alive[j] = j > t;
    }
    if (node)
        mpq_set(*node->value, row[t]);
    return node;
}

/* Column p of the Schur complement at `depth`, for the living candidates, into the next level. */
static level *schur_column(search *self, int depth, int p) {
    level *node = self->levels + depth, *child = level_at(self, depth + 1);
    if (!child)
        return NULL;
    mpq_t *row = row_of(self, p);
    node->entering = p;
    node->alive[p] = false;
    for (int j = 0; j < self->n; j++)
        if ((child->alive[j] = node->alive[j])) {
            mpq_sub(child->column[j], row[j], row[self->root]);
            mpq_sub(child->column[j], child->column[j], self->levels->residuals[j]);
        }
    for (int k = 1; k <= depth && !must_stop(self); k++) {
        const level *earlier = self->levels + k, *above = earlier - 1;
        mpq_div(self->factor, earlier->column[p], above->pivots[above->entering]);
        for (int j = 0; j < self->n; j++)
            if (child->alive[j])
                subtract_product(self, child->column[j], self->factor, earlier->column[j]);
    }
    return self->stopped ? NULL : child;
}

static level *extend(search *self, int depth, int p) {
    level *node = self->levels + depth, *child = schur_column(self, depth, p);
    if (!child)
        return NULL;
    for (int j = 0; j < self->n; j++)
        if (child->alive[j]) {
            mpq_div(self->factor, child->column[j], node->pivots[p]);
            mpq_set(child->pivots[j], node->pivots[j]);
            mpq_set(child->residuals[j], node->residuals[j]);
            subtract_product(self, child->pivots[j], self->factor, child->column[j]);
            subtract_product(self, child->residuals[j], self->factor, node->residuals[p]);
        }
    mpq_div(self->factor, node->residuals[p], node->pivots[p]);
    mpq_set(*child->value, *node->value);
    subtract_product(self, *child->value, self->factor, node->residuals[p]);
    self->run->nodes++;
    return child;
}

/* Solves for the affine minimiser at `depth`. It is a witness if none of its entries is negative.
 */
static void try_minimiser(search *self, int depth) {
    mpq_t *y = self->witness;
    bool feasible = true;
    mpq_set_ui(y[self->root], 1, 1);
    for (int k = depth - 1; k >= 0 && feasible; k--) {
        const level *node = self->levels + k;
        const int p = node->entering;
        mpq_neg(y[p], node->residuals[p]);
        for (int later = k + 1; later < depth; later++) {
            const int j = self->levels[later].entering;
            subtract_product(self, y[p], node[1].column[j], y[j]);
        }
        mpq_div(y[p], y[p], node->pivots[p]);
        mpq_sub(y[self->root], y[self->root], y[p]);
        feasible = mpq_sgn(y[p]) >= 0;
    }
    self->found = feasible && mpq_sgn(y[self->root]) >= 0;
    for (int j = 0; j < self->n && !self->found; j++)
        mpq_set_ui(y[j], 0, 1);
}

/* The living candidate of least residual, if (Qy)_j is below both v and 0 there; else -1. */
static int next_child(search *self, level *node) {
    int best = -1;
    for (int j = 0; j < self->n; j++) {
        node->alive[j] &= mpq_sgn(node->pivots[j]) > 0;
        if (node->alive[j] && mpq_sgn(node->residuals[j]) < 0 &&
            (best < 0 || mpq_cmp(node->residuals[j], node->residuals[best]) < 0))
            best = j;
    }
    if (best >= 0)
        mpq_add(self->term, node->residuals[best], *node->value);
    return best >= 0 && mpq_sgn(self->term) < 0 ? best : -1;
}

static void search_node(search *self, int depth) {
    level *node = self->levels + depth;
    if (mpq_sgn(*node->value) < 0)
        try_minimiser(self, depth);
    for (int p; !must_stop(self) && (p = next_child(self, node)) >= 0;)
        if (extend(self, depth, p))
            search_node(self, depth + 1);
}

/* Q is semidefinite if elimination on the whole simplex meets no negative pivot, a zero pivot only
 * with a zero row, and ends at a value of at least 0. The search would take long to see that. */
static bool is_semidefinite(search *self) {
    level *node = set_up_root(self, 0);
    for (int p = 1; p < self->n && node && !must_stop(self); p++) {
        const int depth = (int)(node - self->levels), sign = mpq_sgn(node->pivots[p]);
        if (sign > 0) {
            node = extend(self, depth, p);
            continue;
        }
        const level *child =
            sign == 0 && !mpq_sgn(node->residuals[p]) ? schur_column(self, depth, p) : NULL;
        for (int j = p + 1; j < self->n && child; j++)
            if (mpq_sgn(child->column[j]))
                return false;
        if (!child)
            return false;
    }
    return node && !self->stopped && mpq_sgn(*node->value) >= 0;
}

static mz_decision decide(search *self) {
    if (is_semidefinite(self))
        return MZ_COPOSITIVE;
    for (int t = 0; t < self->n && !must_stop(self); t++)
        if (set_up_root(self, t))
            search_node(self, 0);
    return self->found ? MZ_NOT_COPOSITIVE : self->stopped ? MZ_UNDECIDED : MZ_COPOSITIVE;
}

mz_code mz_decide_copositive(const mz_matrix *matrix, mz_run *run, double until,
                             mz_decision *decision, mpq_t *witness, mz_error *error) {
    const size_t n = matrix->n;
    search self = {matrix, run, until, matrix->n, .witness = witness};
    mz_pool pool = {0};
    MZ_ALLOC(&pool, self.q, n * n);
    MZ_ALLOC(&pool, self.has_row, n);
    MZ_ALLOC(&pool, self.levels, n + 1);
    self.out_of_memory = pool.failed;
    if (!pool.failed) {
        mpq_inits(self.term, self.factor, NULL);
        *decision = decide(&self);
        mpq_clears(self.term, self.factor, NULL);
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < n && self.has_row[i]; j++)
                mpq_clear(self.q[i * n + j]);
        for (size_t depth = 0; depth <= n; depth++) {
            mz_rationals_free(self.levels[depth].pivots, 3 * n + 1);
            free(self.levels[depth].alive);
        }
    }
    mz_pool_free(&pool);
    return self.out_of_memory ? mz_out_of_memory(error) : MZ_OK;
}
