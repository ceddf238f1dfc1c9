/* The ends of the edges in a table of three columns or more. Twin names in the header come first.
 * Otherwise custom takes the first two columns that could be ends, unless another two contest it.
 */
#include "io/graph/column_names.h"
#include "io/graph/columns.h"

enum {
    MOST_CANDIDATES = 8,   /* the work grows as their square */
    ROWS_PER_FAULT = 16,   /* real lists have about so few loops and repeats */
    ROWS_OF_AN_ID = 6,     /* in fewer rows, ends are often all distinct too */
    ROWS_OF_A_COUNTER = 4, /* and often count up */
    SHARED_BY_CHANCE = 3,  /* so many of a small table's values may also be its labels */
};

/* The two ends of a connected graph have at least about this share of its vertices in common. */
static const double USUAL_OVERLAP = 0.4;

static const double NEARLY_ALL = 0.8;

typedef struct inference {
    const mz_input *input;
    const mz_evidence *evidence;
    const mz_grid *grid;
    const mz_column *columns;
    mz_options options;
    int candidates[MOST_CANDIDATES], count; /* the columns that the header leaves open */
} inference;

static double overlap(const mz_reading *reading) {
    return reading->vertices ? (double)reading->shared / reading->vertices : 0;
}

static mz_column_role role_of(const inference *self, int column) {
    return self->grid->header ? mz_role_of_name(self->grid->header[column]) : MZ_ROLE_UNKNOWN;
}

static bool could_be_ends(const inference *self, int first, int second) {
    const mz_cell_kind kind = self->columns[first].kind;
    return kind == self->columns[second].kind &&
           (kind == MZ_INTEGERS || kind == MZ_WORDS_AND_NAMES);
}

static bool is_ruled_out(const inference *self, int column) {
    if (!column && self->options.index_column)
        return self->options.index_column == MZ_ANSWER_YES;
    const mz_column_role role = role_of(self, column);
    if (role == MZ_ROLE_ID)
        return mz_is_all_distinct(self->columns + column);
    return role >= MZ_ROLE_INDEX;
}

static void find_candidates(inference *self) {
    for (int k = 0; k < self->grid->width && self->count < MOST_CANDIDATES; k++)
        if (!is_ruled_out(self, k))
            self->candidates[self->count++] = k;
    if (self->count >= 2)
        return;
    /* As in "id,parent,weight", a name did not mean what it seemed to. */
    const bool indexed = self->options.index_column == MZ_ANSWER_YES ||
                         (!self->options.index_column && role_of(self, 0) == MZ_ROLE_INDEX);
    self->count = 0;
    for (int k = indexed; k < MZ_MIN(self->grid->width, MOST_CANDIDATES); k++)
        self->candidates[self->count++] = k;
}

static mz_code refuse_two_readings(const inference *self, const mz_reading *one,
                                   const mz_reading *other) {
    return mz_input_fail(self->input,
                         "the ends of the edges may be columns %d and %d, or %d and %d, beside an "
                         "id, a keyword, a relation or a value; say --ends %d,%d or --ends %d,%d",
                         one->ends[0] + 1, one->ends[1] + 1, other->ends[0] + 1, other->ends[1] + 1,
                         one->ends[0] + 1, one->ends[1] + 1, other->ends[0] + 1,
                         other->ends[1] + 1);
}

static mz_code refuse_neighbours(const inference *self, const mz_reading *reading, int third) {
    return mz_input_fail(
        self->input,
        "column %d may hold vertices too, so that a row is a vertex and its "
        "neighbours; say --format adjlist%s, or for edges --ends %d,%d",
        third + 1, self->grid->header ? " --header yes" : " (and --header yes if it has a header)",
        reading->ends[0] + 1, reading->ends[1] + 1);
}

static bool is_end(const mz_reading *reading, int column) {
    return column == reading->ends[0] || column == reading->ends[1];
}

/* In lists of neighbours each vertex heads one row, and is not its own neighbour. Ids and values
 * that count from 1 are vertices by chance, so of those nearly all must be. */
static bool completes_lists(const inference *self, const mz_reading *reading, int column,
                            int vertices) {
    const mz_column *other = self->columns + column;
    if (!mz_is_all_distinct(self->columns) || mz_is_numbered_path(self->grid) ||
        self->grid->rows < 3)
        return false;
    for (int side = 0; side < 2; side++)
        if (mz_try_reading(self->evidence, column, reading->ends[side]).faults)
            return false;
    if (!column && !other->counts_rows)
        return 2 * vertices > other->distinct;
    return (!column || !reading->ends[0]) &&
           vertices >= NEARLY_ALL * MZ_MAX(other->distinct, reading->vertices);
}

static bool holds_vertices_too(const inference *self, const mz_reading *reading, int column) {
    const mz_span *header = self->grid->header;
    const mz_column *other = self->columns + column;
    const mz_column_role role = role_of(self, column);
    if (is_end(reading, column) || !could_be_ends(self, column, reading->ends[0]) ||
        role == MZ_ROLE_INDEX || role >= MZ_ROLE_VALUE || (!column && self->options.index_column))
        return false;
    const int vertices = mz_count_vertices_in(self->evidence, reading, column);
    const bool in_series = header && mz_span_length(header[column]) > 1 &&
                           mz_is_next_name(header[reading->ends[1]], header[column]);
    if (in_series || role == MZ_ROLE_VERTEX)
        return vertices > 0;
    if (other->kind == MZ_INTEGERS)
        return completes_lists(self, reading, column, vertices);
    const bool is_stray = 2 * other->filled < self->grid->rows; /* the reader names its line */
    return reading->shared && !is_stray && 2 * vertices >= other->distinct;
}

static mz_code accept(const inference *self, const mz_reading *reading, mz_edge_columns *chosen) {
    for (int k = 0; k < self->grid->width && !self->options.format; k++)
        if (holds_vertices_too(self, reading, k))
            return refuse_neighbours(self, reading, k);
    chosen->ends[0] = reading->ends[0];
    chosen->ends[1] = reading->ends[1];
    return MZ_OK;
}

/* Positive if the first is the more like a graph. */
static int compare_readings(const mz_reading *a, const mz_reading *b) {
    if (!a->shared != !b->shared)
        return a->shared ? 1 : -1;
    return (a->faults < b->faults) - (a->faults > b->faults);
}

static bool are_twins(const inference *self, int first, int second) {
    const mz_span *header = self->grid->header;
    return could_be_ends(self, first, second) && role_of(self, first) < MZ_ROLE_VALUE &&
           mz_are_twin_names(header[first], header[second]);
}

/* Twins such as "n1,n2" may be counts, so two columns before them compete if they have a vertex in
 * common. Several twins, as ids and names, may well give one graph. */
static mz_code choose_among_twins(const inference *self, mz_edge_columns *chosen) {
    const mz_reading usual =
        mz_try_reading(self->evidence, self->candidates[0], self->candidates[1]);
    mz_reading best = usual;
    mz_reading tied = {.vertices = 0};
    bool has_best = false;
    for (int second = 1; second < self->grid->width; second++)
        for (int first = self->options.index_column == MZ_ANSWER_YES; first < second; first++) {
            if (!are_twins(self, first, second))
                continue;
            const mz_reading twins = mz_try_reading(self->evidence, first, second);
            has_best |= usual.shared && !is_end(&usual, first) && !is_end(&usual, second) &&
                        could_be_ends(self, usual.ends[0], usual.ends[1]);
            const int order = has_best ? compare_readings(&twins, &best) : 1;
            if (order > 0) {
                best = twins;
                tied.vertices = 0;
            } else if (!order && (twins.vertices != best.vertices || twins.shared != best.shared)) {
                tied = twins;
            }
            has_best = true;
        }
    chosen->named = has_best;
    if (tied.vertices && !self->options.format)
        return refuse_two_readings(self, &best, &tied);
    return has_best ? accept(self, &best, chosen) : MZ_OK;
}

/* Names beside numbers, or labels beside fractions. */
static bool is_mismatched(const inference *self, const mz_reading *reading) {
    const mz_cell_kind first = self->columns[reading->ends[0]].kind;
    const mz_cell_kind second = self->columns[reading->ends[1]].kind;
    if (first == MZ_FRACTIONS || second == MZ_FRACTIONS)
        return first != second || overlap(reading) < USUAL_OVERLAP;
    return first != second && !reading->shared;
}

/* Whether the rival leaves out a column of the usual reading that numbers or identifies the rows.
 */
static bool drops_row_ids(const inference *self, const mz_reading *usual, const mz_reading *rival) {
    for (int side = 0; side < 2; side++) {
        const mz_column *column = self->columns + usual->ends[side];
        if (is_end(rival, usual->ends[side]) || !mz_is_all_distinct(column))
            continue;
        if (column->counts_rows && column->filled >= ROWS_OF_A_COUNTER)
            return true;
        if (column->filled >= ROWS_OF_AN_ID && overlap(rival) > overlap(usual))
            return true;
    }
    return false;
}

/* Whether the rival takes a number of the row or of its time for an end, and gives up no id. */
static bool takes_a_counter(const inference *self, const mz_reading *usual,
                            const mz_reading *rival) {
    bool takes = false;
    for (int side = 0; side < 2; side++) {
        const mz_column *column = self->columns + rival->ends[side];
        takes |= !is_end(usual, rival->ends[side]) && column->counts_rows &&
                 column->filled >= ROWS_OF_A_COUNTER;
        if (!is_end(rival, usual->ends[side]) && !usual->shared &&
            mz_is_all_distinct(self->columns + usual->ends[side]))
            return false;
    }
    return takes;
}

static int tolerated_faults(const inference *self) {
    return self->grid->rows / ROWS_PER_FAULT;
}

static bool overlaps_far_more(const inference *self, const mz_reading *usual,
                              const mz_reading *rival) {
    if (rival->shared <= SHARED_BY_CHANCE || rival->faults > usual->faults + tolerated_faults(self))
        return false;
    if (overlap(rival) >= MZ_MAX(USUAL_OVERLAP, 2 * overlap(usual)))
        return true;
    return rival->faults <= usual->faults && overlap(rival) >= 4 * overlap(usual);
}

static bool is_cleaner(const inference *self, const mz_reading *usual, const mz_reading *rival) {
    const int tolerance = tolerated_faults(self);
    if (usual->faults > tolerance && !rival->faults && rival->shared > 1)
        return true;
    if (rival->faults >= usual->faults || (rival->faults > tolerance && usual->shared))
        return false;
    return overlap(rival) > overlap(usual) || rival->shared > usual->shared;
}

/* Weights are often small integers, as labels are. So a rival must be plainly more like a graph. */
static bool contests(const inference *self, const mz_reading *usual, const mz_reading *rival) {
    const bool is_star = self->columns[usual->ends[0]].distinct == 1 && !usual->faults;
    if (is_mismatched(self, usual))
        return rival->shared ? rival->faults <= self->grid->rows / 4
                             : self->columns[rival->ends[0]].kind == MZ_WORDS_AND_NAMES;
    if (!rival->shared || takes_a_counter(self, usual, rival))
        return false;
    if (is_star) /* or a constant beside an id */
        return rival->ends[0] > usual->ends[1] && rival->faults <= tolerated_faults(self);
    if (mz_is_numbered_path(self->grid)) /* or an index from 0 beside an id from 1 */
        return rival->ends[0] > 1 && !rival->faults;
    if (overlaps_far_more(self, usual, rival) || is_cleaner(self, usual, rival))
        return true;
    if (rival->faults > usual->faults)
        return false;
    return (!usual->shared && rival->shared > 1) || drops_row_ids(self, usual, rival);
}

/* Counts the readings that contest the usual one, and finds the one whose ends overlap most. */
static int find_rivals(const inference *self, const mz_reading *usual, mz_reading *best) {
    int rivals = 0;
    for (int j = 2; j < self->count; j++)
        for (int i = 0; i < j; i++) {
            if (!could_be_ends(self, self->candidates[i], self->candidates[j]))
                continue;
            const mz_reading rival =
                mz_try_reading(self->evidence, self->candidates[i], self->candidates[j]);
            if (!contests(self, usual, &rival))
                continue;
            if (!rivals || overlap(&rival) > overlap(best))
                *best = rival;
            rivals++;
        }
    return rivals;
}

static bool has_fractions(const inference *self, const mz_reading *reading) {
    return self->columns[reading->ends[0]].kind == MZ_FRACTIONS ||
           self->columns[reading->ends[1]].kind == MZ_FRACTIONS;
}

/* Names that recur in each other's column leave no doubt, and nor do fractions in place of an end.
 */
static bool is_decisive(const inference *self, const mz_reading *usual, const mz_reading *rival) {
    const bool names = self->columns[rival->ends[0]].kind == MZ_WORDS_AND_NAMES;
    return is_mismatched(self, usual) && rival->shared && (names || has_fractions(self, usual));
}

static mz_code choose_by_cells(const inference *self, mz_edge_columns *chosen) {
    const mz_reading usual =
        mz_try_reading(self->evidence, self->candidates[0], self->candidates[1]);
    mz_reading rival;
    if (usual.ends[1] > 1 && !usual.shared && role_of(self, 0) != MZ_ROLE_INDEX &&
        !self->options.index_column) {
        /* The header set a column aside, and what is left has no vertex in common. */
        rival = mz_try_reading(self->evidence, 0, 1);
        if (rival.shared && !rival.faults && could_be_ends(self, 0, 1))
            return refuse_two_readings(self, &rival, &usual);
    }
    const bool told = self->options.format || (self->options.index_column && self->count < 4);
    const int rivals = told ? 0 : find_rivals(self, &usual, &rival);
    if (!rivals)
        return accept(self, &usual, chosen);
    if (rivals == 1 && is_decisive(self, &usual, &rival))
        return accept(self, &rival, chosen);
    return refuse_two_readings(self, &usual, &rival);
}

/* A tree with weights may count its rows too, so beside numbers that is no proof of an index. */
static mz_code settle_counter(inference *self) {
    const mz_column *columns = self->columns;
    if (self->options.index_column || self->candidates[0] || self->count < 3 ||
        !columns[0].counts_rows || self->candidates[2] != 2 || !could_be_ends(self, 1, 2))
        return MZ_OK;
    if (columns[1].kind == MZ_INTEGERS && mz_is_numbered_path(self->grid))
        return MZ_OK;
    if (columns[1].kind == MZ_INTEGERS)
        return mz_input_fail(self->input,
                             "the first column counts the rows: it may be an index, or one end of "
                             "each edge; say --index-column yes or no");
    mz_input_note(self->input, "took the first column for an index; --index-column no would not");
    self->count--;
    memmove(self->candidates, self->candidates + 1, self->count * sizeof *self->candidates);
    return MZ_OK;
}

mz_code mz_infer_ends(const mz_input *input, const mz_evidence *evidence, mz_edge_columns *chosen) {
    inference self = {input, evidence, evidence->grid, evidence->columns,
                      mz_options_or_defaults(input->options)};
    find_candidates(&self);
    if (self.grid->header && self.options.index_column != MZ_ANSWER_NO)
        MZ_TRY(choose_among_twins(&self, chosen));
    if (chosen->named)
        return MZ_OK;
    MZ_TRY(settle_counter(&self));
    return choose_by_cells(&self, chosen);
}
