/* The walk on a core: one thread holds a whole walker, in vectors of MZ_LANE_WORDS words. The
 * including file defines the vector, `mz_lanes`, and these:
 *
 *     lanes_all(word), lanes_one(w, word)  a vector with that word everywhere, or in place w alone;
 *                                          w is below 32, and may lie past the vector
 *     lanes_nonzero(vector)                bit w is set if word w is not zero
 *     count_bits, nth_bit                  of a word */
#include "base/bits.h"

#include <string.h>

typedef struct mz_team {
    mz_wheel *wheel;
} mz_team;

/* Bit w % 64 for each word w that is not zero: up to this many words, it tells them all apart. */
typedef uint64_t mz_summary;
enum { SUMMARY_WORDS = 64 };

MZ_INLINE mz_summary summarise(mz_lanes vector, int i) {
    return (uint64_t)lanes_nonzero(vector) << (unsigned)i * MZ_LANE_WORDS % SUMMARY_WORDS;
}

MZ_INLINE bool has_member(mz_team team, mz_summary summary) {
    (void)team;
    return summary;
}

MZ_INLINE bool any_walker(bool condition) {
    return condition;
}

MZ_INLINE uint16_t *wheel_slot(mz_team team, unsigned slot) {
    return team.wheel->slots + slot;
}

MZ_INLINE int lowest_bit(uint64_t word) {
    return __builtin_ctzll(word);
}

MZ_INLINE mz_lanes lanes_load(const uint64_t *words, int i) {
    mz_lanes vector;
    memcpy(&vector, words + (size_t)i * MZ_LANE_WORDS, sizeof vector);
    return vector;
}

MZ_INLINE void lanes_store(uint64_t *words, int i, mz_lanes vector) {
    memcpy(words + (size_t)i * MZ_LANE_WORDS, &vector, sizeof vector);
}

/* A walker of so few vectors lives in registers, where no vector can be found by its number. */
enum { FEW_VECTORS = 2 };

MZ_INLINE bool is_in_registers(int vectors) {
    return __builtin_constant_p(vectors) && vectors <= FEW_VECTORS;
}

MZ_INLINE uint64_t word_of(const mz_lanes *set, int vectors, int w) {
    mz_lanes copy[FEW_VECTORS];
    uint64_t word;
    if (is_in_registers(vectors)) {
        for (int i = 0; i < vectors; i++)
            copy[i] = set[i];
        memcpy(&word, (const char *)copy + (size_t)w * sizeof word, sizeof word);
    } else {
        memcpy(&word, (const char *)set + (size_t)w * sizeof word, sizeof word);
    }
    return word;
}

/* On the whole vector, since a narrow store would stall the wide load that follows it. */
MZ_INLINE void flip_member(mz_team team, mz_lanes *set, int vectors, int v, bool on) {
    (void)team;
    const unsigned w = (unsigned)v / 64;
    const uint64_t bit = (uint64_t)on << (unsigned)v % 64;
    if (!is_in_registers(vectors))
        set[w / MZ_LANE_WORDS] ^= lanes_one(w % MZ_LANE_WORDS, bit);
    else
        for (int i = 0; i < vectors; i++)
            set[i] ^= lanes_one((w - i * MZ_LANE_WORDS) % 32, bit);
}

MZ_INLINE int first_member(mz_team team, const mz_lanes *set, int vectors, mz_summary summary) {
    (void)team;
    int w = lowest_bit(summary);
    if (vectors * MZ_LANE_WORDS > SUMMARY_WORDS) {
        int i = 0;
        while (!lanes_nonzero(set[i]))
            i++;
        w = i * MZ_LANE_WORDS + lowest_bit(lanes_nonzero(set[i]));
    }
    return 64 * w + lowest_bit(word_of(set, vectors, w));
}

/* For a set of more words than one summary tells apart. */
MZ_INLINE int random_word(const mz_lanes *set, int vectors, uint64_t random) {
    enum { VECTORS_A_SUMMARY = SUMMARY_WORDS / MZ_LANE_WORDS };
    mz_summary summaries[MZ_MAX_DENSE / 64 / SUMMARY_WORDS + 1] = {0};
    int words = 0, part = 0;
    for (int first = 0; first < vectors; first += VECTORS_A_SUMMARY) {
        mz_summary summary = 0;
        for (int i = first; i < MZ_MIN(first + VECTORS_A_SUMMARY, vectors); i++)
            summary |= summarise(set[i], i);
        words += count_bits(summaries[first / VECTORS_A_SUMMARY] = summary);
    }
    int rank = mz_random_rank(random, words);
    for (; rank >= count_bits(summaries[part]); part++)
        rank -= count_bits(summaries[part]);
    return SUMMARY_WORDS * part + nth_bit(summaries[part], rank);
}

MZ_INLINE int random_member(mz_team team, const mz_lanes *set, int vectors, mz_summary summary,
                            uint64_t random) {
    (void)team;
    const int w = vectors * MZ_LANE_WORDS > SUMMARY_WORDS
                      ? random_word(set, vectors, random)
                      : nth_bit(summary, mz_random_rank(random, count_bits(summary)));
    const uint64_t word = word_of(set, vectors, w);
    return 64 * w + nth_bit(word, mz_random_rank(random >> 16, count_bits(word)));
}

#include "backend/walk_step.h"

typedef struct walk_call {
    const mz_conflicts *graph;
    mz_lanes *memory;
    mz_core_walk *walks;
    mz_walk_limits limits;
} walk_call;

enum { FEWEST_PLANES = 5, FEW_PLANES = 7, MANY_PLANES = 10 };

MZ_INLINE bool goes_on(const walk_call *call, const mz_walker *walker, int planes) {
    return mz_walk_goes_on(walker, call->limits, planes, call->graph->most);
}

MZ_INLINE void resume_on_core(walk_frame *frame, mz_core_walk *walk, mz_conflicts graph,
                              int vectors, int planes, mz_lanes *memory) {
    set_up_frame(frame, (mz_team){&walk->wheel}, graph, vectors, planes, memory);
    frame->walker = walk->walker;
    resume(frame, walk->sets);
}

/* A step is one chain of latencies, so the processor takes two in little more than its time. */
MZ_INLINE int walk_two(const walk_call *call, mz_conflicts graph, int vectors, int planes,
                       mz_lanes *memory, mz_lanes *more_memory) {
    mz_core_walk *walks = call->walks;
    walk_frame first, second;
    resume_on_core(&first, walks, graph, vectors, planes, memory);
    resume_on_core(&second, walks + 1, graph, vectors, planes, more_memory);
    int steps = 0;
    while (steps < call->limits.steps && goes_on(call, &first.walker, planes) &&
           goes_on(call, &second.walker, planes)) {
        take_step(&first, /*active=*/true);
        take_step(&second, /*active=*/true);
        keep_best(&first, walks[0].sets);
        keep_best(&second, walks[1].sets);
        steps++;
    }
    suspend(&first, &walks[0].walker, walks[0].sets);
    suspend(&second, &walks[1].walker, walks[1].sets);
    return steps;
}

MZ_INLINE int walk_in(const walk_call *call, int count, mz_conflicts graph, int vectors, int planes,
                      mz_lanes *memory, mz_lanes *more_memory) {
    mz_core_walk *walk = call->walks;
    if (count == 2)
        return walk_two(call, graph, vectors, planes, memory, more_memory);
    return mz_walk((mz_team){&walk->wheel}, graph, vectors, planes, memory, &walk->walker,
                   walk->sets, call->limits);
}

MZ_INLINE int walk_in_registers(const walk_call *call, int count, int vectors, int planes) {
    enum { REGISTERS = FEW_VECTORS * (FEW_PLANES + MZ_WALK_SCRATCH_SETS) };
    mz_lanes registers[REGISTERS], more_registers[REGISTERS];
    mz_conflicts unweighted = *call->graph;
    unweighted.weights = NULL;
    return walk_in(call, count, unweighted, vectors, planes, registers, more_registers);
}

/* `count` and `planes` are constants. */
MZ_INLINE int walk_with(const walk_call *call, int count, int planes) {
    const mz_conflicts *graph = call->graph;
    const int vectors = (graph->n + 64 * MZ_LANE_WORDS - 1) / (64 * MZ_LANE_WORDS);
    for (int k = 0; k < count; k++)
        if (!call->limits.steps || !goes_on(call, &call->walks[k].walker, planes))
            return 0;
    if (planes <= FEW_PLANES && vectors <= FEW_VECTORS && !graph->weights)
        return vectors == 1 ? walk_in_registers(call, count, 1, planes)
                            : walk_in_registers(call, count, FEW_VECTORS, planes);
    mz_lanes *more_memory = call->memory + (planes + MZ_WALK_SCRATCH_SETS) * vectors;
    return walk_in(call, count, *graph, vectors, planes, call->memory, more_memory);
}

/* The fewer the planes the faster the move, so a walk takes on more only as its clique grows. */
static int walk(const mz_conflicts *graph, void *memory, mz_core_walk *walk, int last_move,
                int64_t goal) {
#ifdef NARROWER_KERNELS
    if (graph->n <= 32 * MZ_LANE_WORDS) /* half of each vector would be padding */
        return NARROWER_KERNELS.walk(graph, memory, walk, last_move, goal);
#endif
    const walk_call call = {graph, memory, walk, {last_move, INT32_MAX, goal}};
    int steps = walk_with(&call, 1, FEWEST_PLANES);
    steps += walk_with(&call, 1, FEW_PLANES);
    steps += walk_with(&call, 1, MANY_PLANES);
    return steps + walk_with(&call, 1, MZ_MAX_PLANES);
}

static int walk_pair(const mz_conflicts *graph, void *memory, mz_core_walk *pair,
                     mz_walk_limits limits) {
#ifdef NARROWER_KERNELS
    if (graph->n <= 32 * MZ_LANE_WORDS)
        return NARROWER_KERNELS.walk_pair(graph, memory, pair, limits);
#endif
    walk_call call = {graph, memory, pair, limits};
    call.limits.steps -= walk_with(&call, 2, FEWEST_PLANES - 1); /* a pair is short of registers */
    call.limits.steps -= walk_with(&call, 2, FEW_PLANES - 1);
    call.limits.steps -= walk_with(&call, 2, FEW_PLANES);
    return limits.steps - call.limits.steps;
}
