/* Readline inside curses: editing, history, search, paste and completion. */
#include "support/process.h"
#include "support/tmux.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>
#include <string.h>

static struct tmux *launch(void **state) {
    struct tmux *tmux = *state;
    tmux_launch(tmux, "osclab burst");
    tmux_wait(tmux, "Burst equation");
    tmux_line(tmux, "goto end");
    tmux_wait(tmux, "done");
    return tmux;
}

static void editing_keys_work_and_others_leave_nothing(void **state) {
    struct tmux *tmux = launch(state);
    tmux_type(tmux, "xrtol 1e-");
    TMUX_KEYS(tmux, "Home", "DC", "F9", "F12", "IC", "C-l", "End", "8", "Left", "BSpace", "-");
    assert_contains(tmux_wait_prompt(tmux, "> rtol 1e-8"), "Burst equation");
    TMUX_KEYS(tmux, "C-e", "C-w", "C-a", "C-k", "y");
    tmux_wait_prompt(tmux, "> y");
}

static void the_cursor_counts_columns_and_a_long_line_scrolls(void **state) {
    struct tmux *tmux = launch(state);
    tmux_type(tmux, "ωλ = 2");
    tmux_wait_prompt(tmux, "> ωλ = 2");
    tmux_wait_format(tmux, "#{cursor_x}", "8");
    for (int i = 0; i < 10; i++) {
        tmux_type(tmux, " + 1 + 2 + 3 + 4");
    }
    tmux_type(tmux, " + 777");
    assert_null(strstr(tmux_wait(tmux, "+ 777\n"), "ωλ"));
    TMUX_KEYS(tmux, "Home");
    tmux_wait(tmux, "> ωλ = 2 + 1");
    TMUX_KEYS(tmux, "Enter");
    tmux_wait(tmux, "879");
}

static void history_is_kept_between_runs_and_searched(void **state) {
    struct tmux *tmux = launch(state);
    tmux_line(tmux, "ω = 17");
    tmux_line(tmux, "n = 12");
    tmux_line(tmux, "quit");
    tmux_expect_exit(tmux, 0);
    tmux_launch(tmux, "osclab burst");
    TMUX_KEYS(tmux, "Up", "Up");
    tmux_wait_prompt(tmux, "> n = 12");
    TMUX_KEYS(tmux, "C-c", "C-r");
    tmux_type(tmux, "ω");
    tmux_wait(tmux, "search)`ω': ω = 17");
    TMUX_KEYS(tmux, "Right", "End", "0");
    tmux_wait_prompt(tmux, "> ω = 170");
}

static void control_c_ends_a_search(void **state) {
    struct tmux *tmux = launch(state);
    tmux_line(tmux, "n = 12");
    tmux_line(tmux, "n = 14");
    tmux_wait(tmux, "n=14");
    TMUX_KEYS(tmux, "C-r", "1", "2");
    tmux_wait(tmux, "': n = 12");
    TMUX_KEYS(tmux, "C-c", "Enter");
    tmux_line(tmux, "speed 2");
    assert_contains(tmux_wait(tmux, "Speed 2"), "n=14");
}

static void a_paste_runs_its_lines_and_presses_no_hot_key(void **state) {
    struct tmux *tmux = launch(state);
    tmux_paste(tmux, "new\ntitle Pasted\n  t from 0 to 2\n-x'' = \\\n w*x # no w yet\nw = 4\n"
                     "init x = 1\ncursor 1\nrtol 1e");
    tmux_wait_prompt(tmux, "> rtol 1e");
    assert_contains(tmux_wait(tmux, "x = -0.416146"), "Pasted"); /* cos(2) */
}

static void expect_completion(struct tmux *tmux, const char *typed, const char *row) {
    TMUX_KEYS(tmux, "C-u");
    tmux_type(tmux, typed);
    TMUX_KEYS(tmux, "Tab");
    tmux_wait_prompt(tmux, row);
}

static void tab_completes(void **state) {
    struct tmux *tmux = launch(state);
    struct process made = process_shell(tmux->folder, "mkdir 'my runs' && : >'my runs/first.osc'");
    process_free(&made);
    tmux_line(tmux, "damping = 2");
    tmux_wait(tmux, "damping");
    expect_completion(tmux, "resta", "> restart");
    expect_completion(tmux, "conver", "> converge");
    expect_completion(tmux, "method rkf", "> method rkf45");
    expect_completion(tmux, "pause; set maxs", "> pause; set maxsteps");
    expect_completion(tmux, "n = 2*damp", "> n = 2*damping");
    expect_completion(tmux, "zoom ou", "> zoom out");
    expect_completion(tmux, "help tolsc", "> help tolscale");
    expect_completion(tmux, "load mathi", "> load mathieu");
    expect_completion(tmux, "load my", "> load my runs/");
    expect_completion(tmux, "save ~/my runs/f", "> save ~/my runs/first.osc");
    expect_completion(tmux, "w = table(\"my runs/f", "> w = table(\"my runs/first.osc\"");
    expect_completion(tmux, "method mag", "> method magnus");
    tmux_wait(tmux, "magnus1  magnus2  magnus4  magnus6");
}

static void vi_mode_works(void **state) {
    struct tmux *tmux = *state;
    scratch_write(tmux->folder, ".inputrc", "set editing-mode vi\nset show-mode-in-prompt on\n");
    launch(state);
    tmux_type(tmux, "xn = 12");
    TMUX_KEYS(tmux, "Escape", "0", "x", "A", "4");
    tmux_wait_prompt(tmux, "> n = 124");
    TMUX_KEYS(tmux, "Enter");
    tmux_wait(tmux, "n=124");
    TMUX_KEYS(tmux, "Up");
    tmux_wait_prompt(tmux, "> n = 124");
    TMUX_KEYS(tmux, "C-c");
    tmux_line(tmux, "quit");
    tmux_expect_exit(tmux, 0);
}

/* Each of these crashes or hangs a program that hands it to readline 8.2 as it comes. */
static void awkward_key_sequences_are_survived(void **state) {
    static const char *const SEQUENCES[] = {"\022\030 ",
                                            "n\033[Au\033[A\017\027\022u",
                                            "n\033-/\177\033.\033[B\033-",
                                            "n\033pcc\033[A\033yx.fy",
                                            "n\033y1",
                                            "\033[A\001\033[A\033[B\t\0333\033[D\r"};
    struct tmux *tmux = *state;
    for (int vi = 0; vi < 2; vi++) {
        scratch_write(tmux->folder, ".inputrc", vi ? "set editing-mode vi\n" : "");
        launch(state);
        for (size_t i = 0; i < sizeof SEQUENCES / sizeof *SEQUENCES; i++) {
            tmux_type(tmux, SEQUENCES[i]);
            tmux_type(tmux, "\003alive");
            tmux_wait_prompt(tmux, "> alive");
            TMUX_KEYS(tmux, "C-c");
            tmux_wait_prompt(tmux, ">");
        }
        tmux_line(tmux, "quit");
        tmux_expect_exit(tmux, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TMUX_TEST(editing_keys_work_and_others_leave_nothing),
        TMUX_TEST(the_cursor_counts_columns_and_a_long_line_scrolls),
        TMUX_TEST(history_is_kept_between_runs_and_searched),
        TMUX_TEST(control_c_ends_a_search),
        TMUX_TEST(a_paste_runs_its_lines_and_presses_no_hot_key),
        TMUX_TEST(tab_completes),
        TMUX_TEST(vi_mode_works),
        TMUX_TEST(awkward_key_sequences_are_survived),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
