/* Steps over which nothing oscillates fast. They need no eigenvalues: Picard iteration solves the
 * whole system as one wave. */
#ifndef METHODS_JORDAN_SLOW_H
#define METHODS_JORDAN_SLOW_H

#include "methods/jordan/collocate.h"
#include "methods/jordan/demand.h"
#include "methods/jordan/pace.h"

/* The most rows with a fast decay on the diagonal that such a step takes. */
enum { OSC_MOST_STIFF = 4 };

typedef struct {
    osc_implicit_rows rows;
    osc_nodal_map *maps; /* for a row without decay, then for each stiff one */
    bool has_plain_map;
} osc_slow;

void osc_slow_claim(osc_slow *slow, osc_arena *arena);

/* Fills the waves and returns true, if the step is of that kind. */
bool osc_slow_wave(osc_slow *slow, osc_waves *waves, const osc_demand *demand,
                   osc_outlook *outlook);

#endif
