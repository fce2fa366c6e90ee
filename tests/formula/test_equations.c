/* Equations as on paper become the right matrix, start values and jumps. */
#include "support/formulas.h"

#include <float.h>
#include <pthread.h>

static void expect_matrix(const char *script, size_t order, const osc_complex *a) {
    osc_problem *problem = formulas_problem(script);
    assert_int_equal(problem->order, order);
    for (unsigned k = 0; k < order * order; k++) {
        unsigned n = (unsigned)order;
        formulas_expect(script, formulas_entry(problem, 0, k / n, k % n, 2), a[k], 1e-15);
    }
    osc_problem_free(problem);
}

#define EXPECT_AT_2(equations, order, ...)                                                         \
    expect_matrix("t from 1 to 3\n" equations, order, (const osc_complex[]){__VA_ARGS__})

static void terms_may_stand_anywhere(void **state) {
    (void)state;
    EXPECT_AT_2("x'' = -t*x", 2, 0, 1, -2, 0);
    EXPECT_AT_2("x = -x''/t", 2, 0, 1, -2, 0);
    EXPECT_AT_2("x' = sqrt(1 - 2*step(t - 2)*step(2.000001 - t))*x", 1, I);
    EXPECT_AT_2("0 = x*t + x''", 2, 0, 1, -2, 0);
    EXPECT_AT_2("t*x'' + x' = 3*(x - x'')", 2, 0, 1, 0.6, -0.2);
    EXPECT_AT_2("(t^2*x')' + x = 0", 2, 0, 1, -0.25, -1);
    EXPECT_AT_2("x'' + a''/a*x = 0; a = t^3", 2, 0, 1, -1.5, 0);
    EXPECT_AT_2("x''' = x", 3, 0, 1, 0, 0, 0, 1, 1, 0, 0);
    EXPECT_AT_2("i*u' = t*v; i*v' = u", 2, 0, -2 * I, -I, 0);
    EXPECT_AT_2("x' + x = t^2", 2, -1, 4, 0, 0);
    EXPECT_AT_2("x' = F; F = -k*y; k = 2*m; m = t; y' = F + x", 2, 0, -4, 1, -4);
    EXPECT_AT_2("ψ″ + ω²·ψ′ − ψ = 0; ω = 3", 2, 0, 1, 1, -9);
}

static void highest_derivatives_may_be_coupled(void **state) {
    (void)state;
    EXPECT_AT_2("x' = y + y'; y' = -t*x", 2, -2, 1, -2, 0);
    EXPECT_AT_2("x' + y' = x; x' - y' = y", 2, 0.5, 0.5, 0.5, -0.5);
    EXPECT_AT_2("x'' = -x; x' + y' = 0", 3, 0, 1, 0, -1, 0, 0, 0, -1, 0);
}

static void later_statements_replace_earlier_ones(void **state) {
    (void)state;
    EXPECT_AT_2("k = 1; j = 2*k; x' = j*x; k = 5", 1, 10);
    EXPECT_AT_2("x' = x*x; y' = x; x' = 3*y", 2, 0, 3, 1, 0);
    EXPECT_AT_2("x'' = -x; init x = 1, x' = 2; x' = -x", 1, -1);
}

static void every_name_is_the_users(void **state) {
    (void)state;
    EXPECT_AT_2("e = 2; gamma = 3; sin = 5; help = 7; x' = e*gamma*sin*help*x", 1, 210);
    EXPECT_AT_2("note = 3; title = 2; set' = note*title*set", 1, 6);
    EXPECT_AT_2("init' = exact; exact' = from*init; from = 4", 2, 0, 1, 4, 0);
}

static void the_state_follows_the_equations(void **state) {
    (void)state;
    osc_problem *problem = formulas_problem("title A; test # here\nη from 2 to -1\nz' = x\n"
                                            "x'' = -x # comment\ny' = \\\n z\n"
                                            "exact x = sin(η); init z = k*η, x = 7; k = 3*i");
    const char *names[] = {"z", "x", "x'", "y"};
    const osc_complex x0[] = {6 * I, 7, cos(2), 0};
    assert_int_equal(osc_problem_size(problem), 4);
    for (size_t c = 0; c < 4; c++) {
        assert_string_equal(osc_problem_name(problem, c), names[c]);
        formulas_expect(names[c], problem->x0[c], x0[c], 1e-15);
    }
    assert_string_equal(problem->variable, "η");
    assert_true(problem->start == 2 && problem->end == -1 && !problem->real);
    osc_problem_free(problem);
}

static void structure_is_recognised(void **state) {
    (void)state;
    const struct {
        const char *script;
        bool real, second_order, has_re, has_im, constant; /* the last three: of the last entry */
    } cases[] = {
        {"t from 0 to 1; x'' = -sqrt(1 - t^2)*x", true, true, true, false, false},
        {"t from 0 to 2; x'' = -sqrt(1 - t^2)*x", false, true, true, true, false},
        {"t from 1 to 2; x'' = -sqrt(1 - t^2)*x", false, true, false, true, false},
        {"t from 1 to 2; x' = log(t)*t^0.3*x", true, false, true, false, false},
        {"t from 1 to 2; x' = (i*t)^2*x", true, false, true, false, false},
        {"t from 1 to 2; x' = y; y' = -i*sqrt(2)*x", false, true, false, true, true},
        {"t from 1 to 2; x'' + x = 1", true, false, true, false, true},
    };
    for (size_t k = 0; k < OSC_LENGTH(cases); k++) {
        osc_problem *problem = formulas_problem(cases[k].script);
        const osc_entry *last = &problem->entries[problem->entry_count - 1];
        if (problem->real != cases[k].real || problem->second_order != cases[k].second_order ||
            last->has_re != cases[k].has_re || last->has_im != cases[k].has_im ||
            last->constant != cases[k].constant) {
            fail_msg("%s has the wrong structure", cases[k].script);
        }
        osc_problem_free(problem);
    }
}

static void jumps_and_kinks_are_located(void **state) {
    (void)state;
    const struct {
        const char *script;
        size_t count;
        double first, last;
    } cases[] = {
        {"t from 0 to 5; x' = step(t - 1.3)*x", 1, 1.3, 1.3},
        {"t from 5 to -5; x' = abs(t)*x", 1, 0, 0},
        {"t from 0 to 5; x' = step(t)*step(5 - t)*x", 2, 0, 5},
        {"t from 0 to 5; x' = min(t^2, 2)*max(t, 4)*x", 2, M_SQRT2, 4},
        {"t from 0 to 5; x' = step(2^-30 - abs(t - 3))*x", 3, 3 - 0x1p-30, 3 + 0x1p-30},
        {"t from 0 to 5; x' = step((t - 3)^2 - 2^-60)*x", 2, 3 - 0x1p-30, 3 + 0x1p-30},
        {"t from 0 to 5; x' = step(2^-60 - (t - 2^-20)^2)*x", 2, 0x1p-20 - 0x1p-30,
         0x1p-20 + 0x1p-30},
        {"t from 1 to 1e5; x' = step(sin(t))*x", 31830, M_PI, 31830 * M_PI},
        {"t from 0 to 5; x' = sqrt(t - 2)*x", 1, 2, 2},
        {"t from 1 to 5; x' = log(exp(i*t))*x", 1, M_PI, M_PI},
    };
    for (size_t k = 0; k < OSC_LENGTH(cases); k++) {
        osc_problem *problem = formulas_problem(cases[k].script);
        formulas_expect(cases[k].script, (double)problem->jump_count, (double)cases[k].count, 0);
        formulas_expect(cases[k].script, problem->jumps[0], cases[k].first, 2 * DBL_EPSILON);
        formulas_expect(cases[k].script, problem->jumps[problem->jump_count - 1], cases[k].last,
                        2 * DBL_EPSILON);
        osc_problem_free(problem);
    }
}

static void *fourth_derivative(void *problem) {
    osc_sampler *sampler = ((osc_problem *)problem)->sampler_new(problem, 4);
    sampler->run(sampler, (double[]){1}, 1);
    bool right = fabs(sampler->re[0][0] - 76 * M_E) < 1e-12;
    sampler->free(sampler);
    return right ? problem : NULL;
}

static void threads_share_a_problem(void **state) {
    (void)state;
    osc_problem *problem = formulas_problem("t from 0 to 1; x' = exp(t^2)*x");
    pthread_t threads[8];
    for (size_t k = 0; k < OSC_LENGTH(threads); k++) {
        assert_int_equal(pthread_create(&threads[k], NULL, fourth_derivative, problem), 0);
    }
    for (size_t k = 0; k < OSC_LENGTH(threads); k++) {
        void *result;
        pthread_join(threads[k], &result);
        assert_non_null(result);
    }
    osc_problem_free(problem);
}

static void a_model_describes_itself(void **state) {
    (void)state;
    osc_model *model = formulas_model("w = k*t; k = 2; m = k^2; bad = nothing; t from 0 to m\n"
                                      "x' = y; y' = x; x' = -w*y; init x = 1; init x = 2",
                                      NULL);
    osc_model *copy = osc_model_copy(model);
    assert_int_equal(osc_model_add(copy, &(osc_statement){.text = "k = 3"}, NULL), OSC_OK);
    size_t count;
    osc_parameter *parameters = osc_model_parameters(model, &count);
    assert_int_equal(count, 2);
    assert_true(parameters[0].value == 2 && !parameters[0].derived);
    assert_true(parameters[1].value == 4 && parameters[1].derived);
    assert_string_equal(parameters[1].formula, "k^2");
    free(parameters);

    osc_text text = {0};
    osc_model_describe(model, OSC_STATEMENT_EQUATION, "; ", &text);
    assert_int_equal(osc_model_describe(model, OSC_STATEMENT_INIT, "; ", &text), 1);
    assert_string_equal(text.data, "x' = -w*y; y' = xinit x = 2");
    osc_text_free(&text);

    double start, end, value;
    osc_statement rest;
    assert_int_equal(osc_model_range(copy, &start, &end, NULL), OSC_OK);
    assert_int_equal(
        osc_model_constant(copy, &(osc_statement){.text = "m/2 k = 5"}, &value, &rest, NULL),
        OSC_OK);
    assert_true(end == 9 && value == 4.5);
    assert_string_equal(rest.text, "k = 5");
    osc_model_free(copy);
    osc_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(terms_may_stand_anywhere),
        cmocka_unit_test(highest_derivatives_may_be_coupled),
        cmocka_unit_test(later_statements_replace_earlier_ones),
        cmocka_unit_test(every_name_is_the_users),
        cmocka_unit_test(the_state_follows_the_equations),
        cmocka_unit_test(structure_is_recognised),
        cmocka_unit_test(jumps_and_kinks_are_located),
        cmocka_unit_test(threads_share_a_problem),
        cmocka_unit_test(a_model_describes_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
