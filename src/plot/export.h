/* Writing a figure to a file. */
#ifndef PLOT_EXPORT_H
#define PLOT_EXPORT_H

#include "plot/figure.h"

/* Refuses a path that does not end in .svg, .pdf, .png or .csv. */
osc_status export_check(const char *path, osc_error *error);

/* Writes the picture or its data, by the extension. A failure leaves any old file as it was. */
osc_status export_figure(const struct figure *figure, const char *path, osc_error *error);

#endif
