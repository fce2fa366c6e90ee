/* "Did you mean ...?" Start from `osc_suggestion s = {.typed = word}`, offer every known name, and
 * read s.best, which stays NULL unless one is close. Of equally close names the first wins. */
#ifndef SUPPORT_SUGGEST_H
#define SUPPORT_SUGGEST_H

#include <stddef.h>

typedef struct {
    const char *typed;
    const char *best; /* one of the offered pointers */
    size_t distance;
} osc_suggestion;

void osc_suggestion_offer(osc_suggestion *suggestion, const char *name);

#endif
