/* Corrects a cluster's basis x until it obeys x' = a x - x d, so that whatever starts in it stays
 * in it, and evolves by the small matrix d alone. */
#ifndef METHODS_JORDAN_DECOUPLE_H
#define METHODS_JORDAN_DECOUPLE_H

#include "methods/jordan/demand.h"
#include "methods/jordan/frame.h"

typedef struct {
    osc_cvec *basis; /* n x m at each group of nodes */
    osc_cvec *block; /* m x m at each group */
    double *defect;  /* n x m: the size of the correction that was still due */
    bool converged;
    double noise; /* the rounding in the block */
} osc_cluster;

/* `work` has room for n x m at each group. The iteration stops at the target, or when it no longer
 * gains: it is an asymptotic series. */
void osc_decouple(osc_frame *frame, const osc_nodal *nodal, size_t index, const osc_demand *demand,
                  osc_cvec *work, osc_cluster *cluster);

#endif
