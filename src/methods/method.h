/* What a method gives the step controller, and what it may use in return. */
#ifndef METHODS_METHOD_H
#define METHODS_METHOD_H

#include "methods/catalog.h"
#include "methods/field.h"
#include "methods/settings.h"

typedef struct {
    osc_field field;
    osc_settings settings;
    size_t n;  /* components, the hidden one of a forcing term included */
    bool real; /* A and the state are real */
    void *work;
    double *memory; /* four notes from step to step, saved with the solver's progress */
    /* With OSC_TURNING_POINT: where it is, and what happens there. */
    double trouble_at;
    const char *trouble;
} osc_stepper;

enum { OSC_KIND_SIZE = 24 };

/* One try at a step, with an estimate of its error. */
typedef struct {
    double from, to;
    const osc_complex *x;
    osc_complex *y;
    unsigned rejected; /* tries at this step so far */
    bool insist;       /* the step will be kept whatever its error, so y must be computed */

    double ratio;    /* error over tolerance; NaN if y is not finite */
    double estimate; /* error over the norm of y */
    double next;     /* the length to try next, or 0 to leave that to the controller */
    bool declined;   /* seen to be too long before any real work; not counted as rejected */
    double phase;
    unsigned clusters;
    char kind[OSC_KIND_SIZE];
} osc_attempt;

/* The functions return OSC_OK, OSC_INTERRUPTED, OSC_TURNING_POINT or OSC_INAPPLICABLE. Any other
 * failure shows as a result that is not finite. */
typedef osc_status osc_propagator(osc_stepper *stepper, double from, double to,
                                  const osc_complex *x, osc_complex *y);

typedef struct {
    osc_method_info info;
    int nu;               /* the exponent in the step controller */
    unsigned derivatives; /* of A, that it needs */
    double gap;           /* the widest gap between its samples over the step; 0 if it adapts */
    bool creeps;          /* its steps shrink without end towards a turning point */
    bool starts_long;     /* its first try is the whole range */
    void *(*work_new)(const osc_stepper *stepper, osc_arena *arena); /* may be NULL */
    osc_propagator *propagate; /* may be NULL if both of the following are given */
    /* NULL: one step is compared with two half steps. */
    osc_status (*attempt)(osc_stepper *stepper, osc_attempt *attempt);
    /* The state at t within the last attempt, which began with x at `from`. NULL: propagate. */
    osc_propagator *dense;
} osc_method;

const osc_method *osc_method_of(size_t index);

extern const osc_method osc_euler, osc_rkf45, osc_magnus1, osc_magnus2, osc_magnus4, osc_magnus6,
    osc_rkwkb, osc_rkwkb_switch, osc_jm_diag, osc_jm, osc_jm_spectral;

/* The error allowed in a component of that size. It is never below the rounding of the size. */
OSC_INLINE double osc_tolerance(const osc_settings *settings, double size) {
    return osc_max(settings->tolscale * (settings->atol + settings->rtol * size),
                   2 * DBL_EPSILON * size + DBL_MIN);
}

/* Sets the attempt's ratio and estimate from the error of each component of y. */
void osc_judge(const osc_stepper *stepper, const osc_complex *error, osc_attempt *attempt);

/* Marks a result as not finite. */
osc_status osc_no_result(const osc_stepper *stepper, osc_complex *y);

#endif
