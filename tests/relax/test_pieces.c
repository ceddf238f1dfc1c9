#include "base/dense.h"
#include "base/random.h"
#include "relax/spectral.h"
#include "support/testing.h"

/* Three levels of halves, and more than two strips. */
enum { N = 2 * MZ_STRIP + 11, SQUARE = N * N };

typedef struct fixture {
    mz_options *options;
    mz_run run;
    mz_pool pool;
    mz_spectral whole, in_pieces;
    double *matrix, *truth, *found;
} fixture;

static void begin(fixture *self) {
    *self = (fixture){.options = options_from("threads=1")};
    mz_run_begin(&self->run, self->options, /*endless=*/true);
    OK(mz_spectral_open, &self->whole, N, &self->run, &self->pool);
    OK(mz_spectral_open, &self->in_pieces, N, &self->run, &self->pool);
    mz_pieces_init(&self->in_pieces.pieces, &self->in_pieces.blas, &self->run, N, &self->pool);
    MZ_ALLOC(&self->pool, self->whole.work, mz_spectral_work_size(N));
    self->in_pieces.work = self->whole.work;
    MZ_ALLOC(&self->pool, self->matrix, SQUARE);
    MZ_ALLOC(&self->pool, self->truth, SQUARE);
    MZ_ALLOC(&self->pool, self->found, SQUARE);
}

static void end(fixture *self) {
    mz_spectral_close(&self->in_pieces);
    mz_spectral_close(&self->whole);
    mz_pool_free(&self->pool);
    mz_run_end(&self->run);
    mz_options_free(self->options);
}

typedef enum shape { RANDOM, CYCLE, CONSTANT, BLOCKS, ZERO, TINY, SHAPES } shape;

/* Repeated eigenvalues take every path of the deflation. */
static double entry_of(shape kind, int i, int j, mz_random *random) {
    switch (kind) {
    case RANDOM:
        return mz_random_normal(random);
    case CYCLE:
        return i == j + 1 || i - j == N - 1;
    case CONSTANT:
        return 1 - 2 * (i == j);
    case BLOCKS:
        return (i % 7 == j % 7) - 0.3 * (i / 40 == j / 40);
    case TINY:
        return 1e-30 * mz_random_normal(random);
    default:
        return 0;
    }
}

static void fill(shape kind, double *matrix) {
    mz_random random = mz_random_stream(kind, 0);
    for (int i = 0; i < N; i++)
        for (int j = 0; j <= i; j++)
            matrix[i * N + j] = entry_of(kind, i, j, &random);
    mz_mirror_lower(matrix, N);
}

TEST(pieces_agree_with_one_call_of_lapack) {
    fixture self;
    begin(&self);
    for (shape kind = 0; kind < SHAPES; kind++) {
        int rank = N;
        fill(kind, self.matrix);
        const double size = sqrt(mz_dot(self.matrix, self.matrix, SQUARE));
        mz_positive_part(&self.whole, self.matrix, 0, self.truth, &rank);
        mz_positive_part(&self.in_pieces, self.matrix, 0, self.found, &rank);
        assert_true(rank >= 0);
        mz_add_multiple(self.found, -1, self.truth, SQUARE);
        assert_near(sqrt(mz_dot(self.found, self.found, SQUARE)), 0, 1e-12 * size);
        assert_near(mz_eigenvalue_floor(&self.in_pieces, self.matrix, NAN),
                    mz_eigenvalue_floor(&self.whole, self.matrix, NAN), 1e-10 * size + 1e-300);
    }
    end(&self);
}

TEST(a_guess_that_is_too_high_is_not_certified) {
    fixture self;
    begin(&self);
    fill(CONSTANT, self.matrix); /* its least eigenvalue is -2 */
    assert_true(mz_eigenvalue_floor(&self.in_pieces, self.matrix, -1.999) <= -2);
    end(&self);
}

TEST(each_stage_stops_when_asked_and_claims_nothing) {
    fixture self;
    int stops = 0;
    begin(&self);
    fill(RANDOM, self.matrix);
    for (int allowed = 0, rank = -1; rank < 0; allowed += 260) {
        atomic_int polls = allowed;
        mz_options_stop_when(self.options, count_down, &polls);
        self.run.stopped = false;
        mz_positive_part(&self.in_pieces, self.matrix, 0, self.found, &rank);
        assert_int_equal(rank < 0, self.run.stopped);
        if (rank < 0)
            assert_true(mz_eigenvalue_floor(&self.in_pieces, self.matrix, NAN) == -INFINITY);
        stops += rank < 0;
    }
    assert_true(stops > 8);
    end(&self);
}

RUN_TESTS(CASE(pieces_agree_with_one_call_of_lapack),
          CASE(a_guess_that_is_too_high_is_not_certified),
          CASE(each_stage_stops_when_asked_and_claims_nothing))
