/* Running programs, scratch folders and reading CSV, for cmocka tests. Whatever goes wrong in
 * these helpers fails the test. */
#ifndef TESTS_SUPPORT_PROCESS_H
#define TESTS_SUPPORT_PROCESS_H

#include <stddef.h>

struct process {
    int status; /* the exit status, or 128 plus the signal */
    char *out, *err;
};

/* $OSCLAB, or else build/osclab, as an absolute path. */
const char *osclab_path(void);

/* Runs a program from PATH in `folder` (NULL: here), with `input` (NULL: nothing) on its standard
 * input. `words` ends with NULL. It is killed if it takes minutes. */
struct process process_run(const char *folder, const char *input, const char *const *words);

/* OSCLAB("run", "airy") runs the binary. OSCLAB_ON(text, "run", "-") feeds it a script. */
#define OSCLAB_IN(folder, ...)                                                                     \
    process_run(folder, NULL, (const char *const[]){osclab_path(), __VA_ARGS__, NULL})
#define OSCLAB_ON(input, ...)                                                                      \
    process_run(NULL, input, (const char *const[]){osclab_path(), __VA_ARGS__, NULL})
#define OSCLAB(...) OSCLAB_IN(NULL, __VA_ARGS__)

/* Runs a line of sh, in which `osclab` is the binary under test. */
struct process process_shell(const char *folder, const char *command);

void process_free(struct process *process);

/* These print what the process said when they fail. */
void assert_exit(const struct process *process, int status);
void assert_contains(const char *text, const char *part);

/* A new empty folder. scratch_free removes it with all that it holds. */
char *scratch_new(void);
void scratch_free(char *folder);

/* `name` is within `folder`, which may be NULL. The caller frees what is returned. */
char *scratch_path(const char *folder, const char *name);
char *scratch_read(const char *folder, const char *name);
void scratch_write(const char *folder, const char *name, const char *text);

/* CSV with a header. Rows count from 0, below it. Every row must be as wide as the header. */
struct csv {
    size_t rows, columns;
    char **cells; /* the header first */
    char *text;
};

struct csv csv_parse(const char *text);
void csv_free(struct csv *csv);

/* NULL if there is no such column. */
const char *csv_cell(const struct csv *csv, size_t row, const char *column);

/* NaN for an empty cell. */
double csv_value(const struct csv *csv, size_t row, const char *column);

/* The CSV that a process printed. It must have exited with 0, and is freed. */
struct csv csv_from(struct process process);

#endif
