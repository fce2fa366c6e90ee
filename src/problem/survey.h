/* What a scan of A(t) found. */
#ifndef PROBLEM_SURVEY_H
#define PROBLEM_SURVEY_H

#include "problem/zones.h"

struct osc_survey {
    osc_zones zones; /* ascending, without overlap */
    double *poles;   /* ascending; both edges of a stretch where A is not finite count too */
    size_t pole_count;
};

void osc_survey_free(osc_survey *survey);

#endif
