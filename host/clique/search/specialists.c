/* The walks of backend/specialist.h: when each applies, its task, and its turns on a core or a
 * GPU. */
#include "clique/methods.h"

#include "base/random.h"
#include "cpu/kernels.h"

#include <math.h>
#include <stdlib.h>

/* The walk over classes takes classes of at least the first size on average, and at most the
 * second. The incumbent must meet NEARLY_ALL of them. */
enum { LEAST_MEAN_SIZE = 6, WIDEST = 64, MOST_CLASSES = 256 };
static const double NEARLY_ALL = 0.88;

enum { WORDS_BETWEEN_POLLS = 1 << 16 };

typedef struct specialist {
    mz_specialist_task task;
    mz_clique_instance instance; /* whose matrix is the task's */
    uint64_t random;
    mz_specialist *walker; /* a core's */
    int *vertices;
    mz_pool pool;
} specialist;

static int widest_class(const mz_partition *partition) {
    int widest = 0;
    for (int k = 0; k < partition->count; k++)
        widest = MZ_MAX(widest, mz_class_size(partition, k));
    return widest;
}

bool mz_classes_are_nearly_tight(const mz_clique_part *part) {
    const mz_partition *partition = part->classes.first;
    return partition && !part->incumbent->weights &&
           partition->count <= MZ_MIN(MOST_CLASSES, part->n / LEAST_MEAN_SIZE) &&
           (double)part->incumbent->value >= NEARLY_ALL * partition->count &&
           widest_class(partition) <= WIDEST;
}

static void set_class_task(specialist *self, const mz_clique_part *part) {
    const mz_partition *partition = part->classes.first;
    const int classes = partition->count, width = widest_class(partition) <= 32 ? 32 : 64;
    const size_t places = (size_t)classes * width, words = mz_padded_words(places + 1);
    uint64_t *rows = mz_pool_alloc(&self->pool, (places + 1) * words, sizeof *rows),
             *members = mz_pool_alloc(&self->pool, classes, sizeof *members);
    int *place_of = mz_pool_alloc(&self->pool, part->n, sizeof *place_of),
        *vertex_at = mz_pool_alloc(&self->pool, places, sizeof *vertex_at);
    if (self->pool.failed)
        return;
    for (int k = 0; k < classes; k++)
        for (int i = 0, place = k * width; i < mz_class_size(partition, k); i++, place++) {
            place_of[vertex_at[place] = partition->members[partition->starts[k] + i]] = place;
            members[k] |= UINT64_C(1) << place % 64;
        }
    for (int v = 0; v < part->n; v++)
        MZ_FOR_NEIGHBOURS(u, &part->lists.conflicts, v) {
            if ((place_of[*u] ^ place_of[v]) >= width)
                mz_set_bit(rows + place_of[v] * words, place_of[*u]);
        }
    self->task = (mz_specialist_task){.kind = MZ_CLASS_WALK,
                                      .graph = {.rows = rows, .words = words, .n = (int)places},
                                      .classes = classes,
                                      .width = width,
                                      .members = members};
    self->instance.original = vertex_at;
}

static void set_push_task(specialist *self, const mz_conflicts *graph) {
    const double scale =
        ldexp(1, ilogb(MZ_BARRED / 32.0 / (1 + (double)self->instance.incumbent->bound)));
    int32_t *scaled = mz_pool_alloc(&self->pool, graph->n, sizeof *scaled);
    for (int v = 0; v < graph->n && scaled; v++)
        scaled[v] = (int32_t)ceil(scale * (double)graph->weights[v]);
    self->task = (mz_specialist_task){.kind = MZ_PUSH_WALK, .graph = *graph, .scaled = scaled};
}

static bool open_specialist(specialist *self, const mz_clique_part *whole, uint64_t stream) {
    mz_random philox = mz_random_stream(whole->incumbent->run->options->seed, stream);
    self->instance =
        (mz_clique_instance){.incumbent = whole->incumbent, .graph = &self->task.graph};
    if (whole->incumbent->weights)
        set_push_task(self, &whole->matrix);
    else
        set_class_task(self, whole);
    MZ_ALLOC(&self->pool, self->vertices, 64 * self->task.graph.words);
    self->walker = mz_pool_alloc(&self->pool, mz_specialist_bytes(&self->task), 1);
    if (self->pool.failed)
        return false;
    self->walker->random = self->random = mz_random_wide(&philox);
    return true;
}

static mz_code advance(specialist *self, mz_engine *gpu, mz_specialist_report *report,
                       mz_error *error) {
    if (gpu)
        return gpu->advance_specialists(gpu, &self->task, self->random, report, error);
    const int words_a_move =
        (int)self->task.graph.words * (self->task.kind == MZ_PUSH_WALK ? 8 : 1);
    mz_kernels_for(self->instance.incumbent->run->options->kernel)
        ->advance_specialist(&self->task, self->walker, 16 + WORDS_BETWEEN_POLLS / words_a_move);
    *report = (mz_specialist_report){self->walker->best, mz_specialist_best(self->walker)};
    return MZ_OK;
}

static mz_code open_lane(mz_clique_part *part, mz_turn *turn, mz_error *error) {
    MZ_TRY(mz_part_need_matrix(part, error));
    specialist *self = calloc(1, sizeof *self);
    if (self && open_specialist(self, part, turn->stream)) {
        *turn->state = self;
        return MZ_OK;
    }
    if (self)
        mz_release_specialist(self);
    return mz_out_of_memory(error);
}

/* A turn on a GPU is one launch. */
mz_code mz_advance_specialist(void *problem, mz_turn *turn, mz_error *error) {
    mz_clique_part *part = problem;
    if (!*turn->state)
        MZ_TRY(open_lane(part, turn, error));
    specialist *self = *turn->state;
    int64_t reached = 0;
    do {
        mz_specialist_report report;
        MZ_TRY(advance(self, turn->gpu, &report, error));
        reached = MZ_MAX(reached, report.value);
        if (report.value > part->incumbent->value)
            MZ_TRY(mz_offer_clique(&self->instance, report.clique, self->vertices, MZ_RANK_FIRST,
                                   turn->method->name, error));
    } while (!turn->gpu && mz_turn_goes_on(turn, WORDS_BETWEEN_POLLS));
    mz_report_reached(part, turn, reached);
    return MZ_OK;
}

void mz_release_specialist(void *state) {
    mz_pool_free(&((specialist *)state)->pool);
    free(state);
}
