/* The layout of a figure on terminal cells, and its axes. */
#include "plot/cells.h"

#include <stdlib.h>
#include <string.h>

enum {
    LEAST_COLUMNS = 30,
    LEAST_PANE_ROWS = 2,
    LEAST_TICK_COLUMNS = 5,
    LEAST_LABEL_COLUMNS = 5,
    MOST_LABEL_COLUMNS = 9
};

static int larger(int a, int b) {
    return a > b ? a : b;
}

static const char *brief_label(const struct axis *axis) {
    return *axis->brief ? axis->brief : axis->label;
}

static int tick_row(const struct pane *pane, const struct tick *tick, int rows) {
    return cells_index(1 - axis_place(&pane->y, tick->value), rows);
}

/* Whether whole rows leave the ticks looking evenly spaced. */
static bool look_even(const struct pane *pane, const struct tick *ticks, size_t count, int rows) {
    int least = rows;
    int most = 0;
    for (size_t i = 1; i < count; i++) {
        int gap = abs(tick_row(pane, &ticks[i], rows) - tick_row(pane, &ticks[i - 1], rows));
        least = gap < least ? gap : least;
        most = larger(most, gap);
    }
    return 2 * most <= 3 * least;
}

static size_t y_ticks(const struct pane *pane, int rows, struct tick *ticks) {
    int room = pane->map.tiles || rows <= 4 ? rows : rows <= 12 ? (rows + 3) / 2 : rows / 3 + 3;
    for (size_t most = (size_t)larger(room, 0); most >= 2; most--) {
        size_t count = pane_ticks(pane, true, most, ticks);
        if (count >= 2 && look_even(pane, ticks, count, rows)) {
            return count;
        }
    }
    size_t count = 0;
    for (size_t most = (size_t)larger(room, 1); count < 2 && most <= AXIS_TICKS; most++) {
        count = pane_ticks(pane, true, most, ticks);
    }
    return count;
}

static int widest(const struct tick *ticks, size_t count) {
    int width = 0;
    for (size_t i = 0; i < count; i++) {
        width = larger(width, (int)strlen(ticks[i].text));
    }
    return width;
}

static int tick_columns(const struct pane *pane, int rows) {
    struct tick ticks[AXIS_TICKS];
    return larger(LEAST_TICK_COLUMNS, widest(ticks, y_ticks(pane, rows, ticks)));
}

/* The axis takes the grid's last column, and its ticks those before. Its first cell is a corner,
 * which shows where one stacked pane ends and the next begins. */
static void draw_y_axis(const struct pane *pane, struct grid grid) {
    int column = grid.columns - 1;
    for (int row = 0; row < grid.rows; row++) {
        uint32_t glyph = grid.ascii ? '|' : row == 0 ? 0x2577 : 0x2502;
        grid_put(grid, column, row, (struct cell){glyph, COLOR_GREY, 0});
    }
    struct tick ticks[AXIS_TICKS];
    size_t count = y_ticks(pane, grid.rows, ticks);
    int taken = -1;
    for (size_t i = 0; i < count; i++) {
        int row = tick_row(pane, &ticks[i], grid.rows);
        if (row != taken) {
            uint32_t glyph = grid.ascii ? '+' : row == 0 ? 0x2510 : 0x2524;
            grid_text(grid, column - (int)strlen(ticks[i].text), row, ticks[i].text, COLOR_INK, 0);
            grid_put(grid, column, row, (struct cell){glyph, COLOR_GREY, 0});
        }
        taken = row;
    }
}

/* The ticks of an axis that starts at column `left` and runs to the grid's edge. */
static void draw_x_ticks(const struct pane *pane, struct grid grid, int left) {
    const struct axis *axis = &pane->x;
    int columns = grid.columns - left;
    struct tick ticks[AXIS_TICKS];
    size_t count = 0;
    for (size_t most = (size_t)larger(2, columns / 7); most > 0; most--) {
        count = pane_ticks(pane, false, most, ticks);
        if (count < 2 || ((int)count - 1) * (widest(ticks, count) * 3 / 2 + 2) <= columns) {
            break;
        }
    }
    int free_from = left - 2;
    for (size_t i = 0; i < count; i++) {
        bool rising = axis_place(axis, ticks[0].value) <= axis_place(axis, ticks[count - 1].value);
        const struct tick *tick = &ticks[rising ? i : count - 1 - i];
        int width = (int)strlen(tick->text);
        int column = left + cells_index(axis_place(axis, tick->value), columns) - width / 2;
        column = larger(column + width > grid.columns ? grid.columns - width : column, left - 2);
        if (column >= free_from) {
            free_from = grid_text(grid, column, 0, tick->text, COLOR_INK, 0) + 1;
        }
    }
}

static int label_columns(const struct figure *figure, struct grid grid) {
    int width = LEAST_LABEL_COLUMNS;
    for (size_t i = 0; i < figure->pane_count; i++) {
        for (const char *text = brief_label(&figure->panes[i].y); *text;) {
            char word[FIGURE_NAME];
            size_t length = strcspn(text, " ");
            figure_print(word, sizeof word, "%.*s", (int)length, text);
            width = larger(width, grid_text_width(grid, word));
            text += length + (text[length] == ' ');
        }
    }
    return width < MOST_LABEL_COLUMNS ? width : MOST_LABEL_COLUMNS;
}

static int total_weight(const struct figure *figure) {
    int weights = 0;
    for (size_t i = 0; i < figure->pane_count; i++) {
        weights += figure->panes[i].weight;
    }
    return larger(weights, 1);
}

/* Shares rows out by weight; the first pane gets what rounding leaves. */
static void share_rows(const struct figure *figure, int rows, int *shares) {
    int weights = total_weight(figure);
    shares[0] = rows;
    for (size_t i = 1; i < figure->pane_count; i++) {
        int share = (4 * rows * figure->panes[i].weight + weights) / (4 * weights);
        shares[i] = larger(LEAST_PANE_ROWS, share);
        shares[0] -= shares[i];
    }
}

/* Underlines the blank cells of a row: a rule between panes that costs no row. */
static void rule_off(struct grid grid, int row) {
    for (int column = 0; column < grid.columns; column++) {
        struct cell *cell = grid_at(grid, column, row);
        if (cell && cell->glyph == ' ') {
            *cell = (struct cell){' ', COLOR_GREY, CELL_UNDERLINE | CELL_DIM};
        }
    }
}

static int draw_stacked(const struct figure *figure, struct grid grid) {
    int shares[FIGURE_PANES] = {0};
    share_rows(figure, grid.rows - 1, shares);
    int labels = label_columns(figure, grid);
    int ticks = 0;
    for (size_t i = 0; i < figure->pane_count; i++) {
        ticks = larger(ticks, tick_columns(&figure->panes[i], shares[i]));
    }
    int left = 1 + labels + 1 + ticks + 1;
    if (shares[0] < LEAST_PANE_ROWS || grid.columns - left < 10) {
        return 0;
    }
    int top = 0;
    for (size_t i = 0; i < figure->pane_count; i++) {
        const struct pane *pane = &figure->panes[i];
        cells_draw_wrapped(brief_label(&pane->y), grid_part(grid, 1, top, labels, shares[i]),
                           COLOR_INK, CELL_BOLD);
        draw_y_axis(pane, grid_part(grid, 0, top, left, shares[i]));
        cells_draw_data(pane, grid_part(grid, left, top, grid.columns - left - 1, shares[i]));
        top += shares[i];
        rule_off(grid_part(grid, 0, 0, grid.columns - 1, grid.rows), top - 1);
    }
    const struct pane *last = &figure->panes[figure->pane_count - 1];
    grid_text(grid_part(grid, 1, top, left - 4, 1), 0, 0, brief_label(&last->x), COLOR_INK,
              CELL_BOLD);
    draw_x_ticks(last, grid_part(grid, 0, top, grid.columns - 1, 1), left);
    return grid.columns - left - 1;
}

/* A pane with its own title and axes. */
static int draw_alone(const struct pane *pane, struct grid grid) {
    int rows = grid.rows - 3;
    if (pane->map.tiles) {
        rows -= rows % (int)pane->map.rows;
    }
    int left = 1 + tick_columns(pane, rows) + 1;
    int columns = grid.columns - left;
    if (rows <= LEAST_PANE_ROWS || columns < 10) {
        return 0;
    }
    int column = grid_text(grid, 1, 0, brief_label(&pane->y), COLOR_INK, CELL_BOLD);
    grid_text(grid, larger(column + 2, left), 0, pane->title, COLOR_INK, 0);
    draw_y_axis(pane, grid_part(grid, 0, 1, left, rows));
    cells_draw_data(pane, grid_part(grid, left, 1, columns, rows));
    rule_off(grid_part(grid, left, 0, columns, grid.rows), pane->map.tiles ? -1 : rows);
    draw_x_ticks(pane, grid_part(grid, 0, rows + 1, grid.columns, 1), left);
    const char *label = brief_label(&pane->x);
    grid_text(grid, left + (columns - grid_text_width(grid, label)) / 2, rows + 2, label, COLOR_INK,
              CELL_BOLD);
    return columns;
}

static int draw_panes(const struct figure *figure, struct grid grid) {
    if (!figure->side_by_side) {
        return draw_stacked(figure, grid);
    }
    int left = 0;
    int columns = 0;
    for (size_t i = 0; i < figure->pane_count; i++) {
        int width = grid.columns * figure->panes[i].weight / total_weight(figure);
        columns = draw_alone(&figure->panes[i], grid_part(grid, left, 0, width - 1, grid.rows));
        left += width;
    }
    return columns;
}

int cells_draw(const struct figure *figure, struct grid grid) {
    grid_clear(grid);
    if (grid.columns < LEAST_COLUMNS) {
        cells_draw_wrapped("Too narrow to plot.", grid, COLOR_GREY, 0);
        return 0;
    }
    int top = cells_draw_keys(figure, grid_part(grid, 0, 0, grid.columns, (grid.rows + 3) / 4));
    top += cells_draw_table(&figure->table, grid_part(grid, 0, top, grid.columns, grid.rows));
    top += figure->table.rows > 0 && grid.rows - top > 14;
    struct grid counter = {.columns = grid.columns - 2, .ascii = grid.ascii};
    int caption = cells_draw_wrapped(figure->caption, counter, 0, 0);
    int rows = 0;
    int columns = 0;
    if (figure->pane_count > 0) {
        /* The panes come before the caption. */
        rows = grid.rows - top;
        rows -= rows - caption >= 10 ? caption : 0;
        struct grid part = grid_part(grid, 0, top, grid.columns, rows);
        columns = draw_panes(figure, part);
        if (columns == 0) {
            grid_clear(part);
            cells_draw_wrapped("Too small to plot: enlarge the terminal.", part, COLOR_GREY, 0);
        }
    }
    cells_draw_wrapped(figure->caption, grid_part(grid, 1, top + rows, grid.columns - 2, grid.rows),
                       COLOR_GREY, 0);
    return columns;
}
