#include "base/dense.h"
#include "problem/recipe.h"
#include "support/cliques.h"
#include "support/programs.h"

/* Checks the factor against the program's entries, and frees `options`. */
static mz_result *solved_program(const mz_cp_program *program, mz_options *options) {
    mz_result *result;
    int n, columns;
    OK(mz_cp, program, options, &result);
    const double *v = mz_result_factor(result, &n, &columns);
    double *forms = calloc(program->m + 1, sizeof *forms);
    for (size_t k = 0; k < program->count && v; k++)
        for (int c = 0; c < columns; c++) {
            const mz_cp_entry entry = program->entries[k];
            assert_true(v[c * n + entry.row] >= 0);
            forms[entry.matrix] += (entry.row == entry.column ? 1 : 2) * entry.value *
                                   v[c * n + entry.row] * v[c * n + entry.column];
        }
    for (int i = 0; i <= program->m && v; i++)
        assert_near(forms[i], i ? program->b[i - 1] : result->value, 1e-8);
    free(forms);
    mz_options_free(options);
    return result;
}

static mz_cp_program *generated_program(int n, int m, int seed) {
    mz_recipe recipe = {MZ_FAMILY_CP, {n, m}, mz_random_stream(seed, 0)};
    mz_cp_program *program;
    OK(mz_recipe_cp, &recipe, &program);
    return program;
}

/* One start in about thirty solves the last program, and which it is depends on how the processor
 * rounds. */
TEST(generated_programs_are_solved_to_their_optimum_and_never_past_it) {
    for (int seed = 0; seed < 6; seed++) {
        mz_cp_program *program = generated_program(15 + 5 * (seed % 2), 3 + 5 * seed, seed);
        mz_result *result = solved_program(program, options_from("starts=%d", seed < 5 ? 60 : 240));
        assert_near(result->value, program->optimum - 5e-5, 5e-5 + 1e-8);
        mz_result_free(result);
        mz_cp_free(program);
    }
}

TEST(the_papers_own_steps_reach_a_good_feasible_point) {
    mz_cp_program *program = generated_program(20, 20, 1);
    mz_result *result = solved_program(
        program, options_from("starts=1 epsilon=0.97 outer=100 inner=10 columns=60"));
    assert_near(result->value, program->optimum, 0.3);
    mz_result_free(result);
    mz_cp_free(program);
}

TEST(the_papers_steps_do_not_depend_on_the_scale_of_the_objective) {
    mz_cp_program *program = generated_program(35, 7, 1);
    mz_result *plain = solved_program(program, options_from("starts=2 epsilon=0.5"));
    for (size_t k = 0; k < program->count; k++)
        program->entries[k].value *= program->entries[k].matrix ? 1 : 1024;
    program->optimum *= 1024;
    mz_result *scaled = solved_program(program, options_from("starts=2 epsilon=0.5"));
    assert_near(scaled->value / 1024, plain->value, 1e-6);
    mz_result_free(scaled);
    mz_result_free(plain);
    mz_cp_free(program);
}

TEST(sparse_and_dependent_constraints_in_both_senses) {
    mz_cp_program *program = assignment_program(6);
    mz_result *most = solved_program(program, options_from("starts=4")),
              *least = solved_program(program, options_from("starts=4 minimize"));
    assert_near(most->value, 91, 1e-4);
    assert_near(least->value, 56, 1e-4);
    mz_result *threaded = solved_program(program, options_from("starts=4 threads=4"));
    assert_memory_equal(threaded->factor, most->factor, sizeof(double) * 36 * most->columns);
    mz_result_free(threaded);
    mz_result_free(most);
    mz_result_free(least);
    mz_cp_free(program);
}

TEST(constraints_that_leave_no_interior_give_the_stability_number) {
    for (int seed = 0; seed < 8; seed++) {
        mz_graph *graph =
            generated_graph(seed, "gnp %d %g", 12 + 2 * seed, 0.15 + 0.15 * (seed % 4));
        mz_cp_program *program = stable_set_program(graph);
        mz_result *result = solved_program(program, options_from("starts=16"));
        assert_near(result->value, (double)brute_force_clique(graph, true, NULL), 1e-6);
        mz_result_free(result);
        mz_cp_free(program);
        mz_graph_free(graph);
    }
}

/* X_00 = 0 and X_12 = 0 leave the unit vectors 1 and 2, or their mixtures. */
TEST(an_excluded_diagonal_entry_empties_its_row) {
    mz_cp_program *program;
    OK(mz_cp_from_arrays, 3, 2, ((double[]){9, 9, 9, 9, 1, 9, 9, 9, 2}),
       ((double[]){1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 1, 0, 1, 0}), ((double[]){1, 0}),
       &program);
    mz_result *result = solved_program(program, options_from("starts=4"));
    assert_near(result->value, 2, 1e-8);
    mz_result_free(result);
    mz_cp_free(program);
}

TEST(the_papers_steps_do_not_diverge_near_a_weight_of_one) {
    for (int k = 0; k < 6; k++) {
        mz_cp_program *program = generated_program(35, 7, 1 + k / 3);
        mz_result *result =
            solved_program(program, options_from("starts=1 epsilon=0.%.*s", 1 + k % 3, "999"));
        assert_near(result->value, program->optimum, 0.3);
        mz_result_free(result);
        mz_cp_free(program);
    }
}

TEST(an_infeasible_program_gets_no_point) {
    mz_cp_program *program;
    OK(mz_cp_from_arrays, 2, 1, ((double[]){1, 0, 0, 1}), ((double[]){0, 1, 1, 0}), (double[]){-1},
       &program);
    mz_result *result = solved_program(program, options_from("starts=3"));
    assert_null(result->factor);
    assert_true(isnan(result->value) && result->residual >= 1);
    char *text = mz_result_text(result);
    assert_contains(text, "no feasible point");
    mz_string_free(text);
    mz_result_free(result);
    mz_cp_free(program);
}

TEST(box_programs_match_brute_force) {
    static const char *const SETTINGS[] = {"starts=2", "method=factor starts=10",
                                           "no-polish starts=20",
                                           "no-polish starts=10 epsilon=0.5 outer=100"};
    for (int seed = 0; seed < 40; seed++) {
        const int n = 1 + seed % 7;
        mz_matrix *q = random_matrix(seed % 3 ? SINGULAR : INTEGER, n, seed),
                  *c = random_matrix(INTEGER, n, 50 + seed);
        mz_matrix *box = matrix_of(n, q->q, c->q);
        const double truth = brute_force_box(box);
        mz_options *options = options_from("%s", SETTINGS[seed % 4]);
        mz_result *result;
        OK(mz_boxqp, box, options, &result);
        assert_near(result->value, truth, seed % 4 < 2 ? 1e-9 : 1e-3);
        assert_near(mz_box_objective(box, result->x), result->value, 0);
        assert_true(result->bound >= truth);
        for (int i = 0; i < n; i++)
            assert_true(result->x[i] >= 0 && result->x[i] <= 1);
        mz_result_free(result);
        mz_options_free(options);
        mz_matrix_free(box);
        mz_matrix_free(c);
        mz_matrix_free(q);
    }
}

TEST(the_semidefinite_bound_proves_boxes_in_both_senses_and_holds_wherever_it_stops) {
    int proved = 0;
    for (int seed = 0; seed < 60; seed++) {
        const int n = 3 + seed % 6, sign = seed % 2 ? -1 : 1;
        mz_matrix *q = random_matrix(seed % MATRIX_KINDS, n, seed),
                  *c = random_matrix(INTEGER, n, 50 + seed);
        mz_matrix *box = matrix_of(n, q->q, c->q);
        const double truth = sign * brute_force_box(box);
        mz_scale(box->q, sign, (size_t)n * n);
        mz_scale(box->linear, sign, n);
        for (int stopped = 0; stopped < 2; stopped++) {
            mz_options *options =
                options_from("starts=4 outer=1 inner=1 threads=1 %s", sign < 0 ? "minimize" : "");
            atomic_int polls = stopped ? 15 + 2 * seed : INT32_MAX;
            mz_options_stop_when(options, count_down, &polls);
            mz_result *result;
            OK(mz_boxqp, box, options, &result);
            assert_true(sign * (result->bound - truth) >= -1e-15 * fabs(truth));
            if (result->status == MZ_STATUS_OPTIMAL)
                assert_near(result->value, truth, 1e-6 * fabs(truth));
            proved += !stopped && result->status == MZ_STATUS_OPTIMAL;
            mz_result_free(result);
            mz_options_free(options);
        }
        mz_matrix_free(box);
        mz_matrix_free(c);
        mz_matrix_free(q);
    }
    assert_true(proved >= 50);
}

RUN_TESTS(CASE(constraints_that_leave_no_interior_give_the_stability_number),
          CASE(an_excluded_diagonal_entry_empties_its_row),
          CASE(the_papers_steps_do_not_diverge_near_a_weight_of_one),
          CASE(the_semidefinite_bound_proves_boxes_in_both_senses_and_holds_wherever_it_stops),
          CASE(generated_programs_are_solved_to_their_optimum_and_never_past_it),
          CASE(the_papers_own_steps_reach_a_good_feasible_point),
          CASE(the_papers_steps_do_not_depend_on_the_scale_of_the_objective),
          CASE(sparse_and_dependent_constraints_in_both_senses),
          CASE(an_infeasible_program_gets_no_point), CASE(box_programs_match_brute_force))
