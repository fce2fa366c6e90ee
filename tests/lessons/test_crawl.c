/* The claims of lesson 1, on x = cos(w t) and on a spring that stiffens. */
#include "support/lesson.h"

#include <math.h>

enum { HANDFUL = 10 };

static void runge_kutta_takes_ten_steps_a_cycle(void **state) {
    struct page *page = *state;
    double cycles = 5 * 10 / (2 * M_PI);
    page_says(page, "about ten for each of these eight cycles");
    assert_near(cycles, 8, 0.1);
    assert_between(page_run(page, "rkf45")->steps / cycles, 9, 11);

    page_try(page, "w = 50");
    page_says(page, "ten times the cycles take ten times the steps");
    assert_between(page_run(page, "rkf45")->steps / (10 * cycles), 9, 11);
}

static void errors_add_up(void **state) {
    struct page *page = *state;
    const struct journey *near = page_run(page, "rkf45");
    page_says(page, "Every step passes its test");
    for (size_t i = 0; i < near->count; i++) {
        assert_false(near->strides[i].step.forced);
        assert_true(i == 0 || near->strides[i].error > near->strides[i - 1].error);
    }
    page_says(page, "over ten times the tolerance");
    assert_between(fabs(near->last.x - cos(50)), 10 * (1e-4 + 1e-4), near->last.error);

    page_try(page, "t from 0 to 100");
    page_says(page, "ten times as far ends ten times as wrong");
    assert_between(page_run(page, "rkf45")->last.error / near->last.error, 9, 11);
}

static void magnus_is_exact_for_a_constant_matrix(void **state) {
    struct page *page = *state;
    page_says(page, "magnus4 needs a handful of steps, and its error is only rounding");
    const struct journey *magnus = page_run(page, "magnus4");
    assert_between(magnus->steps, 1, HANDFUL);
    assert_near(magnus->last.x, cos(50), 1e-13);
    double before = page_run(page, "rkf45")->steps;

    page_try(page, "w = 500");
    page_says(page, "rkf45 takes a hundred times the steps, and magnus4 a handful");
    assert_between(page_run(page, "rkf45")->steps / before, 90, 110);
    magnus = page_run(page, "magnus4");
    assert_between(magnus->steps, 1, HANDFUL);
    assert_near(magnus->last.x, cos(5000), 1e-11);
}

/* The integral of w sqrt(1 + t), over 2 pi. */
static double cycles_between(double w, double from, double to) {
    return w * (pow(1 + to, 1.5) - pow(1 + from, 1.5)) / (3 * M_PI);
}

static void only_wkb_leaps_when_the_frequency_changes(void **state) {
    struct page *page = *state;
    page_says(page, "magnus4 too needs several steps in every cycle");
    assert_between(page_run(page, "magnus4")->steps / cycles_between(2, 0, 10), 3, 10);

    page_try(page, "method magnus4 rkwkb_switch; w = 200");
    page_says(page, "leap over hundreds of cycles at once");
    const struct journey *wkb = page_run(page, "rkwkb_switch");
    const osc_step *leap = &stride_at(wkb, 7)->step;
    assert_string_equal(leap->kind, "wkb");
    assert_between(cycles_between(200, leap->from, leap->to), 200, 1000);
    assert_between(wkb->last.error, 0, 1e-4);
}

int main(void) {
    const char *lesson = "lesson1_crawl";
    const struct CMUnitTest tests[] = {
        PAGE_TEST(runge_kutta_takes_ten_steps_a_cycle, lesson, 1),
        PAGE_TEST(errors_add_up, lesson, 2),
        PAGE_TEST(magnus_is_exact_for_a_constant_matrix, lesson, 3),
        PAGE_TEST(only_wkb_leaps_when_the_frequency_changes, lesson, 4),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
