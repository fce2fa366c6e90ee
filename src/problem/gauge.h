/* Measures of A(t) that explain why a method does well or badly. */
#ifndef PROBLEM_GAUGE_H
#define PROBLEM_GAUGE_H

#include "problem/problem.h"

/* Belongs to one thread. The forcing term is left out of every measure. */
typedef struct osc_gauge osc_gauge;

osc_gauge *osc_gauge_new(const osc_problem *problem);
void osc_gauge_free(osc_gauge *gauge);

/* The 2-norm of A(t). Each measure is NaN where A is not finite. */
double osc_gauge_norm(osc_gauge *gauge, double t);

/* Fills problem->size eigenvalues of A(t), in no particular order. False where A is not finite. */
bool osc_gauge_eigenvalues(osc_gauge *gauge, double t, osc_complex *values);

/* The largest imaginary part of an eigenvalue, in size: radians per unit of t. */
double osc_gauge_frequency(osc_gauge *gauge, double t);

/* |omega'/omega^2| for a second-order equation, with omega shifted by the damping; else NaN. */
double osc_gauge_wkb(osc_gauge *gauge, double t);

#endif
