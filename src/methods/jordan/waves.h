/* The solution over one step of jm_spectral: a sum of waves, each a smooth shape times the
 * exponential of the integral of a smooth rate. */
#ifndef METHODS_JORDAN_WAVES_H
#define METHODS_JORDAN_WAVES_H

#include "methods/jordan/nodal.h"

typedef struct {
    osc_cvec rate[OSC_GROUPS];
    osc_cvec phase[OSC_GROUPS]; /* the integral of the rate, once dense output has needed it */
    osc_cvec *shape;            /* n components at each group of nodes */
    double *defect;             /* the error of each, besides what its tail shows */
    bool converged;             /* the defect is where an iteration chose to stop */
    double noise;               /* the relative error that rounding in A causes */
    bool spent;                 /* too small to matter, and dying: its error is ignored */
    double growth;              /* the real part of the phase at the end */
} osc_wave;

/* The step is judged at its start, middle and end, since a wave may grow or die within it. */
enum { OSC_AT_START, OSC_AT_MIDDLE, OSC_AT_END, OSC_CHECKPOINTS };

typedef struct {
    const osc_nodal *nodal;
    osc_wave *wave;
    size_t count;
    bool mirrored; /* each wave stands for its conjugate too */
    bool has_phases;
    double norm; /* z is this times the sum */

    /* For each component of the sum, filled by osc_waves_assess: the size that the waves give it
     * whatever their phases; its error beyond rounding; and apart from that the defects of
     * converged waves, which say nothing about how long a step may be. */
    double envelope[OSC_CHECKPOINTS][OSC_MAX_ORDER], error[OSC_CHECKPOINTS][OSC_MAX_ORDER];
    double residue[OSC_CHECKPOINTS][OSC_MAX_ORDER];
    double radians; /* turned by the fastest wave that lives to the end */
} osc_waves;

void osc_waves_claim(osc_waves *waves, const osc_nodal *nodal, osc_arena *arena);

/* Completes a first wave that is the whole solution, once it has its rate. Its shape turns at up to
 * `spread` radians per unit of u. */
void osc_waves_make_single(osc_waves *waves, double spread);

/* Finds the state y at the end, the envelopes and the errors. */
void osc_waves_assess(osc_waves *waves, osc_complex *y);

/* Sets the attempt's ratio and estimate. `flat` is from osc_nodal_roughness. Returns whether the
 * attempt fails through its residue alone. */
bool osc_waves_judge(osc_waves *waves, const osc_stepper *stepper, const double *flat,
                     osc_attempt *attempt);

/* The state at u. */
void osc_waves_at(osc_waves *waves, double u, osc_complex *x);

#endif
