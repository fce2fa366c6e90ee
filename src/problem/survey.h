/* What a scan of A(t) found. */
#ifndef PROBLEM_SURVEY_H
#define PROBLEM_SURVEY_H

#include "problem/problem.h"

/* A stretch that hides detail from samples more than `spacing` apart. */
typedef struct {
    double low, high, spacing;
} osc_zone;

struct osc_survey {
    osc_zone *zones; /* ascending, without overlap */
    size_t zone_count;
    double *poles; /* ascending; both edges of a stretch where A is not finite count too */
    size_t pole_count;
};

void osc_survey_free(osc_survey *survey);

#endif
