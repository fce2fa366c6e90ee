/* Numbers, statements and users' text, in any locale. */
#include "support/formulas.h"
#include "support/number.h"
#include "support/process.h"
#include "support/utf8.h"

#include <locale.h>
#include <stdio.h>

static void numbers_read_back_exactly(void **state) {
    (void)state;
    uint64_t seed = 5;
    for (int k = 0; k < 5000; k++) {
        double value = ldexp(formulas_random(&seed) - 0.5, k % 2 ? k % 60 - 20 : k % 2090 - 1070);
        double back;
        assert_true(osc_number_parse(osc_number_shortest(value).text, &back) && back == value);
    }
    const char *shortest[] = {"0", "0.1", "-2.5", "20000", "1e-6", "1.5e20", "5e-324"};
    for (size_t k = 0; k < OSC_LENGTH(shortest); k++) {
        assert_string_equal(osc_number_shortest(strtod(shortest[k], NULL)).text, shortest[k]);
    }
    const char *others[] = {"", ".", "nan", "inf", "0x10", "1e999", " 1", "1,5", "1e"};
    for (size_t k = 0; k < OSC_LENGTH(others); k++) {
        assert_false(osc_number_parse(others[k], &(double){0}));
    }
}

static void text_cannot_command_the_terminal(void **state) {
    (void)state;
    osc_text text = {0};
    osc_text_add_safe(&text, "ω\x1B[2J\xC2\x9B\xFF\t\n", false);
    assert_string_equal(text.data, "ω?[2J?? ?");
    osc_text_free(&text);
    char cut[4];
    osc_utf8_copy_safe(cut, sizeof cut, "ωω");
    assert_string_equal(cut, "ω");
    osc_error error = formulas_refusal("x' = \x1B[2J");
    assert_null(strchr(error.message, '\x1B'));
    assert_null(strchr(error.excerpt, '\x1B'));
}

static void scripts_fall_into_statements(void **state) {
    (void)state;
    osc_splitter *splitter = osc_splitter_new("a = 1;; b = \"#;\" # c\n\n  note x; #y\n"
                                              "note = 2; c = 1 + \\ # more\n2",
                                              NULL, NULL, NULL);
    const osc_statement wanted[] = {{.text = "a = 1", .line = 1, .column = 1},
                                    {.text = "b = \"#;\"", .line = 1, .column = 9},
                                    {.text = "note x; #y", .line = 3, .column = 3},
                                    {.text = "note = 2", .line = 4, .column = 1},
                                    {.text = "c = 1 + 2", .line = 4, .column = 11}};
    for (size_t k = 0; k < OSC_LENGTH(wanted); k++) {
        const osc_statement *statement = osc_splitter_next(splitter);
        assert_string_equal(statement->text, wanted[k].text);
        assert_true(statement->line == wanted[k].line && statement->column == wanted[k].column);
    }
    assert_null(osc_splitter_next(splitter));
    osc_splitter_free(splitter);
}

static void a_decimal_comma_in_the_locale_changes_nothing(void **state) {
    (void)state;
    char *folder = scratch_new();
    struct process made = process_shell(folder, "localedef -i de_DE -f ISO-8859-1 ./comma");
    assert_exit(&made, 0);
    process_free(&made);
    scratch_write(folder, "w.csv", "0.5,1.25\n1.5,2.25\n");
    setenv("LOCPATH", folder, 1);
    assert_non_null(setlocale(LC_NUMERIC, "comma"));
    char text[16];
    snprintf(text, sizeof text, "%.1f", 0.5);
    assert_string_equal(text, "0,5");

    osc_model *model = formulas_model("t from 0.5 to 1.5; x' = 0.5*table(\"w.csv\")*x", folder);
    osc_problem *problem = osc_model_compile(model, NULL, NULL);
    formulas_expect("A", formulas_entry(problem, 0, 0, 0, 1), 0.875, 0);
    assert_string_equal(osc_number_shortest(0.875).text, "0.875");
    assert_contains(formulas_refusal("t from 0.5 to 1; x' = x/(t - 0.5)").message, "t = 0.5");

    setlocale(LC_NUMERIC, "C");
    osc_problem_free(problem);
    osc_model_free(model);
    scratch_free(folder);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_read_back_exactly),
        cmocka_unit_test(text_cannot_command_the_terminal),
        cmocka_unit_test(scripts_fall_into_statements),
        cmocka_unit_test(a_decimal_comma_in_the_locale_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
