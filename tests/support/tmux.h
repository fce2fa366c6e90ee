/* Driving the binary in a real terminal: a tmux server on a private socket, whose one pane runs an
 * interactive sh in a scratch folder that is also HOME. What goes wrong fails the test. */
#ifndef TESTS_SUPPORT_TMUX_H
#define TESTS_SUPPORT_TMUX_H

#include <stdbool.h>
#include <sys/types.h>

struct tmux {
    char *folder, *socket;
    char *screen; /* as last captured */
};

/* cmocka fixtures, whose state is a terminal of 80x24 at the shell's prompt. */
int tmux_setup(void **state);
int tmux_teardown(void **state);
#define TMUX_TEST(test) cmocka_unit_test_setup_teardown(test, tmux_setup, tmux_teardown)

/* Runs a tmux command, and returns what it printed, to be freed. */
char *tmux_command(struct tmux *tmux, const char *const *words);
#define TMUX(tmux, ...) tmux_command(tmux, (const char *const[]){__VA_ARGS__, NULL})

/* Presses keys by tmux's names: TMUX_KEYS(tmux, "Down", "C-c", "F2"). */
#define TMUX_KEYS(tmux, ...) free(TMUX(tmux, "send-keys", "--", __VA_ARGS__))

/* Types text, types it and Enter, or pastes it. */
void tmux_type(struct tmux *tmux, const char *text);
void tmux_line(struct tmux *tmux, const char *text);
void tmux_paste(struct tmux *tmux, const char *text);

void tmux_resize(struct tmux *tmux, int columns, int rows);

/* Runs a line of sh that starts `osclab`, and waits until that has the terminal. */
void tmux_launch(struct tmux *tmux, const char *line);

/* The process that was launched last. */
pid_t tmux_pid(struct tmux *tmux);

/* Waits for the shell, and checks the exit status and that the terminal is as it was. */
void tmux_expect_exit(struct tmux *tmux, int status);

/* The text on the screen, valid until the next capture. */
const char *tmux_screen(struct tmux *tmux);

/* These wait, for a minute at most, until the screen holds the text or no longer does. */
const char *tmux_wait(struct tmux *tmux, const char *text);
const char *tmux_wait_gone(struct tmux *tmux, const char *text);

/* The same for the whole of the last row, without blanks at its end. */
const char *tmux_wait_prompt(struct tmux *tmux, const char *row);

/* The same for the value of a tmux format, such as "#{cursor_x}". */
void tmux_wait_format(struct tmux *tmux, const char *format, const char *value);

#endif
