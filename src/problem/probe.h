/* The varying entries of A, mixed into a few real signals. A scan then costs little more than
 * evaluating A, and little memory, however large A is. */
#ifndef PROBLEM_PROBE_H
#define PROBLEM_PROBE_H

#include "problem/problem.h"

enum { OSC_MAX_SIGNALS = 8 };

typedef struct osc_probe osc_probe;

/* NULL when memory runs out. `cancel` may be NULL. */
osc_probe *osc_probe_new(const osc_problem *problem, const atomic_bool *cancel);
void osc_probe_free(osc_probe *probe);

/* 0 if A is constant. */
size_t osc_probe_signals(const osc_probe *probe);

/* Signal s at point j of `count` even points from low to high goes to out[s * count + j].
 * False if interrupted. */
bool osc_probe_read(osc_probe *probe, double low, double high, size_t count, double *out);

/* Zooms in on a spike of one signal near t, seen with the given spacing within [low, high].
 * Returns where the pole is, or NaN if the spike is finite or integrable. */
double osc_probe_find_pole(osc_probe *probe, size_t signal, double t, double spacing, double low,
                           double high);

#endif
