/* The manual's examples run: each ```osc block as a script, and each command in a ```sh block that
 * starts with `osclab`. A script whose first line is `# NAME.osc` is there for later examples. */
#include "support/runs.h"

#include "support/number.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

/* The next block of the language from *at on, to be freed, or NULL. "" is any language, and the
 * block then starts with the line that names it. */
static char *next_block(const char **at, const char *language) {
    for (const char *open; (open = strstr(*at, "\n```"));) {
        const char *close = strstr(open + 4, "\n```");
        assert_non_null(close);
        *at = close + 4;
        size_t length = strlen(language);
        if (length == 0 || (strncmp(open + 4, language, length) == 0 && open[4 + length] == '\n')) {
            return strndup(open + 4 + length, (size_t)(close - open) - 3 - length);
        }
    }
    return NULL;
}

static void expect_success(struct process process, const char *page, const char *example) {
    if (process.status != 0) {
        fail_msg("%s: exit status %d from\n%s\n%.600s", page, process.status, example, process.err);
    }
    process_free(&process);
}

static void run_script(const char *folder, const char *page, const char *script) {
    char name[64] = "example.osc";
    size_t length = strcspn(script, "\n");
    if (strncmp(script, "# ", 2) == 0 && length > 6 && length < sizeof name &&
        strncmp(script + length - 4, ".osc", 4) == 0) {
        osc_format(name, sizeof name, "%.*s", (int)length - 2, script + 2);
    }
    scratch_write(folder, name, script);
    expect_success(OSCLAB_IN(folder, "run", name, "--summary"), page, script);
}

/* Without a terminal the explorer cannot open, so what it would load is run instead. */
static void run_command(const char *folder, const char *page, const char *command) {
    struct process process = process_shell(folder, command);
    if (strstr(process.err, "needs a terminal")) {
        process_free(&process);
        osc_text line = {0};
        osc_text_printf(&line,
                        "explore() { for word do shift; [ \"$word\" = --ascii ] || "
                        "set -- \"$@\" \"$word\"; done; osclab run --summary \"${@:-airy}\"; }\n"
                        "explore%s",
                        command + strlen("osclab"));
        process = process_shell(folder, line.data);
        osc_text_free(&line);
    }
    expect_success(process, page, command);
}

static size_t run_commands(const char *folder, const char *page, char *block) {
    size_t count = 0;
    for (char *joint; (joint = strstr(block, "\\\n"));) {
        joint[0] = joint[1] = ' ';
    }
    char *state;
    for (char *line = strtok_r(block, "\n", &state); line; line = strtok_r(NULL, "\n", &state)) {
        if (strncmp(line, "osclab", 6) == 0 && (line[6] == ' ' || !line[6])) {
            run_command(folder, page, line);
            count++;
        }
    }
    return count;
}

static size_t run_page(const char *page) {
    char *text = scratch_read(NULL, page);
    char *folder = scratch_new();
    size_t count = 0;
    const char *at = text;
    for (char *block; (block = next_block(&at, "")); free(block)) {
        if (strncmp(block, "osc\n", 4) == 0) {
            run_script(folder, page, block + 4);
            count++;
        } else if (strncmp(block, "sh\n", 3) == 0) {
            count += run_commands(folder, page, block + 3);
        }
    }
    scratch_free(folder);
    free(text);
    return count;
}

static void every_example_runs(void **state) {
    (void)state;
    glob_t pages;
    assert_int_equal(glob("{README.md,docs/*.md}", GLOB_BRACE, NULL, &pages), 0);
    size_t count = 0;
    for (size_t i = 0; i < pages.gl_pathc; i++) {
        count += run_page(pages.gl_pathv[i]);
    }
    globfree(&pages);
    assert_true(count >= 10);
}

/* Saves the block of the studies' page that holds `part` as the file "recipe". */
static void save_recipe(const char *folder, const char *language, const char *part) {
    char *text = scratch_read(NULL, "docs/studies.md");
    const char *at = text;
    for (char *block; (block = next_block(&at, language)); free(block)) {
        if (strstr(block, part)) {
            scratch_write(folder, "recipe", block);
        }
    }
    free(text);
}

/* `columns` are those of the sweep that the recipe must give, and `command` prints the same. */
static void check_recipe(const char *folder, const char *command, const char *columns) {
    char line[256];
    osc_format(line, sizeof line,
               "osclab sweep bremer lambda 10 1000 --log --count 3 -m jm_spectral | cut -d, -f%s",
               columns);
    struct process sweep = process_shell(folder, line);
    struct process recipe = process_shell(folder, command);
    assert_contains(sweep.out, "jm_spectral,ok");
    assert_string_equal(recipe.out, sweep.out);
    process_free(&sweep);
    process_free(&recipe);
}

static void the_recipes_for_many_machines_match_a_sweep(void **state) {
    (void)state;
    char *folder = scratch_new();
    save_recipe(folder, "sh", "parallel");
    check_recipe(folder, "HOME=$PWD sh recipe; cut -d, -f1-8,10- sweep.csv", "1-8,10-");
    save_recipe(folder, "text", "#SBATCH");
    check_recipe(folder,
                 "for task in 1 2 3; do SLURM_ARRAY_TASK_ID=$task sh recipe; done\n"
                 "awk 'NR == 1 || FNR > 1' point_*.csv | cut -d, -f1-7,9-",
                 "2-8,10-");
    scratch_free(folder);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_example_runs),
        cmocka_unit_test(the_recipes_for_many_machines_match_a_sweep),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
