/* What is measured of a graph, to decide which methods suit it. A trait that is a number runs
 * smoothly from 0 to 1, so that no method comes or goes at one size. */
#pragma once

#include "clique/part.h"

/* Of conflicts. Few packing problems are denser, and on those the branch and bound does well. */
#define MZ_DENSITY_OF_PACKINGS 0.25

/* 1 for a ratio well below 1, and next to 0 well above. */
static inline double mz_fading(double ratio) {
    return 1 / (1 + ratio * ratio * ratio);
}

double mz_conflict_density(const mz_clique_part *part);

/* Whether its conflicts may be listed. */
bool mz_has_lists(const mz_clique_part *part);

/* How far a move on lists is cheaper than one on rows, and the other way round. */
double mz_lists_advantage(const mz_clique_part *part);
double mz_rows_advantage(const mz_clique_part *part);

/* Whether the conflicts are so few that local exchanges, cores and the LP's cuts have a hold. */
double mz_sparseness(const mz_clique_part *part);

/* Whether the edges are so few that the branch and bound closes most roots at a glance. */
double mz_thinness(const mz_clique_part *part);

/* Whether a sample has shown the conflicts to be a union of few cliques. */
bool mz_is_packing(const mz_clique_part *part);
