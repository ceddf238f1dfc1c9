#include "relax/lp.h"

#include "base/pool.h"

#include <float.h>
#include <glpk.h>
#include <limits.h>
#include <math.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

/* Shorter slices stop sooner, but each begins with a factorization. */
enum { SLICE_MILLISECONDS = 100 };

struct mz_lp {
    mz_run *run;
    glp_prob *problem;
    jmp_buf recovery;
    mz_code failure;
    char message[256];

    /* GLPK counts from 1, so entry 0 of these is unused. */
    int *indices;
    double *values;
    long double *reduced_costs;
    size_t indices_room, values_room, costs_room;

    const mz_milp *milp;
    bool start_offered;

    mz_lp_body *body;
    void *data;
    mz_error *error;
    mz_code code;
};

/* GLPK aborts if its error hook returns, so the hook jumps back to here. */
#define GUARD(lp, ...)                    \
    if ((lp)->failure)                    \
        return __VA_ARGS__;               \
    if (setjmp((lp)->recovery)) {         \
        (lp)->failure = MZ_ERROR_LIBRARY; \
        return __VA_ARGS__;               \
    }

static void on_error(void *lp) {
    longjmp(((mz_lp *)lp)->recovery, 1);
}

/* Output is off, so all that comes is an error: its cause, and then its place in GLPK. */
static int on_output(void *data, const char *text) {
    mz_lp *lp = data;
    if (!lp->message[0])
        snprintf(lp->message, sizeof lp->message, "%.*s", (int)strcspn(text, "\n"), text);
    return 1;
}

static void create_problem(mz_lp *lp) {
    GUARD(lp, )
    lp->problem = glp_create_prob();
}

static void *run_session(void *data) {
    mz_lp *lp = data;
    if (glp_init_env() != 0) {
        lp->code = mz_out_of_memory(lp->error);
        return NULL;
    }
    glp_term_out(GLP_OFF);
    glp_term_hook(on_output, lp);
    glp_error_hook(on_error, lp);
    create_problem(lp);
    lp->code = lp->body(lp, lp->data, lp->error);
    glp_free_env();
    if (lp->failure == MZ_ERROR_MEMORY || (lp->failure && strstr(lp->message, "memory")))
        lp->code = mz_out_of_memory(lp->error);
    else if (lp->failure)
        lp->code = mz_fail(lp->error, MZ_ERROR_LIBRARY, "GLPK failed: %s", lp->message);
    return NULL;
}

mz_code mz_lp_session(mz_run *run, mz_lp_body *body, void *data, mz_error *error) {
    if (!glp_config("TLS"))
        return mz_fail(error, MZ_ERROR_LIBRARY, "this GLPK was built without thread-local state");
    mz_lp lp = {.run = run, .body = body, .data = data, .error = error};
    pthread_t thread;
    if (run->owns_thread)
        run_session(&lp);
    else if (pthread_create(&thread, NULL, run_session, &lp) == 0)
        pthread_join(thread, NULL);
    else
        return mz_fail(error, MZ_ERROR_MEMORY, "cannot start a thread for GLPK");
    free(lp.indices);
    free(lp.values);
    free(lp.reduced_costs);
    return lp.code;
}

bool mz_lp_is_broken(const mz_lp *lp) {
    return lp->failure;
}

void mz_lp_reset(mz_lp *lp) {
    GUARD(lp, )
    glp_erase_prob(lp->problem);
}

static int kind_of_bounds(double lower, double upper) {
    if (isinf(lower))
        return isinf(upper) ? GLP_FR : GLP_UP;
    return isinf(upper) ? GLP_LO : lower == upper ? GLP_FX : GLP_DB;
}

void mz_lp_add_column(mz_lp *lp, double cost, double lower, double upper, bool binary) {
    GUARD(lp, )
    const int column = glp_add_cols(lp->problem, 1);
    glp_set_obj_coef(lp->problem, column, cost);
    glp_set_col_bnds(lp->problem, column, kind_of_bounds(lower, upper), lower, upper);
    if (binary)
        glp_set_col_kind(lp->problem, column, GLP_BV);
    if (!MZ_RESERVE(lp->indices, lp->indices_room, column + 1) ||
        !MZ_RESERVE(lp->values, lp->values_room, column + 1) ||
        !MZ_RESERVE(lp->reduced_costs, lp->costs_room, column + 1))
        lp->failure = MZ_ERROR_MEMORY;
}

void mz_lp_add_row(mz_lp *lp, int count, const int *columns, const double *values, double lower,
                   double upper) {
    GUARD(lp, )
    const int row = glp_add_rows(lp->problem, 1);
    for (int k = 0; k < count; k++) {
        lp->indices[k + 1] = columns[k] + 1;
        lp->values[k + 1] = values[k];
    }
    glp_set_mat_row(lp->problem, row, count, lp->indices, lp->values);
    glp_set_row_bnds(lp->problem, row, kind_of_bounds(lower, upper), lower, upper);
}

void mz_lp_set_bounds(mz_lp *lp, int column, double lower, double upper) {
    GUARD(lp, )
    glp_set_col_bnds(lp->problem, column + 1, kind_of_bounds(lower, upper), lower, upper);
}

static void drop_slack_rows(mz_lp *lp, int first) {
    glp_prob *problem = lp->problem;
    int count = 0;
    for (int i = first + 1; i <= glp_get_num_rows(problem); i++) {
        const double value = glp_get_row_prim(problem, i);
        if (glp_get_row_stat(problem, i) == GLP_BS &&
            fmin(value - glp_get_row_lb(problem, i), glp_get_row_ub(problem, i) - value) > 1e-6)
            lp->indices[++count] = i;
    }
    if (count)
        glp_del_rows(problem, count, lp->indices);
}

void mz_lp_drop_slack_rows(mz_lp *lp, int first) {
    GUARD(lp, )
    if (MZ_RESERVE(lp->indices, lp->indices_room, glp_get_num_rows(lp->problem) + 1))
        drop_slack_rows(lp, first);
}

static int milliseconds_left(const mz_lp *lp, int most) {
    return (int)fmax(1, fmin(most, 1000 * mz_run_seconds_left(lp->run)));
}

/* In slices, between which the run is polled. A slice must outlast a factorization, so it grows
 * if it made no progress. */
static mz_lp_outcome run_simplex(mz_lp *lp, int method) {
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.meth = method;
    settings.tol_bnd = settings.tol_dj = method == GLP_PRIMAL ? 1e-7 : 1e-9;
    const int first = glp_get_it_cnt(lp->problem);
    const int patience =
        1000 + 50 * (glp_get_num_rows(lp->problem) + glp_get_num_cols(lp->problem));
    for (int slice = SLICE_MILLISECONDS; !mz_run_over(lp->run);) {
        const int before = glp_get_it_cnt(lp->problem);
        settings.tm_lim = milliseconds_left(lp, slice);
        settings.it_lim = MZ_MAX(1, patience - (before - first));
        const int code = glp_simplex(lp->problem, &settings);
        if (code != GLP_ETMLIM)
            return code == 0 && glp_get_status(lp->problem) == GLP_OPT ? MZ_LP_SOLVED
                                                                       : MZ_LP_FAILED;
        if (glp_get_it_cnt(lp->problem) == before)
            slice = MZ_MIN(2 * slice, INT_MAX / 4);
    }
    return MZ_LP_STOPPED;
}

mz_lp_outcome mz_lp_solve(mz_lp *lp) {
    GUARD(lp, MZ_LP_FAILED)
    const mz_lp_outcome outcome = run_simplex(lp, GLP_DUALP);
    if (outcome != MZ_LP_FAILED)
        return outcome;
    glp_scale_prob(lp->problem, GLP_SF_AUTO);
    glp_std_basis(lp->problem);
    return run_simplex(lp, GLP_PRIMAL);
}

void mz_lp_solution(mz_lp *lp, double *columns) {
    GUARD(lp, )
    for (int j = 0; j < glp_get_num_cols(lp->problem); j++)
        columns[j] = glp_get_col_prim(lp->problem, j + 1);
}

bool mz_lp_row_is_tight(mz_lp *lp, int row) {
    GUARD(lp, false)
    return glp_get_row_stat(lp->problem, row + 1) != GLP_BS;
}

/* Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming". */
static double weak_dual_bound(mz_lp *lp) {
    glp_prob *problem = lp->problem;
    const int columns = glp_get_num_cols(problem);
    long double bound = 0, magnitude = 0;
    for (int j = 1; j <= columns; j++)
        lp->reduced_costs[j] = glp_get_obj_coef(problem, j);
    for (int i = 1; i <= glp_get_num_rows(problem); i++) {
        const long double multiplier = glp_get_row_dual(problem, i);
        const double side =
            multiplier > 0 ? glp_get_row_lb(problem, i) : glp_get_row_ub(problem, i);
        if (multiplier == 0 || fabs(side) == DBL_MAX)
            continue;
        bound += multiplier * side;
        double largest = fabs(side);
        for (int k = glp_get_mat_row(problem, i, lp->indices, lp->values); k > 0; k--) {
            lp->reduced_costs[lp->indices[k]] -= multiplier * lp->values[k];
            largest = fmax(largest, fabs(lp->values[k]));
        }
        magnitude += fabsl(multiplier) * largest;
    }
    for (int j = 1; j <= columns; j++) {
        const long double cost = lp->reduced_costs[j];
        bound += cost * (cost > 0 ? glp_get_col_lb(problem, j) : glp_get_col_ub(problem, j));
    }
    /* The rows themselves were rounded as they were made. */
    bound -= 8 * DBL_EPSILON * (magnitude + fabsl(bound));
    return isfinite((double)bound) ? (double)bound : -INFINITY;
}

double mz_lp_safe_bound(mz_lp *lp) {
    GUARD(lp, -INFINITY)
    return weak_dual_bound(lp);
}

/* Nodes that were pruned could not beat GLPK's incumbent by more than the tolerance. */
static bool tell_caller(mz_lp *lp, double open_bound, bool with_solution) {
    const int status = glp_mip_status(lp->problem);
    if (status == GLP_FEAS || status == GLP_OPT)
        open_bound = fmin(open_bound, glp_mip_obj_val(lp->problem));
    for (int j = 0; j < glp_get_num_cols(lp->problem) && with_solution; j++)
        lp->values[j] = glp_mip_col_val(lp->problem, j + 1);
    return lp->milp->on_bound(lp->milp->data, with_solution ? lp->values : NULL,
                              open_bound - lp->milp->tolerance);
}

static void on_node(glp_tree *tree, void *data) {
    mz_lp *lp = data;
    const int reason = glp_ios_reason(tree);
    if (reason == GLP_IHEUR && lp->milp->start && !lp->start_offered) {
        memcpy(lp->values + 1, lp->milp->start, glp_get_num_cols(lp->problem) * sizeof *lp->values);
        glp_ios_heur_sol(tree, lp->values);
        lp->start_offered = true;
    }
    lp->run->nodes += reason == GLP_ISELECT;
    bool go_on = !mz_run_over(lp->run);
    /* Finding the best node takes a pass over all of them. */
    if (reason == GLP_IBINGO || !go_on || (reason == GLP_ISELECT && lp->run->nodes % 16 == 2)) {
        const int best = glp_ios_best_node(tree);
        go_on &= tell_caller(lp, best ? glp_ios_node_bound(tree, best) : -INFINITY,
                             reason == GLP_IBINGO);
    }
    if (!go_on)
        glp_ios_terminate(tree);
}

static mz_lp_outcome branch_and_bound(mz_lp *lp) {
    glp_iocp settings;
    glp_init_iocp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.tol_int = 1e-9; /* at the default, a big M lets x > 0 pass beside y = 0 */
    settings.tol_obj = fmax(lp->milp->tolerance / 2, DBL_MIN); /* GLPK scales it by 1 + |value| */
    settings.br_tech = GLP_BR_MFV;
    settings.sr_heur = GLP_OFF;
    settings.tm_lim = milliseconds_left(lp, INT_MAX - 1);
    settings.cb_func = on_node;
    settings.cb_info = lp;
    const int code = glp_intopt(lp->problem, &settings);
    if (code == GLP_ETMLIM)
        mz_run_stop(lp->run, MZ_STATUS_TIME_LIMIT);
    if (code == GLP_ETMLIM || code == GLP_ESTOP)
        return MZ_LP_STOPPED;
    if (code != 0 || glp_mip_status(lp->problem) != GLP_OPT)
        return MZ_LP_FAILED;
    tell_caller(lp, INFINITY, /*with_solution=*/true);
    return MZ_LP_SOLVED;
}

mz_lp_outcome mz_lp_solve_integer(mz_lp *lp, const mz_milp *milp) {
    lp->milp = milp;
    lp->start_offered = false;
    /* The presolver would renumber the columns, so the root is solved beforehand. */
    const mz_lp_outcome root = mz_lp_solve(lp);
    if (root != MZ_LP_SOLVED)
        return root;
    GUARD(lp, MZ_LP_FAILED)
    return branch_and_bound(lp);
}
