/* Drawing a figure on terminal cells. */
#ifndef PLOT_CELLS_H
#define PLOT_CELLS_H

#include "plot/figure.h"
#include "plot/grid.h"

/* Fills the whole grid; if it is too small, it says so instead. Returns the columns that the x axis
 * of the last pane spans, or 0. */
int cells_draw(const struct figure *figure, struct grid grid);

/* Its parts. */

/* The inside of a pane, on a blank grid. */
void cells_draw_data(const struct pane *pane, struct grid grid);

/* The cell, of so many, in which a place on an axis lies; -1 or `cells` if it is outside. */
int cells_index(double place, int cells);

/* These return the rows that they took, from the top of the grid. */
int cells_draw_keys(const struct figure *figure, struct grid grid);
int cells_draw_table(const struct table *table, struct grid grid);

/* Wraps text at its spaces. A grid without cells only counts the rows. */
int cells_draw_wrapped(const char *text, struct grid grid, unsigned color, unsigned attributes);

#endif
