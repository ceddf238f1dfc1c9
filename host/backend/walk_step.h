/* The walk, a tabu search over cliques, as C and CUDA both compile it.
 *
 * Each vertex has a count of the clique's members that it conflicts with. A vertex with count 0
 * can be added, and one with count 1 swapped in. The counts are bit-sliced: plane p holds bit p of
 * every count, so a step is one ripple-carry pass over two rows, and both sets fall out as masks.
 *
 * A step lets one vertex in and one out, at most. That is a whole move, unless a vertex is forced
 * in against several members. Every kind of move takes the same path, so the walkers that share a
 * warp stay together.
 *
 * A walker's sets are spread over a team of threads: one on a core, up to 32 on a GPU. All choices
 * are defined on 64-bit words, so the steps depend on neither the team nor the vector width. The
 * including file defines `mz_team`, its vector `mz_lanes` with the bitwise operators, the
 * `mz_summary` of a thread's part of a set, and these:
 *
 *     lanes_all, lanes_load, lanes_store  a vector of one word; vector i of a row in memory
 *     summarise(vector, i)                the summaries of a set's vectors are joined by |
 *     flip_member, wheel_slot, lowest_bit
 *     has_member(team, summary)           whether the set is not empty
 *     first_member                        the lowest member
 *     random_member                       of the words that are not zero, the one that
 *                                         mz_random_rank gives; then a bit of it, by random >> 16
 *     any_walker(condition)               whether it holds for any walker of the warp
 *
 * A whole warp must call the last four together, so only any_walker may guard them. For a walker
 * with an empty set, the two that find a member give some vertex below n. */
#pragma once

#include "backend/walker.h"

#define FOR_VECTORS(i, walk) \
    MZ_UNROLL                \
    for (int i = 0; (i) < (walk)->vectors; (i)++)

/* Everything here is inlined, with `planes` and perhaps `vectors` constant. */
typedef struct walk_frame {
    mz_team team;
    mz_conflicts graph;
    int vectors, planes;
    mz_walker walker;
    mz_lanes *counts; /* plane p of vector i is counts[i * planes + p] */
    mz_lanes *clique, *tabu, *used;
    /* Between steps, the free vertices with at most one conflict. A step narrows it to those that
     * it chooses from, and then uses it as scratch. */
    mz_lanes *open;
    mz_summary open_summary, addable_summary;
} walk_frame;

MZ_KERNEL_INLINE const uint64_t *conflict_row(const walk_frame *walk, int v) {
    return walk->graph.rows + (uint32_t)v * (uint32_t)walk->graph.words;
}

MZ_KERNEL_INLINE void flip(const walk_frame *walk, mz_lanes *set, int v, bool on) {
    flip_member(walk->team, set, walk->vectors, v, on);
}

/* Adds the row of `entering` to the counts and subtracts that of `leaving`; either may be n. */
MZ_KERNEL_INLINE void update_counts(walk_frame *walk, int entering, int leaving) {
    const uint64_t *plus = conflict_row(walk, entering), *minus = conflict_row(walk, leaving);
    mz_summary addable = 0, open = 0;
    FOR_VECTORS(i, walk) {
        mz_lanes *count = walk->counts + i * walk->planes;
        const mz_lanes down = lanes_load(minus, i);
        mz_lanes carry = lanes_load(plus, i) ^ down, barred = walk->tabu[i] | walk->clique[i];
        MZ_UNROLL
        for (int p = 0; p < walk->planes; p++) {
            count[p] ^= carry;
            if (p > 0)
                barred |= count[p];
            carry &= ~(count[p] ^ down); /* a carry leaves zeros behind, a borrow ones */
        }
        walk->open[i] = ~barred;
        open |= summarise(~barred, i);
        addable |= summarise(~(barred | count[0]), i);
    }
    walk->open_summary = open;
    walk->addable_summary = addable;
}

/* By a mask, since a GPU would turn an assignment into selections that every step pays for. */
MZ_KERNEL_INLINE void empty_clique_if(walk_frame *walk, bool empties) {
    const mz_lanes kept = lanes_all(empties ? 0 : UINT64_MAX);
    FOR_VECTORS(i, walk) {
        walk->clique[i] &= kept;
        MZ_UNROLL
        for (int p = 0; p < walk->planes; p++)
            walk->counts[i * walk->planes + p] &= kept;
    }
    if (empties)
        walk->walker.value = walk->walker.size = 0;
}

/* The `open_` functions set the open set, and its summary. */

MZ_KERNEL_INLINE void open_addable(walk_frame *walk) {
    FOR_VECTORS(i, walk) {
        walk->open[i] &= ~walk->counts[i * walk->planes];
    }
    walk->open_summary = walk->addable_summary;
}

/* The members that conflict with v. All do with n + 1. */
MZ_KERNEL_INLINE void open_conflicts(walk_frame *walk, int v) {
    const uint64_t *row = conflict_row(walk, v);
    mz_summary summary = 0;
    FOR_VECTORS(i, walk) {
        walk->open[i] = lanes_load(row, i) & walk->clique[i];
        summary |= summarise(walk->open[i], i);
    }
    walk->open_summary = summary;
}

MZ_KERNEL_INLINE void open_two_conflicts(walk_frame *walk) {
    mz_summary summary = 0;
    FOR_VECTORS(i, walk) {
        const mz_lanes *count = walk->counts + i * walk->planes;
        mz_lanes not_two = count[0] | ~count[1];
        MZ_UNROLL
        for (int p = 2; p < walk->planes; p++)
            not_two |= count[p];
        walk->open[i] = ~(walk->tabu[i] | not_two);
        summary |= summarise(walk->open[i], i);
    }
    walk->open_summary = summary;
}

MZ_KERNEL_INLINE void open_outsiders(walk_frame *walk) {
    mz_summary summary = 0;
    FOR_VECTORS(i, walk) {
        walk->open[i] = ~(walk->tabu[i] | walk->clique[i]);
        summary |= summarise(walk->open[i], i);
    }
    walk->open_summary = summary;
}

/* For a walker that is `stuck`, at a dead end or with a kick due: opens the vertices that may be
 * forced in, and returns true. If there are none it opens the clique, to drop a member. */
MZ_KERNEL_INLINE bool open_to_force(walk_frame *walk, bool stuck) {
    mz_walker *walker = &walk->walker;
    const bool kick = stuck & (walker->moves >= walker->next_kick);
    const bool restarts = stuck & (walker->style == MZ_STYLE_RESTART);
    const bool exchanges = stuck & !kick & (walker->style == MZ_STYLE_EXCHANGE);
    const bool may_force = kick | (stuck & (walker->style != MZ_STYLE_DROP));
    if (kick | restarts)
        walker->next_kick = walker->moves + mz_kick_period(walker->style, walker->size);
    if (exchanges)
        open_two_conflicts(walk);
    const bool exchanging = has_member(walk->team, walk->open_summary) & exchanges;
    if (may_force & !exchanging)
        open_outsiders(walk);
    const bool forces = has_member(walk->team, walk->open_summary) & may_force;
    if (any_walker(forces & restarts))
        empty_clique_if(walk, forces & restarts);
    if (stuck & !forces)
        open_conflicts(walk, walk->graph.n + 1);
    return forces;
}

/* Narrows the open set to the vertices not used lately, if it has any. */
MZ_KERNEL_INLINE bool open_unused(walk_frame *walk, bool wanted) {
    mz_summary summary = 0;
    FOR_VECTORS(i, walk) {
        summary |= summarise(walk->open[i] & ~walk->used[i], i);
    }
    const bool narrows = has_member(walk->team, summary) & wanted;
    if (narrows) {
        FOR_VECTORS(i, walk) {
            walk->open[i] &= ~walk->used[i];
        }
        walk->open_summary = summary;
    }
    return narrows;
}

/* A member of the open set. If it `enters`, the last two styles prefer one not used lately, and
 * with weights it is the heaviest of up to four picks. */
MZ_KERNEL_INLINE int pick(walk_frame *walk, bool enters, uint64_t random) {
    const int64_t *weights = walk->graph.weights;
    const bool explores = enters & (walk->walker.style >= MZ_STYLE_ROAM);
    const bool unused = any_walker(explores) && open_unused(walk, explores);
    int v = random_member(walk->team, walk->open, walk->vectors, walk->open_summary, random);
    for (int more = enters && weights ? (int)(random >> 40 & 3) : 0; any_walker(more > 0); more--) {
        if (more > 0)
            random = mz_split_mix(&walk->walker.random);
        const int other =
            random_member(walk->team, walk->open, walk->vectors, walk->open_summary, random);
        if (more > 0 && weights[other] > weights[v])
            v = other;
    }
    if (unused)
        flip(walk, walk->used, v, /*on=*/true);
    return v;
}

/* v is tabu until the first free slot of the wheel from its tenure on; not at all if none is. */
MZ_KERNEL_INLINE void leave(walk_frame *walk, int v) {
    mz_walker *walker = &walk->walker;
    const int delay = walker->tenure + lowest_bit(~(walker->waiting >> walker->tenure));
    const bool tabu = delay < MZ_WHEEL_SLOTS;
    flip(walk, walk->clique, v, /*on=*/true);
    flip(walk, walk->tabu, v, tabu);
    walker->size--;
    walker->value -= mz_weight_of(walk->graph.weights, v);
    if (tabu) {
        walker->waiting |= UINT32_C(1) << delay;
        *wheel_slot(walk->team, (unsigned)(walker->moves + delay) % MZ_WHEEL_SLOTS) = (uint16_t)v;
    }
}

MZ_KERNEL_INLINE void enter(walk_frame *walk, int v) {
    flip(walk, walk->clique, v, /*on=*/true);
    walk->walker.size++;
    walk->walker.value += mz_weight_of(walk->graph.weights, v);
}

/* Turns the wheel, and returns the move's random word. */
MZ_KERNEL_INLINE uint64_t begin_move(walk_frame *walk) {
    mz_walker *walker = &walk->walker;
    const uint64_t random = mz_split_mix(&walker->random);
    walker->tenure = (walker->style == MZ_STYLE_RESTART ? 12 : 2) + (int)(random >> 61);
    walker->waiting >>= 1;
    flip(walk, walk->tabu, *wheel_slot(walk->team, (unsigned)walker->moves % MZ_WHEEL_SLOTS),
         walker->waiting & 1);
    if (walker->moves >= walker->next_forgetting) {
        walker->next_forgetting = walker->moves + 2 * walk->graph.n;
        FOR_VECTORS(i, walk) {
            walk->used[i] = lanes_all(0);
        }
    }
    return random;
}

/* A move adds if it can, else swaps, else forces a vertex in, else drops one. A walker that is not
 * `active` only keeps the others company. A step ends with update_counts, so a walk that resumes
 * sees the sets that it left. */
MZ_KERNEL_INLINE void take_step(walk_frame *walk, bool active) {
    mz_walker *walker = &walk->walker;
    const int none = walk->graph.n;
    const bool begins = active & (walker->forced == MZ_NO_VERTEX);
    const uint64_t random = begins ? begin_move(walk) : 0;
    const bool adds = has_member(walk->team, walk->addable_summary) & begins;
    const bool can_swap = has_member(walk->team, walk->open_summary);
    const bool stuck = begins & !adds & (!can_swap | (walker->moves >= walker->next_kick));
    if (adds)
        open_addable(walk);
    bool forces = any_walker(stuck) && open_to_force(walk, stuck);
    const bool drops = stuck & !forces;

    int entering = (active & !begins) ? walker->forced : none, leaving = none;
    forces |= entering != none;
    const bool picks = begins & !(drops & (walker->size == 0));
    if (any_walker(picks)) {
        const int picked = pick(walk, picks & !drops, random);
        entering = (picks & !drops) ? picked : entering;
        leaving = (picks & drops) ? picked : none;
    }
    if (any_walker(!adds & (entering != none))) {
        open_conflicts(walk, entering);
        const bool conflict = has_member(walk->team, walk->open_summary);
        if (any_walker(conflict)) {
            const int first =
                first_member(walk->team, walk->open, walk->vectors, walk->open_summary);
            leaving = conflict ? first : leaving;
        }
    }
    if (leaving != none)
        leave(walk, leaving);

    bool blocked = false;
    if (any_walker(forces)) { /* the open set still holds the conflicts */
        mz_summary summary = 0;
        FOR_VECTORS(i, walk) {
            summary |= summarise(walk->open[i] & walk->clique[i], i);
        }
        blocked = has_member(walk->team, summary) & forces;
    }
    if (active)
        walker->forced = blocked ? entering : MZ_NO_VERTEX;
    entering = blocked ? none : entering;
    if (entering != none)
        enter(walk, entering);
    update_counts(walk, entering, leaving);
    walker->moves += active & !blocked;
}

MZ_KERNEL_INLINE void store_set(const walk_frame *walk, uint64_t *sets, int set,
                                const mz_lanes *from) {
    FOR_VECTORS(i, walk) {
        lanes_store(sets + set * walk->graph.words, i, from[i]);
    }
}

/* Loads the sets and counts the conflicts afresh. The padding past n is tabu for good. */
MZ_KERNEL_INLINE void resume(walk_frame *walk, const uint64_t *sets) {
    const size_t words = walk->graph.words;
    const int none = walk->graph.n;
    mz_lanes *uncounted = walk->used;
    FOR_VECTORS(i, walk) {
        uncounted[i] = walk->clique[i] = lanes_load(sets + MZ_SET_CLIQUE * words, i);
        walk->tabu[i] = lanes_load(sets + MZ_SET_TABU * words, i) |
                        ~lanes_load(conflict_row(walk, none + 1), i);
        MZ_UNROLL
        for (int p = 0; p < walk->planes; p++)
            walk->counts[i * walk->planes + p] = lanes_all(0);
    }
    bool more;
    do {
        mz_summary summary = 0;
        FOR_VECTORS(i, walk) {
            summary |= summarise(uncounted[i], i);
        }
        more = has_member(walk->team, summary);
        const int v =
            any_walker(more) ? first_member(walk->team, uncounted, walk->vectors, summary) : 0;
        flip(walk, uncounted, v, more);
        update_counts(walk, more ? v : none, none);
    } while (any_walker(more));
    FOR_VECTORS(i, walk) {
        walk->used[i] = lanes_load(sets + MZ_SET_USED * words, i);
    }
}

/* `memory` has room for (planes + MZ_WALK_SCRATCH_SETS) * vectors vectors. */
MZ_KERNEL_INLINE void set_up_frame(walk_frame *walk, mz_team team, mz_conflicts graph, int vectors,
                                   int planes, mz_lanes *memory) {
    walk->team = team;
    walk->graph = graph;
    walk->vectors = vectors;
    walk->planes = planes;
    walk->clique = memory;
    walk->tabu = memory + vectors;
    walk->used = memory + 2 * vectors;
    walk->open = memory + 3 * vectors;
    walk->counts = memory + MZ_WALK_SCRATCH_SETS * vectors;
}

MZ_KERNEL_INLINE void keep_best(walk_frame *walk, uint64_t *sets) {
    if (walk->walker.value > walk->walker.best) {
        walk->walker.best = walk->walker.value;
        store_set(walk, sets, MZ_SET_BEST, walk->clique);
    }
}

MZ_KERNEL_INLINE void suspend(const walk_frame *walk, mz_walker *walker, uint64_t *sets) {
    store_set(walk, sets, MZ_SET_CLIQUE, walk->clique);
    store_set(walk, sets, MZ_SET_TABU, walk->tabu);
    store_set(walk, sets, MZ_SET_USED, walk->used);
    *walker = walk->walker;
}

/* Walks on to a limit, or until the clique is too large for the planes, and returns the steps that
 * it took. A walker that takes none writes nothing. `memory` is that of set_up_frame. */
MZ_KERNEL_INLINE int mz_walk(mz_team team, mz_conflicts graph, int vectors, int planes,
                             mz_lanes *memory, mz_walker *walker, uint64_t *sets,
                             mz_walk_limits limits) {
    walk_frame walk;
    set_up_frame(&walk, team, graph, vectors, planes, memory);
    walk.walker = *walker;
    resume(&walk, sets);
    int steps = 0;
    for (;;) {
        const bool active =
            (steps < limits.steps) & mz_walk_goes_on(&walk.walker, limits, planes, graph.most);
        if (!any_walker(active))
            break;
        take_step(&walk, active);
        steps += active;
        keep_best(&walk, sets);
    }
    if (steps)
        suspend(&walk, walker, sets);
    return steps;
}
