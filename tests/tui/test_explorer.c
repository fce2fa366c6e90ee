/* The explorer as a user meets it, in a real terminal. */
#include "support/process.h"
#include "support/tmux.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char SPRING[] = "title Spring\nw = 3\nt from 0 to 10\nx'' = -w^2*x\ninit x = 1\n"
                             "method rkf45\nrtol 1e-4\n";

static struct tmux *launch_spring(void **state) {
    struct tmux *tmux = *state;
    scratch_write(tmux->folder, "spring.osc", SPRING);
    tmux_launch(tmux, "osclab spring.osc");
    tmux_wait(tmux, "Spring");
    return tmux;
}

static void the_pickers_lead_to_a_run(void **state) {
    struct tmux *tmux = *state;
    tmux_launch(tmux, "osclab");
    tmux_wait(tmux, "Pick an equation");
    tmux_line(tmux, "mathi");
    tmux_wait(tmux, "Pick the methods");
    tmux_line(tmux, "magnus6");
    tmux_wait(tmux, "Pick the tolerances");
    TMUX_KEYS(tmux, "Down", "Enter");
    assert_contains(tmux_wait_prompt(tmux, "> rtol"), "paused t=0 ");
    tmux_line(tmux, "1e-5");
    assert_null(strstr(tmux_wait(tmux, "rtol = 1e-5"), "from t"));
    assert_contains(tmux_wait(tmux, "done"), "Mathieu equation");
    assert_contains(tmux->screen, "magnus6");
    assert_contains(tmux->screen, "[ ] rtol 1e-5");

    TMUX_KEYS(tmux, "F3");
    tmux_wait(tmux, "[x] magnus6");
    tmux_type(tmux, "rkf ");
    tmux_wait(tmux, "[x] rkf45");
    TMUX_KEYS(tmux, "Enter", "F4");
    tmux_wait(tmux, "Pick the tolerances");
    TMUX_KEYS(tmux, "Left", "Left", "Right", "Escape");
    assert_contains(tmux_wait(tmux, "[ ] rtol 1e-6"), "rkf45");
    assert_contains(tmux->screen, "magnus6");
}

static void keys_step_forward_and_back(void **state) {
    struct tmux *tmux = launch_spring(state);
    tmux_line(tmux, "restart; set steps 20");
    tmux_wait(tmux, "steps = 20");
    TMUX_KEYS(tmux, ".", ".", ".");
    tmux_wait(tmux, "paused t=1.5 ");
    tmux_wait(tmux, " 3 steps");
    TMUX_KEYS(tmux, ",");
    tmux_wait(tmux, "paused t=1 ");
    tmux_line(tmux, "step 10");
    tmux_wait(tmux, "paused t=6 ");
    TMUX_KEYS(tmux, "Space");
    tmux_wait(tmux, "done t=10\n");
    tmux_wait(tmux, " 20 steps");
}

/* The change is made while playing, at a time that nobody chose. */
static void a_mid_run_change_replays_as_it_was_shown(void **state) {
    struct tmux *tmux = launch_spring(state);
    tmux_line(tmux, "speed 0.004; goto 4; play");
    tmux_wait(tmux, "playing t=4.0");
    tmux_wait_gone(tmux, "t=4.00");
    tmux_line(tmux, "rtol 1e-9; w = 4; goto end; save saved.osc");
    tmux_wait(tmux, "Saved saved.osc");
    char *script = scratch_read(tmux->folder, "saved.osc");
    assert_contains(script, "\nat 4.");
    double mark = strtod(strstr(script, "\nat 4.") + 4, NULL);
    free(script);

    struct csv steps = csv_from(OSCLAB_IN(tmux->folder, "run", "saved.osc"));
    size_t row = 0;
    while (csv_value(&steps, row, "t") != mark) {
        row++;
    }
    assert_true(csv_value(&steps, row + 5, "h") < 0.3 * csv_value(&steps, row - 1, "h"));
    csv_free(&steps);

    struct csv summary = csv_from(OSCLAB_IN(tmux->folder, "run", "saved.osc", "--summary"));
    char text[64];
    snprintf(text, sizeof text, " %s steps", csv_cell(&summary, 0, "steps"));
    tmux_wait(tmux, text);
    tmux_line(tmux, "cursor end");
    snprintf(text, sizeof text, " %.8g ", csv_value(&summary, 0, "x"));
    tmux_wait(tmux, text);
    csv_free(&summary);
}

static void control_c_interrupts_an_endless_run(void **state) {
    struct tmux *tmux = launch_spring(state);
    tmux_line(tmux, "goto end; set maxsteps 1e12; w = 1e9");
    tmux_wait(tmux, "working");
    tmux_type(tmux, "still listening");
    tmux_wait_prompt(tmux, "> still listening");
    TMUX_KEYS(tmux, "C-c");
    tmux_wait(tmux, "stopped");
    tmux_line(tmux, "export never.svg");
    tmux_wait(tmux, "Ctrl-C interrupts");
    TMUX_KEYS(tmux, "C-c");
    tmux_wait(tmux, "Nothing has changed");
    tmux_line(tmux, "goto end; method jm_spectral");
    tmux_wait(tmux, "done");
    tmux_line(tmux, "quit");
    tmux_expect_exit(tmux, 0);
}

static void control_c_interrupts_a_heavy_line(void **state) {
    struct tmux *tmux = launch_spring(state);
    char *line = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&line, &size);
    fputs("f0 = t\n", stream);
    for (int i = 1; i <= 9000; i++) {
        fprintf(stream, "f%d = f%d + besselj(%d.5, %d + t)\n", i, i - 1, i % 40, i);
    }
    fputs("x'' = -f9000*x\n", stream);
    fclose(stream);
    tmux_paste(tmux, line);
    free(line);
    tmux_wait(tmux, "Ctrl-C interrupts");
    TMUX_KEYS(tmux, "C-c");
    assert_contains(tmux_wait(tmux, "Nothing has changed"), "x'' = -w^2*x");
}

static void a_lesson_is_paged_with_the_prompt_live(void **state) {
    struct tmux *tmux = *state;
    scratch_write(tmux->folder, "lesson.osc",
                  "page Slow\nw = 1\nt from 0 to 1\nx' = w*x\ninit x = 1\nnote Look here.\n"
                  "page Fast\nw = 2\nnote Now there.\n");
    tmux_launch(tmux, "osclab lesson.osc");
    assert_contains(tmux_wait(tmux, "page 1 of 2"), "Look here.");
    tmux_line(tmux, "w = 7");
    tmux_wait(tmux, "w=7");
    TMUX_KEYS(tmux, "Enter");
    assert_contains(tmux_wait(tmux, "Now there."), "w=2");
    TMUX_KEYS(tmux, "NPage");
    tmux_wait(tmux, "last page");
    TMUX_KEYS(tmux, "PPage");
    assert_contains(tmux_wait(tmux, "page 1 of 2"), "w=7");
}

static void help_scrolls_and_closes(void **state) {
    struct tmux *tmux = launch_spring(state);
    TMUX_KEYS(tmux, "?");
    tmux_wait(tmux, "play or pause");
    TMUX_KEYS(tmux, "End");
    tmux_wait(tmux, "besselj");
    TMUX_KEYS(tmux, "Escape");
    tmux_wait(tmux, "rejected");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TMUX_TEST(the_pickers_lead_to_a_run),
        TMUX_TEST(keys_step_forward_and_back),
        TMUX_TEST(a_mid_run_change_replays_as_it_was_shown),
        TMUX_TEST(control_c_interrupts_an_endless_run),
        TMUX_TEST(control_c_interrupts_a_heavy_line),
        TMUX_TEST(a_lesson_is_paged_with_the_prompt_live),
        TMUX_TEST(help_scrolls_and_closes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
