#include "cpu/descents.h"

#include "base/random.h"

#include <string.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

/* Below this order, copying the submatrix costs more than it saves. */
enum { SMALLEST_WORTH_SHRINKING = 48 };

void mz_descents_init(mz_descents *descents, const mz_task *task, const mz_kernels *kernels,
                      int batch, mz_pool *pool) {
    const size_t length = mz_padded_order(task->n);
    const int half = task->n / 2;
    *descents = (mz_descents){.task = task, .kernels = kernels, .batch = batch};
    float *vectors = mz_pool_alloc(pool, 5 * length * batch, sizeof *vectors);
    MZ_ALLOC(pool, descents->slots, batch);
    descents->round = mz_pool_alloc(pool, batch, sizeof(mz_column *));
    MZ_ALLOC(pool, descents->scratch, length * 2 * MZ_GRAPH_TILE);
    MZ_ALLOC(pool, descents->coordinates, length);
    MZ_ALLOC(pool, descents->kept, length);
    MZ_ALLOC(pool, descents->kept_bits, length / 32);
    if (task->panels)
        MZ_ALLOC(pool, descents->narrow_panels, mz_padded_order(half) * half);
    else
        MZ_ALLOC(pool, descents->narrow_columns, mz_column_word(half, 0, (half + 31) / 32));
    for (int b = 0; b < batch && !pool->failed; b++, vectors += 5 * length)
        descents->slots[b].column = (mz_column){.x = vectors,
                                                .gradient = vectors + length,
                                                .trial = vectors + 2 * length,
                                                .y = vectors + 3 * length,
                                                .z = vectors + 4 * length};
}

void mz_descents_reset(mz_descents *descents, const mz_request *request) {
    descents->rule = (mz_descent_rule){request->form, !descents->task->panels, 1e-4F,
                                       mz_evaluation_limit(request)};
    descents->busy = 0;
    descents->narrow = NULL;
    for (int b = 0; b < descents->batch; b++)
        descents->slots[b].stage = MZ_SLOT_FREE;
}

static void clear_padding(float *vector, int n) {
    memset(vector + n, 0, (mz_padded_order(n) - n) * sizeof *vector);
}

void mz_descents_add(mz_descents *descents, uint64_t seed, uint64_t start) {
    mz_slot *slot = descents->slots;
    while (slot->stage != MZ_SLOT_FREE)
        slot++;
    slot->stage = MZ_SLOT_WIDE;
    slot->start = start;
    descents->busy++;

    mz_column *column = &slot->column;
    const int n = column->n = column->alive = descents->task->n;
    uint32_t *words = (uint32_t *)descents->scratch;
    mz_philox(seed, start, 0, (n + 3) / 4, words);
    for (int i = 0; i < n; i++)
        column->x[i] = mz_start_coordinate(words[i]);
    clear_padding(column->x, n);
    memset(column->gradient, 0, mz_padded_order(n) * sizeof(float));
    column->descent = (mz_descent){0};
    descents->kernels->propose(column);
    const float scale = 1 / sqrtf(column->sums.s);
    for (int i = 0; i < n; i++)
        column->x[i] *= scale;
}

static void multiply(mz_descents *descents, const uint32_t *columns, const float *panels,
                     int count) {
    const int64_t n = descents->round[0]->n;
    for (int b = 0; b < count; b++)
        descents->kernels->propose(descents->round[b]);
    for (int b = 0; b < count && !panels; b += MZ_GRAPH_TILE)
        descents->kernels->graph_products(columns, descents->round + b,
                                          MZ_MIN(count - b, MZ_GRAPH_TILE), descents->scratch);
    if (panels)
        descents->kernels->dense_product(panels, descents->round, count);
    descents->evaluations += count;
    descents->entries += count * (n + 64) * (n + 64);
}

/* In ascending order of address, so `to` may be `from`. */
static void restrict_panels(const float *from, int n, const int *kept, int count, float *to) {
    for (int first = 0; first < count; first += MZ_PANEL) {
        const int width = MZ_MIN(MZ_PANEL, count - first);
        size_t offsets[MZ_PANEL];
        for (int j = 0; j < width; j++)
            offsets[j] = mz_panel_entry(n, 0, kept[first + j]);
        for (int i = 0; i < count; i++, to += MZ_PANEL) {
            const float *row = from + mz_panel_entry(n, kept[i], 0);
            for (int j = 0; j < width; j++)
                to[j] = row[offsets[j]];
            memset(to + width, 0, (MZ_PANEL - width) * sizeof *to);
        }
    }
}

static void drop_dead_coordinates(mz_descents *descents, const uint32_t *columns,
                                  const float *panels) {
    mz_column *column = &descents->narrow->column;
    const float largest = column->sums.largest;
    int *kept = descents->kept, count = 0;
    for (int first = 0; first < column->n; first += 32) {
        uint32_t mask = 0;
        for (int i = 0; i < 32; i++)
            mask |=
                (uint32_t)mz_is_alive(column->x[first + i], column->gradient[first + i], largest)
                << i;
        descents->kept_bits[first / 32] = mask;
        for (; mask; mask &= mask - 1)
            kept[count++] = first + __builtin_ctz(mask);
    }
    for (int k = 0; k < count; k++) {
        column->x[k] = column->x[kept[k]];
        column->gradient[k] = column->gradient[kept[k]];
        descents->coordinates[k] = descents->coordinates[kept[k]];
    }
    clear_padding(column->x, count);
    clear_padding(column->gradient, count);
    if (panels)
        restrict_panels(panels, column->n, kept, count, descents->narrow_panels);
    else
        descents->kernels->restrict_graph(columns, column->n, descents->kept_bits, count,
                                          descents->narrow_columns, descents->scratch);
    column->n = count;
}

/* Steps, and decides what the descent does next. */
static void step(mz_descents *descents, mz_slot *slot) {
    mz_column *column = &slot->column;
    const int accepted = column->descent.accepted;
    if (!descents->kernels->step(column, descents->rule))
        slot->stage = MZ_SLOT_DONE;
    else if (column->descent.accepted > accepted && column->n > SMALLEST_WORTH_SHRINKING &&
             column->alive <= column->n / 2)
        slot->stage = MZ_SLOT_SHRINKING;
}

static void run_wide_round(mz_descents *descents) {
    int count = 0;
    for (int b = 0; b < descents->batch; b++)
        if (descents->slots[b].stage == MZ_SLOT_WIDE)
            descents->round[count++] = &descents->slots[b].column;
    multiply(descents, descents->task->columns, descents->task->panels, count);
    for (int b = 0; b < descents->batch; b++)
        if (descents->slots[b].stage == MZ_SLOT_WIDE)
            step(descents, descents->slots + b);
}

static void run_narrow_round(mz_descents *descents) {
    mz_slot *slot = descents->narrow;
    if (slot->stage == MZ_SLOT_SHRINKING) {
        const bool first = slot->column.n == descents->task->n;
        drop_dead_coordinates(descents, first ? descents->task->columns : descents->narrow_columns,
                              first ? descents->task->panels : descents->narrow_panels);
        slot->stage = MZ_SLOT_WIDE;
    }
    descents->round[0] = &slot->column;
    multiply(descents, descents->narrow_columns, descents->narrow_panels, 1);
    step(descents, slot);
}

static bool advance(mz_descents *descents, float *y, uint64_t *start) {
    for (int b = 0; b < descents->batch && !descents->narrow; b++)
        if (descents->slots[b].stage > MZ_SLOT_WIDE) {
            descents->narrow = descents->slots + b;
            for (int i = 0; i < descents->task->n; i++)
                descents->coordinates[i] = i;
        }
    mz_slot *slot = descents->narrow;
    if (!slot) {
        run_wide_round(descents);
        return false;
    }
    if (slot->stage != MZ_SLOT_DONE) {
        run_narrow_round(descents);
        return false;
    }
    memset(y, 0, descents->task->n * sizeof *y);
    for (int k = 0; k < slot->column.n; k++)
        y[descents->coordinates[k]] = slot->column.x[k] * slot->column.x[k];
    *start = slot->start;
    slot->stage = MZ_SLOT_FREE;
    descents->narrow = NULL;
    descents->busy--;
    return true;
}

/* Dying coordinates underflow, and on x86 each subnormal costs a hundred cycles. */
bool mz_descents_advance(mz_descents *descents, float *y, uint64_t *start) {
#ifdef __x86_64__
    const unsigned flush_subnormals = 0x8040, before = _mm_getcsr();
    _mm_setcsr(before | flush_subnormals);
#endif
    const bool done = advance(descents, y, start);
#ifdef __x86_64__
    _mm_setcsr(before);
#endif
    return done;
}
