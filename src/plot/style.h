/* Colours, markers and dashes, the same on a terminal and on paper. */
#ifndef PLOT_STYLE_H
#define PLOT_STYLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { STYLE_SERIES = 11, STYLE_SHADES = 8 };

enum color {
    COLOR_INK, /* the terminal's own foreground; black on paper */
    COLOR_GREY,
    COLOR_ALERT,
    COLOR_SERIES,                              /* the first of STYLE_SERIES */
    COLOR_SHADE = COLOR_SERIES + STYLE_SERIES, /* the first of STYLE_SHADES, dark to light */
    COLOR_COUNT = COLOR_SHADE + STYLE_SHADES
};

enum marker {
    MARKER_NONE,
    MARKER_CROSS,
    MARKER_BANG,
    MARKER_PLUS,
    MARKER_SERIES, /* the first of STYLE_SERIES */
    MARKER_COUNT = MARKER_SERIES + STYLE_SERIES
};

enum dash { DASH_SOLID, DASH_LONG, DASH_DOTTED };

struct style {
    unsigned char color, marker, dash;
    bool faint;
};

struct color_codes {
    uint32_t rgb;
    short xterm; /* among 256 colours; -1 for the default foreground */
    short ansi;  /* among 8 */
};

/* The colour and marker of the index-th curve. */
struct style style_series(size_t index);

struct color_codes style_color(unsigned color);

/* A marker as a code point one column wide. */
uint32_t style_glyph(unsigned marker, bool ascii);

#endif
