/* libosclab solves x' = A(t) x. It never prints, exits or handles a signal. */
#ifndef OSCLAB_OSCLAB_H
#define OSCLAB_OSCLAB_H

#define OSC_VERSION "1.0.0"

#include <osclab/error.h>
#include <osclab/problem.h>
#include <osclab/solver.h>

#endif
