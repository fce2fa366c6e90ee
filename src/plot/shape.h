/* Curves that a line cannot show. Both functions accept NULL. */
#ifndef PLOT_SHAPE_H
#define PLOT_SHAPE_H

#include "plot/figure.h"

enum { BAND_REACH = 5 };

/* Turns the stretches with fewer than about four points to a period into bands. Each such point
 * takes in the extremes of `reach` neighbours on either side (at most BAND_REACH), which together
 * cover a period. A `ragged` curve needs more evidence to become a line again. */
void series_find_bands(struct series *series, size_t reach, bool ragged);

/* A curve that swings far beyond both ends of the axis would black the pane out as it crosses.
 * This leaves such crossings undrawn, if they take at most `reach` points. */
void series_drop_transits(struct series *series, const struct axis *y, size_t reach);

#endif
