/* A figure as plain data: panes with axes, curves, rules and notes, or a table. It is drawn on
 * terminal cells (cells.h) or written to a file (export.h). */
#ifndef PLOT_FIGURE_H
#define PLOT_FIGURE_H

#include "plot/axis.h"
#include "plot/style.h"

#include "support/error.h"

enum {
    FIGURE_PANES = 4,
    FIGURE_NAME = 96,
    FIGURE_LINE = 320,
    TABLE_COLUMNS = 8,
    TABLE_ROWS = 16,
};

struct plot_point {
    double x, y;      /* a y that is NaN breaks the curve */
    double low, high; /* the extremes since the point before; NaN if they are not known */
    bool band;        /* too fast to draw as a line: fill from low to high */
    bool away;        /* in the data, but not drawn: see shape.h */
};

enum series_kind {
    SERIES_CURVE,   /* a line, widening to a band where it must */
    SERIES_MARKERS, /* thinned where they would crowd */
    SERIES_FLAGS    /* markers that are always drawn */
};

struct series {
    struct series *next;
    char name[FIGURE_NAME]; /* in the data; without one it is left out */
    enum series_kind kind;
    struct style style;
    struct plot_point *points;
    size_t count, room;
};

enum note_kind {
    NOTE_TEXT,  /* at (x, y), if there is room */
    NOTE_LEVEL, /* a horizontal rule at y, from x to x_end */
    NOTE_MOMENT /* a vertical rule at x */
};

struct note {
    struct note *next;
    enum note_kind kind;
    double x, y, x_end; /* a level with NaN for x and x_end spans the pane */
    struct style style;
    char text[FIGURE_NAME];
};

/* A heat map, whose tiles cover the pane evenly. Row 0 is at the bottom. */
struct tile {
    double x, y, value; /* NaN leaves the tile without a shade */
    char text[16];
};

struct map {
    const char *name; /* in the data; borrowed */
    size_t columns, rows;
    struct tile *tiles;
    struct axis scale;
};

struct pane {
    const char *name;        /* in the data; borrowed */
    char title[FIGURE_NAME]; /* when side by side */
    struct axis x, y;
    int weight;            /* its share of the height, or of the width on a terminal */
    bool graded;           /* its curves tend to agree, so on paper those behind are drawn wider */
    bool peaks;            /* each point of its curves is the greatest value since the last */
    struct series *series; /* later ones are drawn over earlier ones */
    struct note *notes;
    struct map map;
};

/* An entry of the legend. */
struct key {
    struct key *next;
    char name[FIGURE_NAME];
    char detail[FIGURE_LINE];
    struct style style;
    bool line;
    bool paper_only; /* the screen has its own place for it */
};

/* Row 0 is the header. A cell with a finite number shows its text, but exports the number. */
struct table {
    size_t columns, rows;
    struct table_row {
        struct style style;
        size_t count;
        char text[TABLE_COLUMNS][FIGURE_NAME];
        double number[TABLE_COLUMNS];
    } row[TABLE_ROWS];
};

struct figure {
    char title[FIGURE_LINE];   /* on paper only */
    char caption[FIGURE_LINE]; /* below all else */
    bool side_by_side;         /* else the panes are stacked, and share the last one's x axis */
    struct pane panes[FIGURE_PANES];
    size_t pane_count;
    struct key *keys;
    /* On the screen only: the things that could be shown, and the one that is. Borrowed. */
    const char *const *tabs;
    size_t tab_count, tab_chosen;
    struct table table;
    /* Memory ran out. Building goes on harmlessly, so only the finished figure need be checked. */
    bool failed;
};

/* NULL if memory runs out. */
struct figure *figure_new(void);
void figure_free(struct figure *figure);

/* A figure has room for FIGURE_PANES. */
struct pane *figure_pane(struct figure *figure, const char *name, int weight);

/* A series with room for so many points. NULL on failure, which series_add accepts. */
struct series *figure_series(struct figure *figure, struct pane *pane, enum series_kind kind,
                             struct style style, const char *name, size_t room);
void series_add(struct series *series, double x, double y);
void series_add_point(struct series *series, struct plot_point point);

void figure_text(struct figure *figure, struct pane *pane, double x, double y, struct style style,
                 const char *text);
void figure_level(struct figure *figure, struct pane *pane, double from, double to, double y,
                  struct style style, const char *text);
void figure_moment(struct figure *figure, struct pane *pane, double x, struct style style,
                   const char *text);

/* The pane's tiles, row by row, all blank. NULL on failure. */
struct tile *figure_map(struct figure *figure, struct pane *pane, size_t columns, size_t rows);

/* NULL on failure. */
struct key *figure_key(struct figure *figure, struct style style, bool line, const char *name);

/* Starts the next row of the table, and fills its next cell. What does not fit is dropped. */
void table_row(struct table *table, struct style style);
void table_cell(struct table *table, double number, const char *format, ...) OSC_PRINTF(3, 4);

/* Whether a column is to be aligned to the right. */
bool table_holds_numbers(const struct table *table, size_t column);

/* Widens an extent to hold a series' x or y values. */
void series_extent(const struct series *series, bool vertical, struct extent *extent);

/* Fits an axis to all that the pane's series hold. */
void pane_fit_x(struct pane *pane);
void pane_fit_y(struct pane *pane);

/* Goes through the markers to be drawn. Where they lie closer than `least`, a share of the x axis,
 * only a few are. Start from `(struct thinning){series, axis, least}`. NULL after the last. */
struct thinning {
    const struct series *series;
    const struct axis *x;
    double least;
    size_t next;
    double slot;
};
const struct plot_point *thinning_next(struct thinning *thinning);

/* axis_ticks for one of a pane's axes. Those of a map are at the middles of its tiles. */
size_t pane_ticks(const struct pane *pane, bool vertical, size_t most, struct tick *ticks);

/* Which of STYLE_SHADES a tile has. */
unsigned map_shade(const struct map *map, double value);

/* snprintf whose result is safe to draw: whole characters, all of them printable. */
void figure_print(char *text, size_t size, const char *format, ...) OSC_PRINTF(3, 4);

#endif
