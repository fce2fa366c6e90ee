#include "plot/style.h"

/* The series start with Okabe and Ito's colours and go on with Paul Tol's; the shades
 * sample viridis. All stay distinct under the common kinds of colour blindness. */
static const struct color_codes colors[COLOR_COUNT] = {
    {0x000000, -1, -1}, {0x8c8c8c, 245, -1}, {0xb2182b, 196, 1},

    {0x0072b2, 33, 6},  {0xe69f00, 214, 3},  {0x009e73, 36, 2},  {0xcc79a7, 175, 5},
    {0xd55e00, 166, 1}, {0x56b4e9, 117, 4},  {0x999933, 142, 3}, {0x332288, 99, 4},
    {0x882255, 162, 5}, {0x225555, 80, 6},   {0x117733, 70, 2},

    {0x440154, 97, 5},  {0x46327e, 62, 5},   {0x365c8d, 32, 4},  {0x277f8e, 31, 4},
    {0x1fa187, 36, 6},  {0x4ac16d, 71, 2},   {0xa0da39, 106, 2}, {0xfde725, 178, 3},
};

static const struct {
    uint32_t unicode;
    char ascii;
} glyphs[MARKER_COUNT] = {
    {' ', ' '},    {0xd7, 'x'},   {'!', '!'},    {'+', '+'},    {0x25cf, 'o'},
    {0x25b2, '^'}, {0x25a0, '#'}, {0x25c6, '*'}, {0x25bc, 'v'}, {0x25cb, 'O'},
    {0x25b3, 'A'}, {0x25a1, '@'}, {0x25c7, '%'}, {0x25bd, 'V'}, {0x25b6, '>'},
};

struct style style_series(size_t index) {
    size_t slot = index % STYLE_SERIES;
    return (struct style){.color = (unsigned char)(COLOR_SERIES + slot),
                          .marker = (unsigned char)(MARKER_SERIES + slot)};
}

struct color_codes style_color(unsigned color) {
    return colors[color < COLOR_COUNT ? color : COLOR_INK];
}

uint32_t style_glyph(unsigned marker, bool ascii) {
    return ascii ? (uint32_t)glyphs[marker].ascii : glyphs[marker].unicode;
}
