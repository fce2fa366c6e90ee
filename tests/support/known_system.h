/* Random systems whose solution is known: x = Q(t) exp(integral of D) c, so that
 * A = (Q' + Q D) Q^-1. Q is smooth and far from singular, and D is diagonal or in Jordan form. */
#ifndef TESTS_SUPPORT_KNOWN_SYSTEM_H
#define TESTS_SUPPORT_KNOWN_SYSTEM_H

#include <osclab/problem.h>

#include <stdint.h>

typedef struct known_system known_system;

/* The seed decides the rest: real or complex, forwards or backwards, and which modes cross, decay
 * or form Jordan blocks. The range has length 1. */
known_system *known_system_new(uint64_t seed, size_t n, double frequency);
void known_system_free(known_system *system);

const osc_problem *known_system_problem(const known_system *system);
void known_system_solution(const known_system *system, double t, osc_complex *x);

/* The relative error that rounding A to doubles can cause by itself. */
double known_system_floor(const known_system *system);

#endif
