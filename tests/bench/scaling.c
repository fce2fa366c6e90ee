/* How the cost of jm_spectral grows with the frequency, the digits and the unknowns. */
#include "bench.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { COLUMNS = 7 };

static void print_head(const char *title, const char *format, const double *values, size_t count) {
    printf("| %s |", title);
    for (size_t k = 0; k < count; k++) {
        printf(" %s%.0f |", format, values[k]);
    }
    printf("\n|---|");
    for (size_t k = 0; k < count; k++) {
        printf("---|");
    }
    puts("");
}

static void print_cell(const char *name, const char *statements, double rtol) {
    const struct tolerances tolerances = {rtol, rtol};
    const struct run once = script_run(name, statements, "jm_spectral", tolerances, 1);
    const struct run run = script_run(name, statements, "jm_spectral", tolerances,
                                      (int)fmin(0.2 / once.seconds + 2, 2000));
    printf(" %s (%.0f) |", run.finished ? duration(run.seconds) : "failed", run.steps);
}

static void by_frequency(void) {
    static const char *const problems[][2] = {{"bremer", "lambda"}, {"photon_cdm", "k"}};
    const double powers[COLUMNS] = {1, 2, 3, 4, 5, 6, 7};
    print_head("Frequency, at tolerance 1e-8", "1e", powers, COLUMNS);
    for (size_t p = 0; p < 2; p++) {
        printf("| %s, %s |", problems[p][0], problems[p][1]);
        for (size_t k = 0; k < COLUMNS; k++) {
            char statement[64];
            snprintf(statement, sizeof statement, "%s = 1e%.0f", problems[p][1], powers[k]);
            print_cell(problems[p][0], statement, 1e-8);
        }
        puts("");
    }
    puts("");
}

static void by_digits(void) {
    static const char *const problems[][2] = {
        {"bremer", "lambda = 1000"}, {"photon_cdm", "k = 2000"}, {"boltzmann14", "k = 10"}};
    const double digits[] = {4, 6, 8, 10, 12};
    print_head("Tolerance", "1e-", digits, 5);
    for (size_t p = 0; p < 3; p++) {
        printf("| %s, %s |", problems[p][0], problems[p][1]);
        for (size_t k = 0; k < 5; k++) {
            print_cell(problems[p][0], problems[p][1], pow(10, -digits[k]));
        }
        puts("");
    }
    puts("");
}

/* A chain of masses between two walls, on springs that stiffen at different rates. */
static void write_chain(FILE *file, int masses, double frequency) {
    fprintf(file, "t from 0 to 1\nx0 = 0\nx%d = 0\ninit x1 = 1\n", masses + 1);
    for (int j = 0; j <= masses; j++) {
        fprintf(file, "k%d = %g^2*(1 + t + %g*sin(t + %d))\n", j, frequency, 0.2 / masses, j);
    }
    for (int j = 1; j <= masses; j++) {
        fprintf(file, "x%d'' = k%d*(x%d - x%d) - k%d*(x%d - x%d)\n", j, j, j + 1, j, j - 1, j,
                j - 1);
    }
}

static void by_unknowns(void) {
    const double unknowns[] = {2, 4, 8, 16, 32, 64};
    print_head("Unknowns, at tolerance 1e-8", "", unknowns, 6);
    for (int power = 1; power <= 5; power += 2) {
        printf("| chain of springs, frequency 1e%d |", power);
        for (size_t k = 0; k < 6; k++) {
            char path[] = "/tmp/osclab-bench-XXXXXX";
            const int descriptor = mkstemp(path);
            FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
            if (!file) {
                perror(path);
                exit(1);
            }
            write_chain(file, (int)unknowns[k] / 2, pow(10, power));
            fclose(file);
            print_cell(path, "", 1e-8);
            unlink(path);
        }
        puts("");
    }
    puts("");
}

void report_scaling(void) {
    by_frequency();
    by_digits();
    by_unknowns();
}
