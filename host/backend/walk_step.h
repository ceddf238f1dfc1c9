/* The walk, a tabu search over cliques, as C and CUDA both compile it.
 *
 * Each vertex has a count of the clique's members that it conflicts with. A vertex with count 0
 * can be added, and one with count 1 swapped in. The counts are bit-sliced: plane p holds bit p of
 * every count, so a move is one ripple-carry pass over two rows, and both sets fall out as masks.
 *
 * All choices are defined on 64-bit words, so the steps do not depend on the vector width. The
 * including file first defines its vector, `mz_lanes`, of MZ_LANE_WORDS words with the bitwise
 * operators (on a GPU a warp is one vector), its `mz_wheel`, and these:
 *
 *     lanes_all(word)                  a vector with that word everywhere
 *     lanes_load(words, i)             vector i of a row in memory; lanes_store likewise
 *     lanes_nonzero(vector)            bit w is set if word w is not zero
 *     lanes_word(set, vectors, w)      word w of a set
 *     lanes_flip(set, vectors, v, on)  flips the bit of vertex v, if `on`
 *     count_bits, lowest_bit, nth_bit  of a word
 *     wheel_get, wheel_put             the vertex in a slot */
#ifndef MZ_BACKEND_WALK_STEP_H
#define MZ_BACKEND_WALK_STEP_H

#include "backend/walker.h"
#include "base/bits.h"

#define FOR_VECTORS(i, walk) \
    MZ_UNROLL                \
    for (int i = 0; (i) < (walk)->vectors; (i)++)

/* Everything here is inlined, with `planes` and perhaps `vectors` constant. */
typedef struct walk_frame {
    mz_conflicts graph;
    int vectors, planes;
    mz_walker walker;
    mz_wheel *wheel;
    mz_lanes *counts; /* plane p of vector i is counts[i * planes + p] */
    mz_lanes *clique, *tabu, *used;
    /* Between moves, the free vertices with at most one conflict. A move narrows it to those that
     * it chooses from, and then uses it as scratch. */
    mz_lanes *open;
    /* The summary of a set has bit w % 64 for each word w that is not zero. */
    uint64_t open_summary, addable_summary;
} walk_frame;

MZ_KERNEL_INLINE uint64_t summarise(mz_lanes vector, int i) {
    return (uint64_t)lanes_nonzero(vector) << (unsigned)i * MZ_LANE_WORDS % 64;
}

MZ_KERNEL_INLINE int random_bit(uint64_t word, uint64_t random) {
    return nth_bit(word, (int)((random & 0xffff) * (unsigned)count_bits(word) >> 16));
}

/* A member of the open set, from the low 40 bits of `random`: a bit of the summary, then a
 * word that the bit stands for, then a bit of that word. */
MZ_KERNEL_INLINE int pick(const walk_frame *walk, uint64_t summary, uint64_t random) {
    int w = random_bit(summary, random);
    if (walk->vectors * MZ_LANE_WORDS > 64 && walk->graph.n > 4096) {
        const int layers = ((walk->graph.n - 1) / 64 - w) / 64 + 1;
        int layer = (int)((random >> 32 & 0xff) * (unsigned)layers >> 8);
        while (!lanes_word(walk->open, walk->vectors, w + 64 * layer))
            layer = (layer + 1) % layers;
        w += 64 * layer;
    }
    return 64 * w + random_bit(lanes_word(walk->open, walk->vectors, w), random >> 16);
}

/* Picks a vertex to enter. The last two styles take one not used lately, if they can. */
MZ_KERNEL_INLINE int pick_entrant(walk_frame *walk, uint64_t summary, uint64_t random) {
    uint64_t fresh = 0;
    if (walk->walker.style >= MZ_STYLE_ROAM)
        FOR_VECTORS(i, walk) {
            fresh |= summarise(walk->open[i] & ~walk->used[i], i);
        }
    if (fresh)
        FOR_VECTORS(i, walk) {
            walk->open[i] &= ~walk->used[i];
        }
    /* With weights, the heaviest of up to four picks enters. */
    int v = -1;
    for (int more = walk->graph.weights ? (int)(random >> 40 & 3) : 0;;
         random = mz_split_mix(&walk->walker.random)) {
        const int other = pick(walk, fresh ? fresh : summary, random);
        v = v < 0 || walk->graph.weights[other] > walk->graph.weights[v] ? other : v;
        if (more-- == 0)
            break;
    }
    if (fresh)
        lanes_flip(walk->used, walk->vectors, v, true);
    return v;
}

MZ_KERNEL_INLINE const uint64_t *conflict_row(const walk_frame *walk, int v) {
    return walk->graph.rows + (size_t)v * walk->graph.words;
}

/* Adds the row of `entering` to the counts and subtracts that of `leaving`; either may be n. */
MZ_KERNEL_INLINE void update_counts(walk_frame *walk, int entering, int leaving) {
    const uint64_t *plus = conflict_row(walk, entering), *minus = conflict_row(walk, leaving);
    uint64_t addable = 0, open = 0;
    FOR_VECTORS(i, walk) {
        mz_lanes *count = walk->counts + i * walk->planes;
        const mz_lanes down = lanes_load(minus, i);
        mz_lanes carry = lanes_load(plus, i) ^ down, barred = walk->tabu[i] | walk->clique[i];
        const mz_lanes odd = count[0] ^ carry;
        MZ_UNROLL
        for (int p = 0; p < walk->planes; p++) {
            const mz_lanes before = count[p];
            count[p] = before ^ carry;
            if (p > 0)
                barred |= before ^ carry;
            carry &= before ^ down; /* a carry passes ones, a borrow zeros */
        }
        walk->open[i] = ~barred;
        open |= summarise(~barred, i);
        addable |= summarise(~(barred | odd), i);
    }
    walk->open_summary = open;
    walk->addable_summary = addable;
}

/* A member of the clique that conflicts with v, or n. */
MZ_KERNEL_INLINE int find_conflict(walk_frame *walk, int v) {
    const uint64_t *row = conflict_row(walk, v);
    uint64_t summary = 0;
    FOR_VECTORS(i, walk) {
        walk->open[i] = lanes_load(row, i) & walk->clique[i];
        summary |= summarise(walk->open[i], i);
    }
    if (!summary)
        return walk->graph.n;
    int w = lowest_bit(summary);
    uint64_t word = lanes_word(walk->open, walk->vectors, w);
    while (walk->vectors * MZ_LANE_WORDS > 64 && !word)
        word = lanes_word(walk->open, walk->vectors, w += 64);
    return 64 * w + lowest_bit(word);
}

/* v is tabu until the first free slot of the wheel from `tenure` on; not at all if none is. */
MZ_KERNEL_INLINE void leave(walk_frame *walk, int v, int tenure) {
    mz_walker *walker = &walk->walker;
    lanes_flip(walk->clique, walk->vectors, v, true);
    walker->size--;
    walker->value -= mz_weight_of(walk->graph.weights, v);
    const int delay = tenure + lowest_bit(~(uint64_t)(walker->waiting >> tenure));
    if (delay < MZ_WHEEL_SLOTS) {
        walker->waiting |= UINT32_C(1) << delay;
        wheel_put(walk->wheel, (unsigned)(walker->moves + delay) % MZ_WHEEL_SLOTS, v);
        lanes_flip(walk->tabu, walk->vectors, v, true);
    }
}

MZ_KERNEL_INLINE void clear_counts(walk_frame *walk) {
    FOR_VECTORS(i, walk) {
        MZ_UNROLL
        for (int p = 0; p < walk->planes; p++)
            walk->counts[i * walk->planes + p] = lanes_all(0);
    }
}

MZ_KERNEL_INLINE void empty_clique(walk_frame *walk) {
    FOR_VECTORS(i, walk) {
        walk->clique[i] = lanes_all(0);
    }
    clear_counts(walk);
    walk->walker.value = walk->walker.size = 0;
}

/* Opens the free vertices that have two conflicts or, if `any`, all of them. */
MZ_KERNEL_INLINE uint64_t open_outsiders(walk_frame *walk, bool any) {
    uint64_t summary = 0;
    FOR_VECTORS(i, walk) {
        const mz_lanes *count = walk->counts + i * walk->planes;
        mz_lanes not_two = count[0] | ~count[1];
        MZ_UNROLL
        for (int p = 2; p < walk->planes; p++)
            not_two |= count[p];
        walk->open[i] = ~(walk->tabu[i] | walk->clique[i] | (any ? lanes_all(0) : not_two));
        summary |= summarise(walk->open[i], i);
    }
    return summary;
}

/* At a dead end, or when a kick is due: opens the vertices that may be forced in, if any. */
MZ_KERNEL_INLINE uint64_t open_for_force(walk_frame *walk) {
    mz_walker *walker = &walk->walker;
    const bool kick = walker->moves >= walker->next_kick;
    if (kick || walker->style == MZ_STYLE_RESTART)
        walker->next_kick = walker->moves + mz_kick_period(walker->style, walker->size);
    if (!kick && walker->style == MZ_STYLE_DROP)
        return 0;
    uint64_t summary = 0;
    if (!kick && walker->style == MZ_STYLE_EXCHANGE)
        summary = open_outsiders(walk, false);
    if (!summary)
        summary = open_outsiders(walk, true);
    if (summary && walker->style == MZ_STYLE_RESTART)
        empty_clique(walk);
    return summary;
}

/* A member of the clique, or n. */
MZ_KERNEL_INLINE int pick_member(walk_frame *walk, uint64_t random) {
    uint64_t summary = 0;
    FOR_VECTORS(i, walk) {
        walk->open[i] = walk->clique[i];
        summary |= summarise(walk->open[i], i);
    }
    return summary ? pick(walk, summary, random) : walk->graph.n;
}

MZ_KERNEL_INLINE void let_time_pass(walk_frame *walk) {
    mz_walker *walker = &walk->walker;
    walker->waiting >>= 1;
    lanes_flip(walk->tabu, walk->vectors,
               wheel_get(walk->wheel, (unsigned)walker->moves % MZ_WHEEL_SLOTS),
               walker->waiting & 1);
    if (walker->moves >= walker->next_forgetting) {
        walker->next_forgetting = walker->moves + 2 * walk->graph.n;
        FOR_VECTORS(i, walk) {
            walk->used[i] = lanes_all(0);
        }
    }
}

/* Adds if it can, else swaps, else forces a vertex in, else drops one. It ends with update_counts,
 * so a walk that resumes sees the sets that it left. */
MZ_KERNEL_INLINE void move(walk_frame *walk) {
    mz_walker *walker = &walk->walker;
    const uint64_t random = mz_split_mix(&walker->random);
    const int tenure = (walker->style == MZ_STYLE_RESTART ? 12 : 2) + (int)(random >> 61);
    const int none = walk->graph.n;
    let_time_pass(walk);

    const bool adding = walk->addable_summary;
    const bool forcing = !adding && (!walk->open_summary || walker->moves >= walker->next_kick);
    uint64_t summary = walk->open_summary;
    if (adding) {
        summary = walk->addable_summary;
        FOR_VECTORS(i, walk) {
            walk->open[i] &= ~walk->counts[i * walk->planes];
        }
    } else if (forcing) {
        summary = open_for_force(walk);
    }
    const int entering = summary ? pick_entrant(walk, summary, random) : none;
    int leaving = adding    ? none
                  : summary ? find_conflict(walk, entering)
                            : pick_member(walk, random);
    while (leaving != none) {
        leave(walk, leaving, tenure);
        const int next = forcing && summary ? find_conflict(walk, entering) : none;
        if (next == none)
            break;
        update_counts(walk, none, leaving);
        leaving = next;
    }
    if (summary) {
        lanes_flip(walk->clique, walk->vectors, entering, true);
        walker->size++;
        walker->value += mz_weight_of(walk->graph.weights, entering);
    }
    update_counts(walk, entering, leaving);
    walker->moves++;
}

MZ_KERNEL_INLINE void copy_out(const walk_frame *walk, uint64_t *sets, int set,
                               const mz_lanes *from) {
    FOR_VECTORS(i, walk) {
        lanes_store(sets + set * walk->graph.words, i, from[i]);
    }
}

/* Loads the sets and counts the conflicts afresh. The padding past n is tabu for good. */
MZ_KERNEL_INLINE void resume(walk_frame *walk, const uint64_t *sets, const uint64_t *vertices) {
    const size_t words = walk->graph.words;
    FOR_VECTORS(i, walk) {
        walk->clique[i] = lanes_load(sets + MZ_SET_CLIQUE * words, i);
        walk->tabu[i] = lanes_load(sets + MZ_SET_TABU * words, i) | ~lanes_load(vertices, i);
        walk->used[i] = lanes_load(sets + MZ_SET_USED * words, i);
    }
    clear_counts(walk);
    update_counts(walk, walk->graph.n, walk->graph.n);
    for (int w = 0; 64 * w < walk->graph.n; w++)
        for (uint64_t word = lanes_word(walk->clique, walk->vectors, w); word; word &= word - 1)
            update_counts(walk, 64 * w + lowest_bit(word), walk->graph.n);
}

/* Walks on until `last_move`, a clique of value `goal`, or a clique too large for the planes.
 * `memory` has room for (planes + MZ_WALK_SCRATCH_SETS) * vectors vectors. */
MZ_KERNEL_INLINE void mz_walk(mz_conflicts graph, int vectors, int planes, mz_lanes *memory,
                              mz_walker *walker, mz_wheel *wheel, uint64_t *sets, int last_move,
                              int64_t goal) {
    walk_frame walk;
    walk.graph = graph;
    walk.vectors = vectors;
    walk.planes = planes;
    walk.walker = *walker;
    walk.wheel = wheel;
    walk.clique = memory;
    walk.tabu = memory + vectors;
    walk.used = memory + 2 * vectors;
    walk.open = memory + 3 * vectors;
    walk.counts = memory + MZ_WALK_SCRATCH_SETS * vectors;
    resume(&walk, sets, conflict_row(&walk, graph.n + 1));
    while (walk.walker.moves < last_move && walk.walker.best < goal &&
           mz_planes_suffice(planes, graph.most, walk.walker.size)) {
        move(&walk);
        if (walk.walker.value > walk.walker.best) {
            walk.walker.best = walk.walker.value;
            copy_out(&walk, sets, MZ_SET_BEST, walk.clique);
        }
    }
    copy_out(&walk, sets, MZ_SET_CLIQUE, walk.clique);
    copy_out(&walk, sets, MZ_SET_TABU, walk.tabu);
    copy_out(&walk, sets, MZ_SET_USED, walk.used);
    *walker = walk.walker;
}

#endif
