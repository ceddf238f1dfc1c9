#include "clique/traits.h"

#include "clique/methods.h"

#include <float.h>
#include <math.h>

/* Beyond the first, lists beside a matrix would take more than 64 MB. A packing problem has them up
 * to the second, since prices are worth far more. */
enum { MOST_LISTED_ARCS = 1 << 24, MOST_PACKED_ARCS = 1 << 26 };

/* A walk's move costs a whole row, and a search on lists only the degree. At this density of
 * conflicts they are level, and above it the reductions all but never apply. */
static const double LEVEL_DENSITY = 0.05;

/* In conflicts: what a move on lists costs beside them. On a small graph a row is cheaper. */
static const double MOVE_OVERHEAD = 8;

/* Where sparseness and thinness fade: in conflicts a vertex, and as a density of edges. */
static const double FEW_CONFLICTS = 24, THIN_DENSITY = 0.5;

static double density_of(const mz_graph *graph, bool complement) {
    const double n = graph->n;
    return (double)mz_conflict_count(graph, complement) / (n * n + 1);
}

double mz_conflict_density(const mz_clique_part *part) {
    return density_of(part->incumbent->graph, part->incumbent->complement);
}

bool mz_suits_walks(const mz_graph *graph, bool complement) {
    return density_of(graph, complement) >= LEVEL_DENSITY;
}

/* A named method must search the graph whole, unless a matrix would be nearly all conflicts. So
 * must a proof, if it has any hope. */
mz_shape mz_shape_of(const mz_graph *graph, const mz_options *options, bool complement) {
    const bool named = !mz_uses_portfolio(options), small = graph->n <= MZ_LARGEST_MATRIX;
    const bool fits = graph->n <= MZ_MAX_DENSE;
    if (graph->rows)
        return MZ_FITS_MATRIX;
    if (!complement) {
        const bool fills_words = fits && density_of(graph, /*complement=*/true) >= 1.0 / 64;
        return named && (small || fills_words) ? MZ_FITS_MATRIX : MZ_SPARSE_EDGES;
    }
    const bool provable = mz_must_prove(options) && fits && mz_suits_walks(graph, complement);
    return named || small || provable ? MZ_FITS_MATRIX : MZ_SPARSE_CONFLICTS;
}

bool mz_has_lists(const mz_clique_part *part) {
    const bool may_be_packing =
        part->incumbent->weights && mz_conflict_density(part) < MZ_DENSITY_OF_PACKINGS;
    const int64_t most_arcs = may_be_packing ? MOST_PACKED_ARCS : MOST_LISTED_ARCS;
    return part->shape == MZ_SPARSE_CONFLICTS ||
           (part->shape == MZ_FITS_MATRIX && part->arcs <= most_arcs);
}

double mz_lists_advantage(const mz_clique_part *part) {
    const double n = part->n;
    return mz_fading(((double)part->arcs / n + MOVE_OVERHEAD) / (LEVEL_DENSITY * n));
}

double mz_rows_advantage(const mz_clique_part *part) {
    return mz_has_lists(part) ? fmax(1 - mz_lists_advantage(part), DBL_EPSILON) : 1;
}

double mz_sparseness(const mz_clique_part *part) {
    return mz_fading((double)part->arcs / (FEW_CONFLICTS * part->n));
}

double mz_thinness(const mz_clique_part *part) {
    return pow(mz_fading((1 - mz_conflict_density(part)) / THIN_DENSITY), 2);
}

bool mz_is_packing(const mz_clique_part *part) {
    const mz_cover_state state = part->packing.state;
    return state == MZ_COVER_GROWING || state == MZ_COVER_DONE;
}
