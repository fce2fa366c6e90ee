/* Drawing a figure on a page. */
#ifndef PLOT_PAGE_H
#define PLOT_PAGE_H

#include "plot/figure.h"
#include "plot/painter.h"

/* Gives the bytes of the file, to be freed even after a failure. */
osc_status page_draw(const struct figure *figure, enum page_format format, osc_text *bytes,
                     osc_error *error);

/* The inside of a pane. */
void page_draw_data(struct painter *painter, const struct pane *pane, struct box box);

#endif
