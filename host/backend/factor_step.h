/* One inner iteration of Algorithm 2.1 of Bomze, Jarre and Rendl ("Quadratic factorization
 * heuristics for copositive programming"), as C and CUDA both compile it.
 *
 * With U = V + ΔV_old, their subproblem (16) is the projection of a point P on the nonnegative
 * matrices that meet the constraints to first order at U. The answer is max(0, P - sum μ_i A_i U),
 * and Newton's method on the m multipliers replaces their interior-point solver.
 *
 * The paper's plan has P = U - (ε CU + (1 - ε)(U - V))/ρ, with ρ = τ + 1 - ε and τ growing by half
 * each iteration. The adaptive plan has P = U - t CU, where 1/t is the curvature of the Lagrangian
 * along the last move, as in Barzilai and Borwein's method.
 *
 *     products with U  ->  mz_factor_prepare  ->  the Gram product  ->  mz_factor_decompose
 *     ->  mz_factor_project
 *
 * Beside what factor_algebra.h asks for, the including file defines team_uniform(seed, start, i).
 */
#pragma once

#include "backend/factor_algebra.h"

enum { Y, FORMS, PREDICTED, TARGETS, GRADIENT, DIRECTION };
/* More steps project more exactly, at the cost of an inner iteration. */
enum { NEWTON_STEPS = 6, LINE_STEPS = 8 };

MZ_TEAM_FUNCTION double *vector_of(const mz_factor_task *task, const mz_factor_arrays *at,
                                   int which) {
    return at->multipliers + (size_t)which * task->m;
}

/* Start 0 of the identity plan is the paper's V = I. Later ones add noise, and where k < n they
 * take turns over the vertices. Under exclusions, even starts would all end alike, so powers make
 * them uneven. */
MZ_TEAM_FUNCTION void mz_factor_begin(const mz_factor_task *task, const mz_factor_arrays *at,
                                      uint64_t seed, uint64_t start) {
    const size_t n = task->n;
    const double noise = !task->plan.identity ? 1 : start ? 1 / (double)n : 0;
    TEAM_FOR(e, n * task->k) {
        const bool unit = task->plan.identity && e % n == (start % n * task->k + e / n) % n;
        double random = noise > 0 ? noise * team_uniform(seed, start, e) : 0;
        for (int k = 0; task->exclusions.rows && k < (int)(start / 4 % 4) + 2; k++)
            random *= random;
        at->u[e] = task->boxed && e % n == 0 ? 1 : unit + random;
    }
    TEAM_FOR(i, task->m) {
        vector_of(task, at, Y)[i] = 0;
    }
    const double weight = task->exclusion_weight * (double)(1 << 2 * (start % 4));
    const mz_factor_state fresh = {0, task->plan.epsilon, 0, weight, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
                                   0};
    if (team_leads())
        *at->state = fresh;
    team_sync();
}

/* Scales a start, and its products, until its constraint values are as large as b. */
MZ_TEAM_FUNCTION void scale_start(const mz_factor_task *task, const mz_factor_arrays *at) {
    double *forms = vector_of(task, at, FORMS);
    apply_jacobian(task, at->jacobian, at->u, forms);
    const double ratio = team_dot(task->b, task->b, task->m) / team_dot(forms, forms, task->m);
    const double scale = ratio > 0 && ratio < INFINITY ? sqrt(sqrt(ratio)) : 1;
    TEAM_FOR(e, (size_t)task->n * task->k) {
        at->u[e] *= scale;
        at->cu[e] *= scale;
    }
    TEAM_FOR(e, (size_t)task->constraints.rows * task->k) {
        at->jacobian[e] *= scale;
    }
    team_sync();
}

/* Whatever first order did not predict is the curvature along the last move. */
MZ_TEAM_FUNCTION void adapt_step(const mz_factor_task *task, const mz_factor_arrays *at,
                                 mz_factor_state *state, int phase) {
    const double *y = vector_of(task, at, Y), *forms = vector_of(task, at, FORMS),
                 *predicted = vector_of(task, at, PREDICTED);
    double curvature = 0;
    if (state->iteration == 0) {
        const double pull = team_dot(at->cu, at->cu, (size_t)task->n * task->k);
        state->trusted_step = pull > 0 ? 0.1 * sqrt(state->size / pull) : 1;
    } else if (state->step == state->trusted_step && state->moved > 1e-24 * state->size) {
        TEAM_FOR(i, task->m) {
            curvature += y[i] * (forms[i] - predicted[i]);
        }
        curvature = team_sum(curvature) + state->objective - state->predicted;
        const double reach = 0.3 * sqrt(state->size / state->moved) * state->step;
        const double wanted = curvature > 0 ? state->moved / curvature : INFINITY;
        state->trusted_step = fmin(fmin(wanted, reach), 4 * state->step);
    }
    state->step = phase < task->plan.inner ? state->trusted_step : 0;
}

/* Returns the pull (1 - ε)/ρ back toward V. */
MZ_TEAM_FUNCTION double follow_paper(const mz_factor_task *task, mz_factor_state *state,
                                     int phase) {
    if (phase == 0)
        state->epsilon = task->plan.epsilon;
    state->tau = phase ? 1.5 * state->tau : 1 - state->epsilon;
    const double rho = phase < task->plan.inner ? state->tau + 1 - state->epsilon : INFINITY;
    state->step = state->epsilon / rho;
    return (1 - state->epsilon) / rho;
}

/* For ε near 1 the paper's step may cut all of U to 0, from where no constraint can be mended. So τ
 * is raised until the move along the Lagrangian's gradient is at most half of U. Returns the factor
 * by which that shortens the step. */
MZ_TEAM_FUNCTION double safe_share(const mz_factor_task *task, const mz_factor_arrays *at,
                                   const mz_factor_state *state) {
    double squares = 0;
    TEAM_SUM_FOR((+ : squares), e, (size_t)task->n * task->k) {
        const double slope = at->cu[e] + at->change[e];
        squares += at->u[e] > 0 || slope < 0 ? slope * slope : 0;
    }
    const double move = state->step * sqrt(team_sum(squares)), most = sqrt(state->size) / 2;
    return move > most && !task->boxed ? most / move : 1;
}

/* Adds the penalty <E, UU'> on the excluded pairs to the objective, and returns it unweighted. It
 * is exact at a finite weight, since U >= 0. */
MZ_TEAM_FUNCTION double penalise_exclusions(const mz_factor_task *task, const mz_factor_arrays *at,
                                            double weight) {
    const size_t factor = (size_t)task->n * task->k;
    apply_operator(&task->exclusions, task->n, task->k, at->u, at->change);
    TEAM_FOR(e, factor) {
        at->cu[e] += weight * at->change[e];
    }
    return team_dot(at->change, at->u, factor);
}

/* Of each excluded pair in a column, the lesser entry goes to 0, whatever the multipliers. */
MZ_TEAM_FUNCTION void enforce_exclusions(const mz_factor_task *task, const mz_factor_arrays *at) {
    const mz_operator *pairs = &task->exclusions;
    FOR_COLUMNS(c, task->k) {
        const double *u = at->u + c * task->n;
        FOR_ROWS(r, task->n) {
            for (int e = pairs->first[r]; e < pairs->first[r + 1]; e++) {
                const size_t other = pairs->columns[e];
                if (other == r || u[other] > u[r] || (u[other] == u[r] && u[r] > 0 && other < r))
                    at->z[c * task->n + r] = -1e100;
            }
        }
    }
    team_sync();
}

MZ_TEAM_FUNCTION void mask_jacobian(const mz_factor_task *task, const mz_factor_arrays *at) {
    const size_t n = task->n, factor = n * task->k;
    FOR_COLUMNS(c, task->k) {
        for (size_t i = 0; i < (size_t)task->m; i++)
            FOR_ROWS(r, n) {
                const double entry = at->jacobian[(c * task->m + i) * n + r];
                at->masked[i * factor + c * n + r] = at->z[c * n + r] > 0 ? entry : 0;
            }
    }
    team_sync();
}

/* Takes stock at U, where an outer iteration may end, and sets z for the last multipliers. */
MZ_TEAM_FUNCTION void mz_factor_prepare(const mz_factor_task *task, const mz_factor_arrays *at) {
    const size_t factor = (size_t)task->n * task->k;
    mz_factor_state state = *at->state;
    const int phase = state.iteration % mz_factor_period(task);
    const double *y = vector_of(task, at, Y);
    double *forms = vector_of(task, at, FORMS), residual = 0;
    apply_operator(&task->objective, task->n, task->k, at->u, at->cu);
    apply_operator(&task->constraints, task->n, task->k, at->u, at->jacobian);
    if (state.iteration == 0)
        scale_start(task, at);
    const double excluded =
        task->exclusions.rows ? penalise_exclusions(task, at, state.exclusion_weight) : 0;
    apply_jacobian(task, at->jacobian, at->u, forms);
    state.objective = team_dot(at->cu, at->u, factor);
    state.size = team_dot(at->u, at->u, factor);
    TEAM_FOR(i, task->m) {
        residual += (forms[i] - task->b[i]) * (forms[i] - task->b[i]);
        vector_of(task, at, TARGETS)[i] = (forms[i] + task->b[i]) / 2;
    }
    state.residual = sqrt(team_sum(residual));
    if (phase == 0) {
        state.converged = state.iteration > 0 && fabs(state.objective - state.kept_objective) <=
                                                     1e-11 * fabs(state.objective);
        state.kept_objective = state.objective;
        state.kept_residual = state.residual;
        TEAM_FOR(e, factor) {
            at->v[e] = at->u[e];
        }
    }
    if (phase == task->plan.inner) /* a lighter penalty leaves more ways to improve */
        state.exclusion_weight = excluded > 1e-6 * state.size
                                     ? 2 * state.exclusion_weight
                                     : fmax(state.exclusion_weight / 4, task->exclusion_weight);
    double pull = 0;
    combine_jacobian(task, at->jacobian, y, at->change);
    if (task->plan.adaptive) {
        adapt_step(task, at, &state, phase);
    } else {
        pull = follow_paper(task, &state, phase);
        const double share = safe_share(task, at, &state);
        state.step *= share;
        pull *= share;
    }
    TEAM_FOR(e, factor) {
        at->z[e] =
            at->u[e] - state.step * (at->cu[e] + at->change[e]) - pull * (at->u[e] - at->v[e]);
    }
    if (team_leads())
        *at->state = state;
    team_sync();
    if (task->exclusions.rows && phase >= task->plan.inner)
        enforce_exclusions(task, at);
    if (mz_needs_gram_product(task))
        mask_jacobian(task, at);
}

/* The α at which the dual stops rising along z - α change: where <change, max(0, that)> falls to
 * `level`. The function is piecewise linear, so Newton's method lands on it. */
MZ_TEAM_FUNCTION double search_line(const mz_factor_arrays *at, size_t count, double level,
                                    double slope, double longest) {
    double alpha = 1, low = 0, high = longest;
    for (int step = 0; step < LINE_STEPS; step++) {
        double height = 0, decline = 0;
        TEAM_SUM_FOR((+ : height, decline), e, count) {
            const double entry = at->z[e] - alpha * at->change[e],
                         weight = entry > 0 ? at->change[e] : 0;
            height += weight * entry;
            decline += weight * weight;
        }
        height = team_sum(height) - level;
        decline = team_sum(decline);
        if (!(fabs(height) > 1e-3 * slope))
            break;
        low = height > 0 ? alpha : low;
        high = height > 0 ? high : alpha;
        alpha += height / decline;
        if (!(alpha > low && alpha < high))
            alpha = (low + high) / 2;
    }
    return alpha;
}

/* Newton's method with the Gram matrix of the first z. There is no use in meeting the linearised
 * constraints much better than U meets the true ones. */
MZ_TEAM_FUNCTION void solve_multipliers(const mz_factor_task *task, const mz_factor_arrays *at,
                                        const mz_factor_state *state) {
    const size_t factor = (size_t)task->n * task->k, m = task->m;
    double *y = vector_of(task, at, Y), *gradient = vector_of(task, at, GRADIENT),
           *direction = vector_of(task, at, DIRECTION);
    const double *targets = vector_of(task, at, TARGETS);
    const double enough = 0.01 * state->residual + 1e-16 * sqrt(team_dot(targets, targets, m));
    for (int step = 0; step < NEWTON_STEPS; step++) {
        apply_jacobian(task, at->jacobian, at->z, gradient);
        TEAM_FOR(i, m) {
            gradient[i] -= targets[i];
        }
        if (!(sqrt(team_dot(gradient, gradient, m)) > enough))
            break;
        solve_gram(at->gram, m, gradient, direction);
        combine_jacobian(task, at->jacobian, direction, at->change);
        const double level = team_dot(direction, targets, m),
                     slope = team_dot(direction, gradient, m);
        const double alpha = search_line(at, factor, level, slope, 16);
        TEAM_FOR(e, factor) {
            at->z[e] -= alpha * at->change[e];
        }
        TEAM_FOR(i, m) {
            y[i] += state->step > 0 ? alpha * direction[i] / state->step : 0;
        }
        team_sync();
    }
}

MZ_TEAM_FUNCTION void make_gram(const mz_factor_task *task, const mz_factor_arrays *at) {
    if (task->constraints.kind == MZ_SPARSE) {
        sparse_gram(task, at);
    } else if (task->m == 1) {
        double on_support = 0, everywhere = 0;
        TEAM_SUM_FOR((+ : on_support, everywhere), e, (size_t)task->n * task->k) {
            const double square = at->jacobian[e] * at->jacobian[e];
            on_support += at->z[e] > 0 ? square : 0;
            everywhere += square;
        }
        on_support = team_sum(on_support);
        everywhere = team_sum(everywhere);
        if (team_leads())
            at->gram[0] = on_support > 0 ? on_support : everywhere;
        team_sync();
    }
    const double ridge = ridge_for(at->gram, task->m);
    if (team_leads())
        at->state->ridge = ridge;
    team_sync();
}

/* Takes the columns of the Gram matrix from `first` to before `end`. All m are due, in order. */
MZ_TEAM_FUNCTION void mz_factor_decompose(const mz_factor_task *task, const mz_factor_arrays *at,
                                          int first, int end) {
    if (task->boxed)
        return;
    if (first == 0)
        make_gram(task, at);
    factorise_gram(at->gram, task->m, at->state->ridge, first, end);
}

/* Each column (t, x) goes to the nearest point with 0 <= x <= t: t rises to the mean of itself and
 * the entries above it. The one constraint, sum t² = 1, is homogeneous, so scaling meets it, and
 * its multiplier is minus the objective. */
MZ_TEAM_FUNCTION void project_on_boxes(const mz_factor_task *task, const mz_factor_arrays *at,
                                       const mz_factor_state *state) {
    const size_t n = task->n;
    double squares = 0;
    TEAM_FOR(c, task->k) {
        double *column = at->z + c * n, t = column[0];
        for (size_t before = n + 1, above = n; above < before;) {
            double sum = column[0];
            before = above;
            above = 0;
            for (size_t r = 1; r < n; r++) {
                sum += column[r] > t ? column[r] : 0;
                above += column[r] > t;
            }
            t = sum / (double)(above + 1);
        }
        column[0] = t = MZ_MAX(t, 0);
        for (size_t r = 1; r < n; r++)
            column[r] = MZ_MIN(column[r], t);
        squares += t * t;
    }
    squares = team_sum(squares);
    TEAM_FOR(e, n * task->k) {
        at->z[e] = squares > 0 ? at->z[e] / sqrt(squares) : at->u[e];
    }
    if (team_leads())
        vector_of(task, at, Y)[0] = -state->objective;
    team_sync();
}

/* Moves U to the projection. Step 4 of the paper halves ΔV_old, and ε, while it is longer than 1;
 * the adaptive plan only keeps each move shorter than U. */
MZ_TEAM_FUNCTION void mz_factor_project(const mz_factor_task *task, const mz_factor_arrays *at) {
    const size_t factor = (size_t)task->n * task->k;
    const bool adaptive = task->plan.adaptive;
    mz_factor_state state = *at->state;
    if (task->boxed)
        project_on_boxes(task, at, &state);
    else
        solve_multipliers(task, at, &state);
    const double *anchor = adaptive ? at->u : at->v;
    double length = 0, gain = 0;
    TEAM_SUM_FOR((+ : length, gain), e, factor) {
        const double move = MZ_MAX(at->z[e], 0) - anchor[e];
        length += move * move;
        gain += move * at->cu[e];
    }
    length = team_sum(length);
    gain = team_sum(gain);
    const double limit = adaptive ? 0.5 * state.size : 1;
    double share = 1;
    while (share * share * length > limit && share > 1e-30)
        share /= 2;
    state.epsilon *= share;
    double *predicted = vector_of(task, at, PREDICTED);
    const double *forms = vector_of(task, at, FORMS);
    apply_jacobian(task, at->jacobian, at->z, predicted);
    TEAM_FOR(i, task->m) {
        predicted[i] = forms[i] + 2 * share * (predicted[i] - forms[i]);
    }
    TEAM_FOR(e, factor) {
        at->u[e] = (1 - share) * anchor[e] + share * MZ_MAX(at->z[e], 0);
    }
    state.predicted = state.objective + 2 * share * gain;
    state.moved = share * share * length;
    state.iteration++;
    if (team_leads())
        *at->state = state;
    team_sync();
}
