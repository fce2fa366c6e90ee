#include "support/process.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>
#include <ftw.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 240 };

/* cmocka's failures jump away, but are not declared to. */
static void *need(void *pointer, const char *what) {
    if (!pointer) {
        fail_msg("cannot get %s", what);
        abort();
    }
    return pointer;
}

const char *osclab_path(void) {
    static char path[PATH_MAX];
    const char *given = getenv("OSCLAB");
    return path[0] ? path : need(realpath(given ? given : "build/osclab", path), "the binary");
}

static char *read_and_close(FILE *file) {
    assert_int_equal(fseek(file, 0, SEEK_END), 0);
    size_t size = (size_t)ftell(file);
    rewind(file);
    char *text = need(calloc(size + 1, 1), "memory");
    assert_int_equal(fread(text, 1, size, file), size);
    fclose(file);
    return text;
}

struct process process_run(const char *folder, const char *input, const char *const *words) {
    FILE *files[3];
    for (int i = 0; i < 3; i++) {
        files[i] = need(tmpfile(), "a temporary file");
    }
    fputs(input ? input : "", files[0]);
    rewind(files[0]);
    pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        for (int i = 0; i < 3; i++) {
            dup2(fileno(files[i]), i);
        }
        signal(SIGINT, SIG_DFL);
        alarm(PATIENCE_SECONDS);
        if (!folder || chdir(folder) == 0) {
            execvp(words[0], (char *const *)words);
        }
        _exit(127);
    }
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    fclose(files[0]);
    return (struct process){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                            read_and_close(files[1]), read_and_close(files[2])};
}

struct process process_shell(const char *folder, const char *command) {
    const char *script = "PATH=${0%/*}:$PATH; eval \"$1\"";
    const char *const words[] = {"sh", "-c", script, osclab_path(), command, NULL};
    return process_run(folder, NULL, words);
}

void process_free(struct process *process) {
    free(process->out);
    free(process->err);
}

void assert_exit(const struct process *process, int status) {
    if (process->status != status) {
        fail_msg("exit status %d, not %d:\n%.800s", process->status, status, process->err);
    }
}

void assert_contains(const char *text, const char *part) {
    if (!text || !strstr(text, part)) {
        fail_msg("no \"%s\" in:\n%.800s", part, text ? text : "(nothing)");
    }
}

char *scratch_new(void) {
    const char *base = getenv("TMPDIR");
    return need(mkdtemp(scratch_path(base ? base : "/tmp", "osclab-test-XXXXXX")), "a folder");
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

void scratch_free(char *folder) {
    assert_int_equal(nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS), 0);
    free(folder);
}

char *scratch_path(const char *folder, const char *name) {
    char *path = NULL;
    assert_true(asprintf(&path, "%s%s%s", folder ? folder : "", folder ? "/" : "", name) >= 0);
    return path;
}

static FILE *open_in(const char *folder, const char *name, const char *mode) {
    char *path = scratch_path(folder, name);
    FILE *file = fopen(path, mode);
    free(path);
    return need(file, name);
}

char *scratch_read(const char *folder, const char *name) {
    return read_and_close(open_in(folder, name, "rb"));
}

void scratch_write(const char *folder, const char *name, const char *text) {
    FILE *file = open_in(folder, name, "wb");
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

/* Unquotes the cell at *cursor in place, moves past it, and returns the byte that ended it. */
static char cut_cell(char **cursor) {
    char *from = *cursor;
    char *to = from;
    bool quoted = false;
    for (; *from && (quoted || (*from != ',' && *from != '\n')); from++) {
        if (*from == '"' && !(quoted && from[1] == '"')) {
            quoted = !quoted;
        } else {
            from += *from == '"';
            *to++ = *from;
        }
    }
    char end = *from;
    *to = '\0';
    *cursor = from + (end != '\0');
    return end;
}

struct csv csv_parse(const char *text) {
    size_t most = 1;
    for (const char *c = text; *c; c++) {
        most += *c == ',' || *c == '\n';
    }
    struct csv csv = {.cells = need(calloc(most, sizeof(char *)), "memory"),
                      .text = need(strdup(text), "memory")};
    size_t count = 0;
    for (char *cursor = csv.text; *cursor;) {
        size_t first = count;
        do {
            csv.cells[count++] = cursor;
        } while (cut_cell(&cursor) == ',');
        if (first == 0) {
            csv.columns = count;
        } else {
            assert_int_equal(count - first, csv.columns);
            csv.rows++;
        }
    }
    return csv;
}

void csv_free(struct csv *csv) {
    free(csv->cells);
    free(csv->text);
}

const char *csv_cell(const struct csv *csv, size_t row, const char *column) {
    assert_true(row < csv->rows);
    for (size_t i = 0; i < csv->columns; i++) {
        if (strcmp(csv->cells[i], column) == 0) {
            return csv->cells[(row + 1) * csv->columns + i];
        }
    }
    return NULL;
}

double csv_value(const struct csv *csv, size_t row, const char *column) {
    const char *cell = need((void *)csv_cell(csv, row, column), column);
    char *end = NULL;
    double value = strtod(cell, &end);
    assert_string_equal(end, "");
    return *cell ? value : NAN;
}

struct csv csv_from(struct process process) {
    assert_exit(&process, 0);
    struct csv csv = csv_parse(process.out);
    process_free(&process);
    return csv;
}
