#include "stqp/search/finish.h"

#include "base/dense.h"

#include <math.h>
#include <string.h>

/* Relative to the vertex's own curvature, and to the value. */
static const double FLAT = 1e-13, KKT_TOLERANCE = 1e-13;

/* On smaller faces a step is cheaper than a look at the clock. */
enum { POLLED_SIZE = 32 };

void mz_finisher_init(mz_finisher *finisher, const mz_simplex_program *program, mz_run *run,
                      mz_pool *pool) {
    *finisher = (mz_finisher){.run = run};
    mz_face_factor_init(&finisher->face, program, pool);
    mz_conjugate_init(&finisher->conjugate, program, run, pool);
    MZ_ALLOC(pool, finisher->x, program->n);
    MZ_ALLOC(pool, finisher->z, program->n);
    MZ_ALLOC(pool, finisher->direction, program->n + 1);
    MZ_ALLOC(pool, finisher->waiting, program->n);
}

static bool must_stop(const mz_finisher *self) {
    return self->face.size + self->waiting_count >= POLLED_SIZE && mz_run_over(self->run);
}

/* Sets z, and returns the value. */
static double measure(mz_finisher *self) {
    const mz_simplex_program *program = self->face.program;
    mz_scale(self->x, 1 / mz_sum(self->x, program->n), program->n);
    return mz_program_product(program, self->x, self->z);
}

/* Moves along `direction`, which has an entry for each of the first `count` face->vertices, by at
 * most `longest`. Returns the position whose weight ran out first, or -1. */
static int advance(mz_finisher *self, int count, double longest) {
    const int *vertices = self->face.vertices;
    int blocking = -1;
    for (int k = 0; k < count; k++)
        if (self->direction[k] < 0 && self->x[vertices[k]] <= longest * -self->direction[k]) {
            longest = self->x[vertices[k]] / -self->direction[k];
            blocking = k;
        }
    for (int k = 0; k < count; k++) {
        double *weight = self->x + vertices[k];
        *weight = k == blocking ? 0 : fmax(0, *weight + longest * self->direction[k]);
    }
    return blocking;
}

/* The factor is built on its first vertex; without that, the others wait again, heaviest last. */
static void leave_face(mz_finisher *self, int position) {
    mz_face_factor *face = &self->face;
    if (position > 0) {
        mz_face_remove(face, position);
        return;
    }
    for (int k = 1; k < face->size; k++)
        self->waiting[self->waiting_count++] = (mz_ranked){0, face->vertices[k]};
    face->size = 0;
    for (int k = 0; k < self->waiting_count; k++)
        self->waiting[k].key = self->x[self->waiting[k].index];
    mz_sort_ranked(self->waiting, self->waiting_count);
}

/* The last waiting vertex v does not fit the face. Along e_v less its projection on the
 * face, the form is flat or concave, so one end of that line is no worse than x. */
static void follow_flat_direction(mz_finisher *self, int v) {
    mz_face_factor *face = &self->face;
    const int size = face->size;
    double *direction = self->direction;
    mz_face_pivot(face, v);
    mz_face_backward(face, face->row);
    for (int k = 1; k < size; k++)
        direction[k] = -face->row[k - 1];
    direction[size] = 1;
    direction[0] = -mz_sum(direction + 1, size);
    face->vertices[size] = v;
    double slope = 0;
    for (int k = 0; k <= size; k++)
        slope += direction[k] * self->z[face->vertices[k]];
    if (slope >= 0)
        mz_scale(direction, -1, size + 1);

    const mz_simplex_program *program = face->program;
    const double before = self->x[v];
    const int blocking = advance(self, size + 1, INFINITY);
    const double step = fabs(self->x[v] - before);
    for (int k = 0; k <= size && step > 0; k++)
        mz_add_multiple(self->z, step * direction[k], mz_program_row(program, face->vertices[k]),
                        program->n);
    if (blocking == size || blocking < 0)
        self->waiting_count--;
    else
        leave_face(self, blocking);
}

/* Each turn puts vertices into the face, or takes one out of play. */
static void add_waiting(mz_finisher *self) {
    mz_face_factor *face = &self->face;
    bool z_is_current = false;
    while (self->waiting_count && !must_stop(self)) {
        if (!face->size)
            mz_face_push(face, self->waiting[--self->waiting_count].index, 0);
        for (int k = 0; k < self->waiting_count; k++)
            face->vertices[face->size + k] = self->waiting[self->waiting_count - 1 - k].index;
        self->waiting_count -= mz_face_extend(face, self->waiting_count, NULL, FLAT, self->run);
        if (!self->waiting_count || must_stop(self))
            return;
        if (!z_is_current)
            measure(self);
        z_is_current = true;
        follow_flat_direction(self, self->waiting[self->waiting_count - 1].index);
    }
}

/* Goes toward the minimum on the face's affine hull, dropping each vertex that runs out. */
static void descend_in_face(mz_finisher *self) {
    mz_face_factor *face = &self->face;
    for (add_waiting(self); !must_stop(self); add_waiting(self)) {
        const int t = face->vertices[0];
        const double *of_t = mz_program_row(face->program, t);
        double *y = self->direction;
        for (int k = 1; k < face->size; k++)
            y[k] = of_t[t] - of_t[face->vertices[k]];
        mz_face_forward(face, y + 1);
        mz_face_backward(face, y + 1);
        y[0] = 1 - mz_sum(y + 1, face->size - 1);
        for (int k = 0; k < face->size; k++)
            y[k] -= self->x[face->vertices[k]];
        const int blocking = advance(self, face->size, 1);
        if (blocking < 0)
            return;
        leave_face(self, blocking);
    }
}

/* Calls up at most `most` of the vertices whose multipliers have the wrong sign, the worst last. */
static void select_violators(mz_finisher *self, double value, int most) {
    const int n = self->face.program->n;
    double *in_face = self->direction;
    memset(in_face, 0, n * sizeof *in_face);
    for (int k = 0; k < self->face.size; k++)
        in_face[self->face.vertices[k]] = 1;
    int count = 0;
    for (int v = 0; v < n; v++)
        if (in_face[v] == 0 && self->z[v] < value * (1 - KKT_TOLERANCE))
            self->waiting[count++] = (mz_ranked){-self->z[v], v};
    mz_sort_ranked(self->waiting, count);
    self->waiting_count = MZ_MIN(count, most);
    memmove(self->waiting, self->waiting + count - self->waiting_count,
            self->waiting_count * sizeof *self->waiting);
}

/* Empties the face, and lets the support of x wait, the heaviest last. */
static void queue_support(mz_finisher *self) {
    const int n = self->face.program->n;
    mz_scale(self->x, 1 / mz_sum(self->x, n), n);
    self->face.size = self->waiting_count = 0;
    for (int v = 0; v < n; v++)
        if (self->x[v] > 0)
            self->waiting[self->waiting_count++] = (mz_ranked){self->x[v], v};
    mz_sort_ranked(self->waiting, self->waiting_count);
}

double mz_finish(mz_finisher *self) {
    queue_support(self);
    bool tried_conjugate = false;
    /* Several vertices enter at once while that pays; a single one always does, but for rounding.
     */
    double best = INFINITY;
    for (int stalls = 0;;) {
        if (!tried_conjugate && self->face.size + self->waiting_count >= MZ_LARGE_FACE) {
            tried_conjugate = true;
            self->conjugate.blas = mz_face_blas(&self->face);
            if (mz_conjugate_descent(&self->conjugate, self->x, KKT_TOLERANCE))
                return measure(self);
            queue_support(self);
        }
        descend_in_face(self);
        const double value = measure(self);
        stalls = value < best ? 0 : stalls + 1;
        best = fmin(best, value);
        if (stalls > 3 || must_stop(self))
            return value;
        select_violators(self, value, stalls ? 1 : 1 + self->face.size / 8);
        if (!self->waiting_count)
            return value;
    }
}
