/* The body of a set of kernels. The including file
 * defines MZ_KERNEL_SET, MZ_KERNEL_NAME and the primitives that these headers list. */
#include "cpu/annealing_kernels.h"
#include "cpu/cover_kernels.h"
#include "cpu/descent_kernels.h"
#include "cpu/face_kernels.h"
#include "cpu/factor_kernels.h"

#include "cpu/walk_kernels.h"

#include "cpu/specialist_kernels.h"

const mz_kernels MZ_KERNEL_SET = {
    .name = MZ_KERNEL_NAME,
    .propose = propose,
    .graph_product = graph_product,
    .graph_products = graph_products,
    .dense_product = dense_product,
    .step = step,
    .restrict_graph = restrict_graph,
    .walk = walk,
    .walk_pair = walk_pair,
    .advance_specialist = advance_specialist,
    .list_offers = list_offers,
    .extend_face = extend_face,
    .select_candidates = select_candidates,
    .gather_candidates = gather_candidates,
    .cover = cover,
    .factor_begin = mz_factor_begin,
    .factor_prepare = mz_factor_prepare,
    .factor_decompose = mz_factor_decompose,
    .factor_project = mz_factor_project,
};
