/* The claims of lesson 5, on x = Ai(-t). Errors are distances from that closed form. */
#include "support/lesson.h"

#include <math.h>

static void step_doubling_controls_magnus(void **state) {
    struct page *page = *state;
    page_says(page, "it rejects the step and tries a shorter one");
    const struct journey *loose = page_run(page, "magnus4");
    assert_between(loose->rejected, 1, INFINITY);
    for (size_t i = 0; i < loose->count; i++) {
        const struct stride *stride = &loose->strides[i];
        assert_between(stride->step.estimate, 0, sqrt(2) * 1e-3);
        assert_true(!stride->step.rejected ||
                    stride_length(stride) < stride->step.rejected_length[0]);
    }

    page_try(page, "rtol 1e-7");
    page_says(page, "the steps shorten, and the error falls over a hundredfold");
    const struct journey *tight = page_run(page, "magnus4");
    assert_between(tight->steps / loose->steps, 2, 10);
    assert_between(loose->last.error / tight->last.error, 100, INFINITY);
}

static void step_doubling_is_blind_to_wkb(void **state) {
    struct page *page = *state;
    page_says(page, "The gap is zero, nothing is rejected, and it ends 10% wrong");
    const struct journey *loose = page_run(page, "rkwkb");
    for (size_t i = 0; i < loose->count; i++) {
        assert_between(loose->strides[i].step.estimate, 0, 1e-12);
    }
    assert_between(loose->rejected, 0, 0);
    assert_near(loose->last.error, 0.1, 0.005);

    page_try(page, "rtol 1e-10");
    page_says(page, "nothing changes");
    const struct journey *tight = page_run(page, "rkwkb");
    assert_int_equal(tight->count, loose->count);
    assert_near(tight->last.x, loose->last.x, 1e-12);
}

static void only_a_later_start_helps_wkb(void **state) {
    struct page *page = *state;
    page_says(page, "hmax keeps the steps short");
    const struct journey *early = page_run(page, "rkwkb");
    assert_between(early->steps, 19, 25);
    page_says(page, "the error is still 10%. It is made at the start");
    assert_near(early->last.error, 0.1, 0.005);
    assert_between(stride_at(early, 3)->error, 0.05, 0.3);

    page_try(page, "t from 10 to 20");
    page_says(page, "a later start does help, over thirtyfold");
    assert_between(early->last.error / page_run(page, "rkwkb")->last.error, 30, INFINITY);
}

static void the_switch_sees_its_error(void **state) {
    struct page *page = *state;
    page_says(page, "which is not zero. It sees the danger at the start, and uses Runge-Kutta");
    const struct journey *loose = page_run(page, "rkwkb_switch");
    assert_string_equal(stride_at(loose, 1.5)->step.kind, "rk");
    const osc_step *late = &stride_at(loose, 12)->step;
    assert_string_equal(late->kind, "wkb");
    assert_between(late->estimate, 1e-8, sqrt(2) * 1e-3);
    assert_between(loose->last.error, 0, 1e-2);

    page_try(page, "rtol 1e-6");
    page_says(page, "this time the error follows");
    assert_between(loose->last.error / page_run(page, "rkwkb_switch")->last.error, 50, INFINITY);
}

int main(void) {
    const char *lesson = "lesson5_blind";
    const struct CMUnitTest tests[] = {
        PAGE_TEST(step_doubling_controls_magnus, lesson, 1),
        PAGE_TEST(step_doubling_is_blind_to_wkb, lesson, 2),
        PAGE_TEST(only_a_later_start_helps_wkb, lesson, 3),
        PAGE_TEST(the_switch_sees_its_error, lesson, 4),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
