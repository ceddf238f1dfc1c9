#include "stqp/part.h"

#include "stqp/exact/milp.h"

mz_code mz_program_part_open(mz_program_part *self, mz_best_point *best, mz_program_part *whole,
                             bool points_only, mz_error *error) {
    const mz_options *options = best->run->options;
    const bool milp = options->method == MZ_METHOD_MILP1 || options->method == MZ_METHOD_MILP2;
    *self = (mz_program_part){.factors = mz_factor_search_for(&MZ_POINT_FACTORS, best->run),
                              .best = best,
                              .options = options,
                              .whole = whole,
                              .points_only = points_only,
                              .needs_faces = options->method == MZ_METHOD_FACES ||
                                             (milp && !mz_milp_is_well_scaled(best->program)),
                              .lock = PTHREAD_MUTEX_INITIALIZER};
    return mz_stage_open(&self->stage, &MZ_PROGRAM_METHODS, self, best->program->n, best->run,
                         error);
}

void mz_program_part_close(mz_program_part *self) {
    if (!self->best)
        return;
    mz_stage_close(&self->stage);
    mz_face_search_end(&self->faces);
    mz_face_search_end(&self->ladder.faces);
    if (self->ended_search)
        mz_best_point_count_starts(self->best);
    mz_factor_search_end(&self->factors);
    mz_pool_free(&self->pool);
    self->best = NULL;
}

typedef struct restriction {
    mz_program_part part;
    mz_simplex_program program;
    mz_best_point best;
    double *x; /* with room for a point of the whole */
} restriction;

mz_code mz_open_restriction(mz_program_part *whole, mz_program_part **part, mz_error *error) {
    const mz_best_point *best = whole->best;
    restriction *self = mz_pool_alloc(&whole->pool, 1, sizeof *self);
    if (!self || !MZ_ALLOC(&whole->pool, self->x, best->length) ||
        !mz_restrict_program(best->program, whole->kept, whole->kept_count, &self->program,
                             &whole->pool))
        return mz_out_of_memory(error);
    MZ_TRY(mz_best_point_init(&self->best, best->run, &self->program, &whole->pool, error));
    for (int k = 0; k < whole->kept_count; k++)
        self->x[k] = best->x[whole->kept[k]];
    mz_best_point_offer_value(&self->best, self->x, best->value, best->rank, best->found_by);
    mz_best_point_tighten(&self->best, best->bound, best->bound_by);
    self->best.seconds = best->seconds;
    self->best.target = best->target;
    *part = &self->part;
    return mz_program_part_open(&self->part, &self->best, whole, /*points_only=*/false, error);
}

void mz_lift_restriction(const mz_program_part *part) {
    const restriction *self = (const restriction *)part;
    const mz_best_point *found = &self->best;
    const mz_program_part *whole = part->whole;
    for (int k = 0; k < whole->kept_count; k++)
        self->x[k] = 0;
    for (int k = 0; k < whole->kept_count; k++)
        self->x[whole->kept[k]] = found->x[k];
    mz_best_point_offer_value(whole->best, self->x, found->value, found->rank, found->found_by);
    mz_best_point_tighten(whole->best, found->bound, found->bound_by);
    whole->best->seconds = found->seconds;
    whole->best->resolved = found->resolved;
}
