#include "io/graph/column_names.h"

enum { MOST_WORDS = 6 };

static const char VERTEX_WORDS[] = "node vertex name";
static const char INDEX_WORDS[] = "unnamed index idx";
static const char ID_WORDS[] = "id key row rowid no nr number pk oid fid uuid edge link";
static const char VALUE_WORDS[] =
    "weight weights w wt value val score cost distance dist length similarity sim correlation corr "
    "kinship hat strength rating count capacity probability prob confidence amount frequency";
static const char REMARK_WORDS[] =
    "relation relationship rel r predicate type kind label interaction sign class category color "
    "colour time timestamp date year comment note";
static const char NOUNS[] =
    "node vertex id iid name end gene protein interactor symbol person user "
    "author actor item entity word drug sample city country team";

static const char *const OPPOSITES[][2] = {{"source", "target"},
                                           {"source", "destination"},
                                           {"source", "dest"},
                                           {"origin", "destination"},
                                           {"origin", "dest"},
                                           {"src", "dst"},
                                           {"src", "dest"},
                                           {"src", "tgt"},
                                           {"src", "trg"},
                                           {"from", "to"},
                                           {"head", "tail"},
                                           {"subject", "object"},
                                           {"parent", "child"},
                                           {"start", "end"},
                                           {"left", "right"},
                                           {"first", "second"},
                                           {"sender", "receiver"},
                                           {"sender", "recipient"},
                                           {"citing", "cited"},
                                           {"follower", "followee"},
                                           {"regulator", "target"},
                                           {"tf", "target"},
                                           {"bait", "prey"},
                                           {"ego", "alter"},
                                           {"row", "col"},
                                           {"row", "column"},
                                           {"node", "neighbor"},
                                           {"node", "neighbour"},
                                           {"user", "friend"},
                                           {"1", "2"},
                                           {"0", "1"},
                                           {"a", "b"},
                                           {"u", "v"},
                                           {"i", "j"},
                                           {"x", "y"},
                                           {"h", "t"},
                                           {"s", "t"},
                                           {"s", "o"}};

typedef struct words {
    mz_span each[MOST_WORDS];
    int count; /* 0 if there are too many */
} words;

typedef enum letter_kind { OTHER, DIGIT, SMALL, CAPITAL } letter_kind;

static letter_kind kind_of(char letter) {
    if (letter >= '0' && letter <= '9')
        return DIGIT;
    if (letter >= 'A' && letter <= 'Z')
        return CAPITAL;
    return (letter >= 'a' && letter <= 'z') || (unsigned char)letter > 0x7f ? SMALL : OTHER;
}

/* "FromNode_id2" has four. */
static words words_of(mz_span name) {
    words found = {.count = 0};
    letter_kind before = OTHER;
    for (const char *at = name.at; at < name.end; at++) {
        const letter_kind kind = kind_of(*at);
        const bool continues = kind == before || (before == CAPITAL && kind == SMALL);
        before = kind;
        if (kind == OTHER)
            continue;
        if (!continues && found.count == MOST_WORDS)
            return (words){.count = 0};
        if (!continues)
            found.each[found.count++].at = at;
        found.each[found.count - 1].end = at + 1;
    }
    return found;
}

static bool is_among(mz_span word, const char *list) {
    mz_span rest = mz_span_of(list), listed;
    while (mz_next_word(&rest, &listed))
        if (mz_spans_alike(word, listed))
            return true;
    return false;
}

static int count_among(const words *name, const char *list) {
    int count = 0;
    for (int k = 0; k < name->count; k++)
        count += is_among(name->each[k], list);
    return count;
}

mz_column_role mz_role_of_name(mz_span name) {
    const words parts = words_of(name);
    if (!mz_span_length(name))
        return MZ_ROLE_INDEX;
    if (!parts.count)
        return MZ_ROLE_UNKNOWN;
    if (is_among(parts.each[0], INDEX_WORDS) &&
        (parts.count == 1 || mz_span_starts(name, "unnamed")))
        return MZ_ROLE_INDEX;
    if (count_among(&parts, ID_WORDS) + count_among(&parts, INDEX_WORDS) == parts.count)
        return MZ_ROLE_ID;
    if (count_among(&parts, VALUE_WORDS))
        return MZ_ROLE_VALUE;
    if (count_among(&parts, REMARK_WORDS))
        return MZ_ROLE_REMARK;
    return parts.count == 1 && count_among(&parts, VERTEX_WORDS) ? MZ_ROLE_VERTEX : MZ_ROLE_UNKNOWN;
}

static int find_name(const mz_span *names, int width, const char *name) {
    for (int k = width - 1; k >= 0; k--)
        if (mz_span_is(names[k], name))
            return k;
    return -1;
}

bool mz_find_standard_ends(const mz_span *names, int width, int ends[2]) {
    static const char *const STANDARD[][2] = {
        {"source", "target"},      {"from", "to"},     {"src", "dst"},         {"src", "dest"},
        {"source", "destination"}, {"node1", "node2"}, {"node_1", "node_2"},   {"id1", "id2"},
        {"id_1", "id_2"},          {"iid1", "iid2"},   {"vertex1", "vertex2"}, {"head", "tail"},
        {"fromnodeid", "tonodeid"}};
    for (size_t pair = 0; pair < MZ_COUNT(STANDARD); pair++) {
        const int from = find_name(names, width, STANDARD[pair][0]);
        const int to = find_name(names, width, STANDARD[pair][1]);
        if (from >= 0 && to >= 0) {
            ends[0] = from;
            ends[1] = to;
            return true;
        }
    }
    return false;
}

/* The place of the one word in which they differ, or -1. */
static int find_difference(const words *a, const words *b) {
    int place = -1;
    if (a->count != b->count)
        return -1;
    for (int k = 0; k < a->count; k++) {
        if (mz_spans_alike(a->each[k], b->each[k]))
            continue;
        if (place >= 0)
            return -1;
        place = k;
    }
    return place;
}

static bool are_opposites(mz_span a, mz_span b) {
    for (size_t k = 0; k < MZ_COUNT(OPPOSITES); k++)
        for (int side = 0; side < 2; side++)
            if (mz_span_is(a, OPPOSITES[k][side]) && mz_span_is(b, OPPOSITES[k][1 - side]))
                return true;
    return false;
}

bool mz_are_twin_names(mz_span first, mz_span second) {
    const words a = words_of(first);
    const words b = words_of(second);
    const int place = find_difference(&a, &b);
    if (place < 0 || (a.count == 1 && kind_of(*a.each[0].at) == DIGIT))
        return false;
    return are_opposites(a.each[place], b.each[place]);
}

bool mz_is_next_name(mz_span name, mz_span next) {
    const words a = words_of(name);
    const words b = words_of(next);
    const int place = find_difference(&a, &b);
    if (place < 0 || mz_span_length(a.each[place]) > 1 || mz_span_length(b.each[place]) > 1)
        return false;
    return *b.each[place].at == *a.each[place].at + 1;
}

static bool are_plainly_ends(mz_span first, mz_span second) {
    if (!mz_are_twin_names(first, second))
        return false;
    const words a = words_of(first);
    const words b = words_of(second);
    const mz_span differing = a.each[find_difference(&a, &b)];
    return a.count == 1 || mz_span_length(differing) > 1 || count_among(&a, NOUNS);
}

/* "Time Warner" has a word of a header, but "edge_type" has nothing else. */
static bool is_plainly_no_end(mz_span name) {
    const words parts = words_of(name);
    const int known = count_among(&parts, ID_WORDS) + count_among(&parts, INDEX_WORDS) +
                      count_among(&parts, VALUE_WORDS) + count_among(&parts, REMARK_WORDS);
    return mz_span_length(name) > 1 && parts.count && known == parts.count;
}

bool mz_sounds_like_header(const mz_span *names, int width) {
    for (int k = 0; k < width; k++) {
        if (width > 2 &&
            (is_plainly_no_end(names[k]) || mz_role_of_name(names[k]) == MZ_ROLE_VERTEX))
            return true;
        for (int other = k + 1; other < width; other++)
            if (are_plainly_ends(names[k], names[other]))
                return true;
    }
    return false;
}

bool mz_share_stem(mz_span first, mz_span second) {
    const words a = words_of(first);
    const words b = words_of(second);
    if (mz_span_length(first) == 1)
        return mz_span_length(second) == 1 && kind_of(*second.at) != DIGIT;
    return a.count > 1 && find_difference(&a, &b) == a.count - 1;
}
