/* One step of jm_spectral in general: sort the modes into clusters, decouple the clusters, and
 * solve each as one wave. */
#ifndef METHODS_JORDAN_CLUSTERS_H
#define METHODS_JORDAN_CLUSTERS_H

#include "methods/jordan/decouple.h"
#include "methods/jordan/pace.h"
#include "methods/jordan/waves.h"

typedef struct {
    osc_spectrum spectrum;
    osc_frame frame;
    osc_cluster cluster[OSC_MAX_ORDER];
    osc_cvec *bases, *blocks, *work;
    double *defects;
    osc_sparse block;
    osc_complex *matrix;
    void *elimination;
} osc_clusters;

void osc_clusters_claim(osc_clusters *clusters, size_t n, osc_arena *arena);

/* Fills the waves, or gives up and returns false; outlook->fit may then say what would do. */
bool osc_cluster_waves(osc_clusters *clusters, osc_waves *waves, const osc_demand *demand,
                       osc_outlook *outlook);

/* An error in sharing the start among the clusters grows with the cluster that it lands in. Adds
 * that to the assessed errors at the end. */
void osc_clusters_add_leaks(const osc_clusters *clusters, osc_waves *waves);

#endif
