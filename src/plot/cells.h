/* Drawing a figure on terminal cells. */
#ifndef PLOT_CELLS_H
#define PLOT_CELLS_H

#include "plot/figure.h"
#include "plot/grid.h"

/* Fills the whole grid. If it is too small, it says so instead. */
void cells_draw(const struct figure *figure, struct grid grid);

/* The columns that the data of stacked panes takes in a grid so wide. */
int cells_data_columns(int columns);

#endif
