/* The terminal is given back however the explorer ends, and followed however it changes. */
#include "support/process.h"
#include "support/tmux.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void launch_airy(struct tmux *tmux, const char *line) {
    tmux_launch(tmux, line);
    tmux_wait(tmux, "Airy equation");
    tmux_line(tmux, "goto end");
    tmux_wait(tmux, "done");
}

static void quit_and_control_d_restore_it(void **state) {
    struct tmux *tmux = *state;
    tmux_launch(tmux, "osclab airy");
    tmux_line(tmux, "quit");
    tmux_expect_exit(tmux, 0);
    tmux_launch(tmux, "osclab");
    TMUX_KEYS(tmux, "C-d");
    tmux_expect_exit(tmux, 0);
}

static void signals_restore_it(void **state) {
    static const int SIGNALS[] = {SIGTERM, SIGHUP, SIGQUIT, SIGABRT};
    struct tmux *tmux = *state;
    for (size_t i = 0; i < sizeof SIGNALS / sizeof *SIGNALS; i++) {
        tmux_launch(tmux, "ulimit -c 0; osclab airy");
        assert_int_equal(kill(tmux_pid(tmux), SIGNALS[i]), 0);
        tmux_expect_exit(tmux, 128 + SIGNALS[i]);
    }
}

static void control_z_gives_it_back_until_fg(void **state) {
    struct tmux *tmux = *state;
    launch_airy(tmux, "osclab airy");
    tmux_type(tmux, "rtol 1e-");
    TMUX_KEYS(tmux, "C-z");
    tmux_expect_exit(tmux, 128 + SIGTSTP);
    tmux_line(tmux, "fg");
    assert_contains(tmux_wait_prompt(tmux, "> rtol 1e-"), "Airy equation");
    tmux_line(tmux, "9");
    tmux_wait(tmux, "[ ] rtol 1e-9");
}

static void a_bad_source_is_refused_in_the_shell(void **state) {
    struct tmux *tmux = *state;
    tmux_line(tmux, "osclab no_such.osc");
    tmux_wait(tmux, "no_such.osc\n");
    tmux_expect_exit(tmux, 2);
    tmux_line(tmux, "TERM=dumb osclab airy");
    tmux_wait(tmux, "osclab run");
    tmux_expect_exit(tmux, 2);
}

/* A line of /proc/PID/FILE, or "" once the process has gone. */
static void read_status(pid_t pid, const char *name, char *line, int size) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/status", (int)pid);
    FILE *file = fopen(path, "r");
    bool found = false;
    while (file && !found && fgets(line, size, file)) {
        found = strncmp(line, name, strlen(name)) == 0;
    }
    if (file) {
        fclose(file);
    }
    if (!found) {
        *line = '\0';
    }
}

static void nap(void) {
    nanosleep(&(struct timespec){.tv_nsec = 300000000}, NULL);
}

/* With the signal ignored, only the descriptor tells of the hang-up. */
static void a_hang_up_ends_it(void **state) {
    struct tmux *tmux = *state;
    tmux_launch(tmux, "trap '' HUP; osclab airy; exit");
    pid_t pid = tmux_pid(tmux);
    free(TMUX(tmux, "kill-server"));
    char line[128] = "?";
    for (int tries = 0; *line && !strstr(line, "zombie"); tries++) {
        assert_true(tries < 200);
        nap();
        read_status(pid, "State:", line, sizeof line);
    }
}

static void a_paused_screen_sleeps(void **state) {
    struct tmux *tmux = *state;
    tmux_launch(tmux, "osclab airy");
    tmux_line(tmux, "goto 10");
    tmux_wait(tmux, "paused t=10 ");
    char before[128] = "", after[128] = "?", doing[128] = "";
    for (int tries = 0; strcmp(before, after) != 0 || !strstr(doing, "sleeping"); tries++) {
        assert_true(tries < 100);
        read_status(tmux_pid(tmux), "voluntary_ctxt_switches:", before, sizeof before);
        nap();
        read_status(tmux_pid(tmux), "voluntary_ctxt_switches:", after, sizeof after);
        read_status(tmux_pid(tmux), "State:", doing, sizeof doing);
    }
}

static void it_follows_a_resize_whatever_the_environment_says(void **state) {
    struct tmux *tmux = *state;
    launch_airy(tmux, "LINES=24 COLUMNS=80 osclab airy");
    tmux_resize(tmux, 160, 50);
    tmux_wait_format(tmux, "#{cursor_x},#{cursor_y}", "2,49");
    tmux_wait(tmux, "F4 tolerances");
    tmux_resize(tmux, 20, 6);
    tmux_wait(tmux, "Too small");
    tmux_resize(tmux, 80, 24);
    tmux_wait(tmux, "Airy equation");
    tmux_resize(tmux, 2, 1);
    tmux_line(tmux, "quit");
    tmux_wait_format(tmux, "#{alternate_on}", "0");
    tmux_resize(tmux, 80, 24);
    tmux_expect_exit(tmux, 0);
}

static bool is_ascii(const char *text) {
    while (*text > 0 && *text < 127) {
        text++;
    }
    return !*text;
}

static void it_falls_back_on_ascii(void **state) {
    struct tmux *tmux = *state;
    launch_airy(tmux, "osclab airy");
    assert_false(is_ascii(tmux->screen));
    tmux_line(tmux, "ascii; speed 2");
    assert_true(is_ascii(tmux_wait(tmux, "Speed 2")));
    tmux_line(tmux, "quit");
    tmux_expect_exit(tmux, 0);
    launch_airy(tmux, "LC_ALL=C osclab airy");
    assert_true(is_ascii(tmux->screen));
    tmux_line(tmux, "ascii off");
    tmux_wait(tmux, "needs a UTF-8 locale");
}

static bool has_colour(struct tmux *tmux) {
    char *screen = TMUX(tmux, "capture-pane", "-p", "-e");
    bool found = strstr(screen, "38;5;") != NULL;
    free(screen);
    return found;
}

static void it_honours_no_color(void **state) {
    struct tmux *tmux = *state;
    launch_airy(tmux, "osclab airy");
    assert_true(has_colour(tmux));
    tmux_line(tmux, "quit");
    tmux_expect_exit(tmux, 0);
    launch_airy(tmux, "NO_COLOR=1 osclab airy");
    assert_false(has_colour(tmux));
}

static void a_script_cannot_drive_it(void **state) {
    struct tmux *tmux = *state;
    scratch_write(tmux->folder, "odd.osc",
                  "title A\033]2;taken\007B\nnote C\033[?1049lD\nt from 0 to 1\nx' = x\n");
    tmux_launch(tmux, "osclab odd.osc");
    tmux_wait(tmux, "C?[?1049lD");
    tmux_wait_format(tmux, "#{alternate_on} #{==:#{pane_title},taken}", "1 0");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TMUX_TEST(quit_and_control_d_restore_it),
        TMUX_TEST(signals_restore_it),
        TMUX_TEST(control_z_gives_it_back_until_fg),
        TMUX_TEST(a_bad_source_is_refused_in_the_shell),
        TMUX_TEST(a_hang_up_ends_it),
        TMUX_TEST(a_paused_screen_sleeps),
        TMUX_TEST(it_follows_a_resize_whatever_the_environment_says),
        TMUX_TEST(it_falls_back_on_ascii),
        TMUX_TEST(it_honours_no_color),
        TMUX_TEST(a_script_cannot_drive_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
