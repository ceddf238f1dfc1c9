/* The bound of the exact clique search.
 *
 * A node needs a clique of more than `gap` among its candidates. It covers as many as it can with a
 * set that provably holds no such clique, and branches on the rest alone. The cover is colour
 * classes that are worth `gap`, and then each further vertex that MaxSAT reasoning can absorb (Li,
 * Jiang and Manyà, "On minimization of the number of branches in branch-and-bound algorithms for
 * the maximum clique problem"; with weights, Jiang, Li, Liu and Manyà, "A two-stage MaxSAT
 * reasoning approach for the maximum weight clique problem"). */
#pragma once

#include "base/bits.h"
#include "cpu/kernels.h"

#include <string.h>

#define FOR_WORDS(w) for (int w = 0; (w) < words; (w)++)

/* Vertices that cannot be absorbed before a node gives up: the later ones seldom can. */
enum { MOST_FAILURES = 3 };

#define WORKING_ROW(name, spare)                    \
    uint64_t name##_here[MZ_SHORT_ROW];             \
    uint64_t *restrict name = words <= MZ_SHORT_ROW \
                                  ? name##_here     \
                                  : s->scratch + (size_t)(2 * MZ_COVER_CLASSES + (spare)) * words

/* The last MZ_COVER_CLASSES classes are kept, word by word, so that a vector holds one word of
 * several. A set of classes is then a single word. */
#define CLASS_WORD(k, w) s->scratch[(w)*MZ_COVER_CLASSES + (k)]
#define KILLED_WORD(step, w) s->scratch[(size_t)(MZ_COVER_CLASSES + (step)) * words + (w)]
typedef uint64_t class_lanes __attribute__((vector_size(8 * MZ_LANE_WORDS), may_alias));

MZ_INLINE const uint64_t *conflicts_of(const mz_cover *s, int v, int words) {
    return s->conflicts + (size_t)v * (words <= MZ_SHORT_ROW ? words : s->stride);
}

MZ_INLINE bool row_is_empty(const uint64_t *row, int words) {
    uint64_t any = 0;
    FOR_WORDS(w) {
        any |= row[w];
    }
    return !any;
}

/* Moves a greedy colour class out of `left`, into place k. */
MZ_INLINE void take_class(const mz_cover *s, uint64_t *restrict left, int k, int words) {
    WORKING_ROW(fitting, 0);
    FOR_WORDS(w) {
        fitting[w] = left[w];
    }
#pragma GCC unroll 8
    FOR_WORDS(w) {
        uint64_t members = 0;
        while (fitting[w]) {
            const uint64_t *row = conflicts_of(s, 64 * w + __builtin_ctzll(fitting[w]), words);
            members |= fitting[w] & -fitting[w];
            for (int later = w; later < words; later++)
                fitting[later] &= row[later];
        }
        CLASS_WORD(k, w) = members;
        left[w] &= ~members;
    }
}

/* The same for so many classes that nothing will ask for. In a large clique most are one vertex. */
MZ_INLINE void discard_classes(const mz_cover *s, uint64_t *restrict left, int64_t count,
                               int words) {
    WORKING_ROW(fitting, 0);
    for (int first = 0; count > 0; count--) {
        while (first < words && !left[first])
            first++;
        if (first == words)
            return;
        const uint64_t *row = conflicts_of(s, 64 * first + __builtin_ctzll(left[first]), words);
        uint64_t any = 0;
        left[first] &= left[first] - 1;
        for (int w = first; w < words; w++) {
            fitting[w] = left[w] & row[w];
            any |= fitting[w];
        }
        for (int w = first; any && w < words; w++)
            while (fitting[w]) {
                row = conflicts_of(s, 64 * w + __builtin_ctzll(fitting[w]), words);
                left[w] ^= fitting[w] & -fitting[w];
                for (int later = w; later < words; later++)
                    fitting[later] &= row[later];
            }
    }
}

typedef struct class_census {
    uint64_t some, several; /* the classes with so many vertices alive */
} class_census;

MZ_INLINE class_census count_alive(const mz_cover *s, const uint64_t *alive, int classes,
                                   int words) {
    class_census census = {0, 0};
    for (int k = 0; k < classes; k += MZ_LANE_WORDS) {
        class_lanes any = {0}, twice = {0};
        FOR_WORDS(w) {
            const class_lanes members = *(const class_lanes *)&CLASS_WORD(k, w) & alive[w];
            twice |= any & members;
            any |= members;
        }
        census.some |= (uint64_t)lanes_nonzero((mz_lanes)any) << k;
        census.several |= (uint64_t)lanes_nonzero((mz_lanes)(twice | (any & (any - 1)))) << k;
    }
    return census;
}

/* Class `empty` has lost all its vertices. Goes back through the forced ones for the classes that
 * had a part in it. */
MZ_INLINE uint64_t classes_involved(const mz_cover *s, const uint64_t *of_v, const uint8_t *forced,
                                    int steps, int empty, int words) {
    WORKING_ROW(owing, 1);
    uint64_t involved = UINT64_C(1) << empty;
    FOR_WORDS(w) {
        owing[w] = CLASS_WORD(empty, w) & ~of_v[w];
    }
    while (steps-- > 0) {
        uint64_t killed = 0;
        FOR_WORDS(w) {
            killed |= owing[w] & KILLED_WORD(steps, w);
        }
        const uint64_t all = -(uint64_t)(killed != 0);
        FOR_WORDS(w) {
            owing[w] |= CLASS_WORD(forced[steps], w) & all;
        }
        involved |= (all & 1) << forced[steps];
    }
    return involved;
}

/* Supposes v in the clique, with one vertex of each `open` class. A class with one vertex left
 * forces it. Returns classes that cannot all be met, or 0 if none runs empty. */
MZ_INLINE uint64_t refute(const mz_cover *s, int v, uint64_t open, int classes, int words) {
    const uint64_t *of_v = conflicts_of(s, v, words);
    uint8_t forced[MZ_COVER_CLASSES];
    WORKING_ROW(alive, 2);
    FOR_WORDS(w) {
        alive[w] = ~of_v[w];
    }
    for (int steps = 0;;) {
        const class_census census = count_alive(s, alive, classes, words);
        if (open & ~census.some)
            return classes_involved(s, of_v, forced, steps, __builtin_ctzll(open & ~census.some),
                                    words);
        uint64_t units = open & ~census.several;
        if (!units)
            return 0;
        for (open ^= units; units; units &= units - 1) {
            const int k = __builtin_ctzll(units);
            uint64_t member = 0;
            int first = 0;
            FOR_WORDS(w) {
                member |= CLASS_WORD(k, w) & alive[w];
                first += 64 * !member;
            }
            if (!member)
                return classes_involved(s, of_v, forced, steps, k, words);
            const uint64_t *row = conflicts_of(s, first + __builtin_ctzll(member), words);
            FOR_WORDS(w) {
                KILLED_WORD(steps, w) = alive[w] & row[w];
                alive[w] &= ~row[w];
            }
            forced[steps++] = (uint8_t)k;
        }
    }
}

/* Puts the vertices of the `count` smallest classes back, and returns the other classes. */
MZ_INLINE uint64_t give_back_smallest(const mz_cover *s, uint64_t *restrict left, int classes,
                                      int count, int words) {
    int keys[MZ_COVER_CLASSES];
    uint64_t kept = mz_full_word(classes, 0);
    for (int k = 0; k < classes; k++) {
        keys[k] = MZ_COVER_CLASSES - 1 - k;
        FOR_WORDS(w) {
            keys[k] += MZ_COVER_CLASSES * __builtin_popcountll(CLASS_WORD(k, w));
        }
    }
    while (count-- > 0) {
        int least = INT32_MAX;
        for (int k = 0; k < classes; k++)
            least = MZ_MIN(least, keys[k]);
        const int k = MZ_COVER_CLASSES - 1 - least % MZ_COVER_CLASSES;
        keys[k] = INT32_MAX;
        kept ^= UINT64_C(1) << k;
        FOR_WORDS(w) {
            left[w] |= CLASS_WORD(k, w);
        }
    }
    return kept;
}

/* Refuted vertices that all conflict make one more class. It cannot be met together with the
 * classes that refuted them, so it adds nothing to the bound; but those are then spent. */
MZ_INLINE void cover_by_count(const mz_cover *s, uint64_t *restrict left, int64_t gap, int words) {
    int64_t taken = words > MZ_SHORT_ROW ? MZ_MAX(gap - MZ_COVER_CLASSES, 0) : 0;
    discard_classes(s, left, taken, words);
    for (; taken < gap; taken++) {
        if (row_is_empty(left, words))
            return;
        take_class(s, left, (int)(taken % MZ_COVER_CLASSES), words);
    }
    while (s->keeps_largest && gap > 0 && taken < MZ_COVER_CLASSES && !row_is_empty(left, words))
        take_class(s, left, (int)taken++, words);
    const int classes = (int)MZ_MIN(taken, MZ_COVER_CLASSES);
    uint64_t open = mz_full_word(classes, 0);
    if (gap > 0 && taken > gap)
        open = give_back_smallest(s, left, classes, classes - (int)gap, words);
    int failures = MOST_FAILURES;
    WORKING_ROW(untried, 3);
    WORKING_ROW(fitting, 4);
    FOR_WORDS(w) {
        untried[w] = left[w];
    }
    while (open && !row_is_empty(untried, words)) {
        uint64_t spent = 0;
        FOR_WORDS(w) {
            fitting[w] = untried[w];
        }
        FOR_WORDS(w) {
            while (fitting[w]) {
                const uint64_t bit = fitting[w] & -fitting[w];
                const int v = 64 * w + __builtin_ctzll(bit);
                const uint64_t involved = refute(s, v, open, classes, words);
                untried[w] ^= bit;
                fitting[w] ^= bit;
                if (!involved && --failures <= 0)
                    return;
                if (!involved)
                    continue;
                spent |= involved;
                left[w] ^= bit;
                for (int later = w; later < words; later++)
                    fitting[later] &= conflicts_of(s, v, words)[later];
            }
        }
        open &= ~spent;
    }
}

/* Each refutation covers as much of v's weight as the lightest of its classes has left. */
MZ_INLINE bool absorb_weight(const mz_cover *s, int v, int64_t *worth, uint64_t *open, int classes,
                             int words) {
    struct {
        uint64_t classes;
        int64_t weight;
    } taken[MZ_COVER_CLASSES];
    int count = 0;
    uint64_t involved, still_open = *open;
    int64_t residue = s->residues[v];
    for (; residue > 0 && (involved = refute(s, v, still_open, classes, words)); count++) {
        int64_t share = residue;
        for (uint64_t rest = involved; rest; rest &= rest - 1)
            share = MZ_MIN(share, worth[__builtin_ctzll(rest)]);
        for (uint64_t rest = involved; rest; rest &= rest - 1)
            still_open ^= (worth[__builtin_ctzll(rest)] -= share) ? 0 : rest & -rest;
        residue -= taken[count].weight = share;
        taken[count].classes = involved;
    }
    while (residue > 0 && count-- > 0)
        for (uint64_t rest = taken[count].classes; rest; rest &= rest - 1)
            worth[__builtin_ctzll(rest)] += taken[count].weight;
    *open = residue > 0 ? *open : still_open;
    return residue == 0;
}

/* Each class takes the least weight left among its members off all of them, until the gap is
 * spent. A vertex is covered when nothing is left of it. */
MZ_INLINE void cover_by_weight(const mz_cover *s, uint64_t *restrict left, int64_t gap, int words) {
    int64_t worth[MZ_COVER_CLASSES];
    int *members = s->members, count = mz_list_bits(left, words, members), classes = 0;
    for (int k = 0; k < count; k++)
        s->residues[members[k]] = s->weights[members[k]];
    while (gap >= 0) {
        if (row_is_empty(left, words))
            return;
        const int place = classes % MZ_COVER_CLASSES;
        int64_t share = gap;
        take_class(s, left, place, words);
        count = 0;
        FOR_WORDS(w) {
            for (uint64_t rest = CLASS_WORD(place, w); rest; rest &= rest - 1) {
                const int v = members[count++] = 64 * w + __builtin_ctzll(rest);
                share = MZ_MIN(share, s->residues[v]);
            }
        }
        for (int k = 0; k < count; k++) {
            const unsigned v = members[k];
            left[words > 1 ? v / 64 : 0] |= (uint64_t)((s->residues[v] -= share) > 0) << v % 64;
        }
        worth[place] = share;
        classes++;
        gap = share == gap ? -1 : gap - share;
    }
    classes = MZ_MIN(classes, MZ_COVER_CLASSES);
    int failures = MOST_FAILURES;
    uint64_t open = 0;
    for (int k = 0; k < classes; k++)
        open |= (uint64_t)(worth[k] > 0) << k;
    FOR_WORDS(w) {
        for (uint64_t rest = left[w]; rest && open && failures > 0; rest &= rest - 1)
            if (absorb_weight(s, 64 * w + __builtin_ctzll(rest), worth, &open, classes, words))
                left[w] ^= rest & -rest;
            else
                failures--;
    }
}

MZ_INLINE void cover_with(const mz_cover *given, uint64_t *left, int64_t gap, int words) {
    const mz_cover s = *given;
    if (s.weights)
        cover_by_weight(&s, left, gap, words);
    else
        cover_by_count(&s, left, gap, words);
}

static void cover(const mz_cover *s, uint64_t *left, int64_t gap) {
    switch (s->words) {
#define COVER_WITH(words)                \
    case words:                          \
        cover_with(s, left, gap, words); \
        return
        COVER_WITH(1);
        COVER_WITH(2);
        COVER_WITH(3);
        COVER_WITH(4);
        COVER_WITH(6);
        COVER_WITH(8);
    default:
        if (s->words <= MZ_SHORT_ROW)
            __builtin_unreachable();
        cover_with(s, left, gap, s->words);
    }
}
