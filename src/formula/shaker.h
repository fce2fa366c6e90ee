/* Estimates rounding errors by evaluating formulas again with each result nudged at random by an
 * ulp or two. Unlike a bound, this sees when two errors are one and the same, and cancel. */
#ifndef FORMULA_SHAKER_H
#define FORMULA_SHAKER_H

#include "formula/graph.h"

/* Belongs to one thread. The graph's tables must stay alive. */
typedef struct osc_shaker osc_shaker;

/* NULL when memory runs out, or the graph has failed. */
osc_shaker *osc_shaker_new(osc_graph *graph, const osc_refs *roots);
void osc_shaker_free(osc_shaker *shaker);

typedef struct {
    double value;
    double noise; /* the furthest that any shake moved it */
} osc_shaken;

/* One result for each root, valid until the next call. The same call gives the same results. */
const osc_shaken *osc_shaker_run(osc_shaker *shaker, double t, unsigned shakes);

#endif
