/* A graph as the methods see it: the whole input, or a component of its kernel. It is the problem
 * of the table in methods.c. The forms that they work on are made when first asked for. */
#pragma once

#include "clique/exact/proof.h"
#include "clique/packing/packing.h"
#include "clique/prover.h"
#include "clique/reduce/reduction.h"
#include "clique/search/sparse_set.h"
#include "clique/search/start_order.h"
#include "factor/factor.h"

/* Of a graph that came as lists. Its matrix then takes 8 MB, and soon outgrows the caches. */
enum { MZ_LARGEST_MATRIX = 8192 };

typedef enum mz_shape {
    MZ_FITS_MATRIX,
    MZ_SPARSE_CONFLICTS, /* too large for a matrix */
    MZ_SPARSE_EDGES,     /* likewise; its deepest cores make the matrix for the walks */
} mz_shape;

typedef enum mz_role {
    MZ_WHOLE_GRAPH, /* it may be reduced */
    MZ_COMPONENT,
    MZ_BRIEF_VISIT, /* to a component, for a quick proof alone */
} mz_role;

/* The matrix that engines search, which may be only a part of the incumbent's graph. */
typedef struct mz_clique_instance {
    mz_incumbent *incumbent;
    const mz_conflicts *graph;
    const int *original; /* by vertex of the matrix; null if it is the whole graph */
} mz_clique_instance;

/* The rows of walks: one for each style, many descents with brief walks, and starts of one length
 * with the styles in turn. */
enum { MZ_DESCENTS = MZ_STYLES, MZ_UNIFORM_STARTS };

typedef struct mz_walks {
    mz_task plain, descending; /* the first lacks what only descents need */
    _Atomic int64_t next_start;
    atomic_bool ended_search; /* a start has met the goal */
    mz_start_order in_order;
    int64_t starts_in_order;    /* that were taken before the search was satisfied */
    int *first_set, first_size; /* from which each start of the iterated search begins */
} mz_walks;

typedef struct mz_classes {
    mz_partition partition;
    const mz_partition *_Atomic first; /* a copy of its first classes, once there are some */
    _Atomic int largest;
    atomic_bool finished;
    mz_pool pool;
} mz_classes;

/* The orders in which the branch and bound can take the vertices. */
enum { MZ_BY_PEELING, MZ_BY_CLASSES, MZ_PROOF_ORDERS };

typedef struct mz_branch_and_bound {
    mz_clique_proof proofs[MZ_PROOF_ORDERS];
    pthread_mutex_t lock;               /* guards what follows */
    int order;                          /* of the proof that is being worked on */
    double whole_work[MZ_PROOF_ORDERS]; /* of each proof, by estimate; 0 until there is one */
    int64_t next_estimate;              /* in the work of both */
    bool estimating, knows_classes;
    mz_pool pool;
} mz_branch_and_bound;

typedef struct mz_clique_part {
    mz_factor_search factors;
    mz_incumbent *incumbent;
    const mz_options *options;
    mz_shape shape;
    mz_role role;
    int n;
    int64_t arcs;       /* each conflict counts twice */
    mz_peeling peeling; /* of sparse edges */

    pthread_mutex_t lock; /* guards the making of these forms, and the pool */
    mz_conflicts matrix;
    mz_clique_instance instance;
    mz_sparse_problem lists;
    mz_pool pool;

    mz_walks walks;
    mz_classes classes;
    mz_packing packing;
    mz_branch_and_bound branching;
    mz_prover_task tasks[MZ_PROVERS];
    mz_reduction reduction;
    mz_components components; /* of its kernel */
    atomic_bool has_kernel;   /* which takes the graph's place */
    mz_stage *stage;          /* null until it is needed */
} mz_clique_part;

/* Finds a first answer and bound, and makes a brief attempt at a proof where that is quick. Most
 * small graphs need no more. Close it even if this fails. */
mz_code mz_part_open(mz_clique_part *part, mz_incumbent *incumbent, mz_role role, mz_job *job,
                     mz_error *error);

/* Gives the incumbent the last bounds, and makes its clique maximal. A zeroed part may be closed.
 */
mz_code mz_part_close(mz_clique_part *part, mz_error *error);

mz_code mz_part_need_stage(mz_clique_part *part, mz_error *error);

/* These make `instance` and `lists`. The matrix of sparse edges stays null if the run ends first.
 */
mz_code mz_part_need_matrix(mz_clique_part *part, mz_error *error);
mz_code mz_part_need_lists(mz_clique_part *part, mz_error *error);

/* Offers a clique of the matrix. `vertices` is scratch, with room for its rows' bits. */
mz_code mz_offer_clique(const mz_clique_instance *instance, const uint64_t *clique, int *vertices,
                        int64_t rank, const char *found_by, mz_error *error);

/* Lists a clique of the matrix by the vertices of the incumbent's graph, and counts them. */
int mz_list_originals(const mz_clique_instance *instance, const uint64_t *clique, int *vertices);

/* Notes that a search on the host has come to a value. Only starts count towards repeats. */
void mz_report_reached(const mz_clique_part *part, mz_turn *turn, int64_t value);

/* Whether the options let methods help each other. One that is asked for by name gets no help, so
 * that it can be measured. */
static inline bool mz_uses_portfolio(const mz_options *options) {
    return !options->no_polish &&
           (options->method == MZ_METHOD_AUTO || options->method == MZ_METHOD_EXACT);
}
