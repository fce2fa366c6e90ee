#include "problem/zones.h"

#include "linalg/scalar.h"
#include "support/array.h"

#include <stdlib.h>

void osc_zones_add(osc_zones *zones, double low, double high, double spacing) {
    if (!OSC_RESERVE(zones->items, zones->capacity, zones->count + 1)) {
        zones->out_of_memory = true;
    } else if (low < high) {
        zones->items[zones->count++] = (osc_zone){low, high, spacing};
    }
}

/* The skirts of a feature may be wide, as a Lorentzian's are, and a step that ends in them need not
 * sample its end. Each landmark looks after the way to its neighbours. */
void osc_zones_add_landmarks(osc_zones *zones, const osc_problem *problem) {
    const osc_landmark *marks = problem->landmarks;
    const size_t count = problem->landmark_count;
    for (size_t k = 0; k < count; k++) {
        const double t = marks[k].t;
        const double low = k > 0 ? marks[k - 1].t : osc_min(problem->start, problem->end);
        const double high = k + 1 < count ? marks[k + 1].t : osc_max(problem->start, problem->end);
        double near = 0, far = 4 * marks[k].width;
        while (t - near > low || t + near < high) {
            osc_zones_add(zones, osc_max(t - far, low), t - near, far / 8);
            osc_zones_add(zones, t + near, osc_min(t + far, high), far / 8);
            near = far;
            far *= 4;
        }
    }
}

static void paint(const osc_zone *zone, const double *edges, size_t count, double *spacing) {
    for (size_t k = osc_count_below(edges, count, zone->low); edges[k] < zone->high; k++) {
        spacing[k] = spacing[k] > 0 ? osc_min(spacing[k], zone->spacing) : zone->spacing;
    }
}

void osc_zones_flatten(osc_zones *zones) {
    size_t count = 2 * zones->count;
    double *edges = calloc(2 * count + 1, sizeof *edges);
    if (!edges) {
        zones->out_of_memory = true;
        return;
    }
    double *spacing = edges + count; /* from each edge to the next; 0 outside all zones */
    for (size_t k = 0; k < zones->count; k++) {
        edges[2 * k] = zones->items[k].low;
        edges[2 * k + 1] = zones->items[k].high;
    }
    count = osc_sort_unique(edges, count);
    for (size_t k = 0; k < zones->count; k++) {
        paint(&zones->items[k], edges, count, spacing);
    }
    zones->count = 0;
    for (size_t k = 0; k + 1 < count; k++) {
        if (spacing[k] > 0) {
            osc_zones_add(zones, edges[k], edges[k + 1], spacing[k]);
        }
    }
    free(edges);
}
