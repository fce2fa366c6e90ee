/* Stretches of the range that must be sampled densely. */
#ifndef PROBLEM_ZONES_H
#define PROBLEM_ZONES_H

#include "problem/problem.h"

/* It hides detail from samples more than `spacing` apart. */
typedef struct {
    double low, high, spacing;
} osc_zone;

/* Start from {0}, and free `items` with free(). */
typedef struct {
    osc_zone *items;
    size_t count, capacity;
    bool out_of_memory;
} osc_zones;

void osc_zones_add(osc_zones *zones, double low, double high, double spacing);

/* Adds zones around each of the problem's landmarks, coarser with distance. */
void osc_zones_add_landmarks(osc_zones *zones, const osc_problem *problem);

/* Leaves them ascending and without overlap, with the finest spacing at each place. */
void osc_zones_flatten(osc_zones *zones);

#endif
