/* How libosclab reports a failure: a status, and a record that the caller owns. */
#ifndef OSCLAB_ERROR_H
#define OSCLAB_ERROR_H

#ifdef __cplusplus
#define OSC_API extern "C" __attribute__((visibility("default")))
#else
#define OSC_API __attribute__((visibility("default")))
#endif

/* Later releases may add values at the end. */
typedef enum {
    OSC_OK,
    OSC_INVALID,       /* bad text, a bad argument or a bad setting */
    OSC_MEMORY,        /* an allocation failed */
    OSC_IO,            /* a file could not be read or written */
    OSC_INAPPLICABLE,  /* the method cannot solve this kind of problem */
    OSC_INTERRUPTED,   /* the caller, or its callback, asked to stop */
    OSC_MAXSTEPS,      /* the setting maxsteps was reached */
    OSC_OVERFLOW,      /* the solution left the range of a double */
    OSC_SINGULAR,      /* A(t) has a pole, or is not a number */
    OSC_TURNING_POINT, /* the method needs distinct eigenvalues, and two of them meet */
    OSC_STALLED        /* the step became too short to change t */
} osc_status;

/* Every function that takes an osc_error fills it on failure only, and accepts NULL. */
typedef struct {
    osc_status status;
    double t;          /* where an integration stopped, or NaN */
    int line;          /* of the text at fault, from 1; 0 if there is none */
    int column;        /* in characters, from 1; 0 if there is none */
    char file[256];    /* may be empty */
    char excerpt[256]; /* the line at fault, or the part of it around the column */
    int caret;         /* the fault's offset into excerpt, in bytes */
    char message[512]; /* the cause */
    char hint[256];    /* a next move; may be empty */
} osc_error;

/* One lower-case word, such as "ok" or "maxsteps". */
OSC_API const char *osc_status_name(osc_status status);

#endif
