#include "plot/axis.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Limits stay within these, so that their difference and their logarithms are finite. */
static const double LARGEST = 1e307;
static const double SMALLEST = 1e-300;

struct extent extent_empty(void) {
    return (struct extent){INFINITY, -INFINITY, INFINITY};
}

void extent_add(struct extent *extent, double value) {
    if (!isfinite(value)) {
        return;
    }
    if (value < extent->low) {
        extent->low = value;
    }
    if (value > extent->high) {
        extent->high = value;
    }
    if (value > 0 && value < extent->least_positive) {
        extent->least_positive = value;
    }
}

static double clamp(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
}

/* The least of 1, 2 and 5 times a power of ten that is not below `length`. */
static double round_step(double length) {
    double decade = pow(10, floor(log10(length)));
    double digit = length / decade * (1 - 1e-9);
    return decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

static void fit_log(struct axis *axis, struct extent extent) {
    if (!isfinite(extent.least_positive)) {
        extent.least_positive = extent.high = 1;
    }
    double least = log10(clamp(extent.least_positive, SMALLEST, LARGEST / 10)) - 0.02;
    double most = log10(clamp(extent.high, SMALLEST, LARGEST / 10)) + 0.02;
    /* Half decades waste less room, but there must be two whole ones to put ticks on. */
    double low = floor(2 * least) / 2;
    double high = ceil(2 * most) / 2;
    if (floor(high) <= ceil(low)) {
        low = floor(low);
        high = ceil(high);
    }
    axis->from = pow(10, low);
    axis->to = pow(10, high);
}

static void fit_linear(struct axis *axis, struct extent extent) {
    if (extent.low > extent.high) {
        extent.low = extent.high = 0;
    }
    double low = clamp(extent.low, -LARGEST, LARGEST);
    double high = clamp(extent.high, -LARGEST, LARGEST);
    double size = fmax(fabs(low), fabs(high));
    if (size < SMALLEST) {
        low = -1;
        high = 1;
    } else if (high - low < 1e-11 * size) {
        /* Constant but for rounding, which is not worth magnifying. */
        low -= size / 10;
        high += size / 10;
    }
    double step = round_step((high - low) / 16);
    axis->from = step * floor(low / step - (low == 0 ? 0 : 0.05));
    axis->to = step * ceil(high / step + 0.05);
}

void axis_fit(struct axis *axis, struct extent extent) {
    if (axis->log) {
        fit_log(axis, extent);
    } else {
        fit_linear(axis, extent);
    }
}

double axis_place(const struct axis *axis, double value) {
    if (isnan(value)) {
        return NAN;
    }
    if (axis->from == axis->to) {
        return 0.5;
    }
    if (!axis->log) {
        return clamp((value / 2 - axis->from / 2) / (axis->to / 2 - axis->from / 2), -1e4, 1e4);
    }
    if (value <= 0) {
        return axis->from < axis->to ? 0 : 1;
    }
    double from = log(axis->from);
    return clamp((log(value) - from) / (log(axis->to) - from), -1e4, 1e4);
}

void tidy_exponent(char text[AXIS_TEXT]) {
    char *mark = strchr(text, 'e');
    if (!mark) {
        return;
    }
    long exponent = strtol(mark + 1, NULL, 10);
    while (strchr(text, '.') && mark[-1] == '0') {
        mark--;
    }
    if (mark[-1] == '.') {
        mark--;
    }
    snprintf(mark, AXIS_TEXT - (size_t)(mark - text), "e%ld", exponent);
}

struct number_text short_number(double value, int digits) {
    struct number_text number;
    double size = fabs(value);
    if (!isfinite(value)) {
        snprintf(number.text, AXIS_TEXT, "%s", isnan(value) ? "-" : value > 0 ? "inf" : "-inf");
    } else if (size != 0 && (size < 1e-3 || size >= 1e5)) {
        snprintf(number.text, AXIS_TEXT, "%.*e", digits - 1, value);
    } else {
        int whole = size >= 1 ? (int)log10(size + 0.5) + 1 : 0;
        snprintf(number.text, AXIS_TEXT, "%.*g", whole > digits ? whole : digits, value + 0.0);
    }
    tidy_exponent(number.text);
    return number;
}

/* All the ticks of an axis are written alike, with the digits that tell them apart. */
static void write_tick(struct tick *tick, double step, double size) {
    int last = (int)floor(log10(step) + 1e-9);
    int first = (int)floor(log10(size) + 1e-9);
    if (tick->value == 0) {
        strcpy(tick->text, "0");
    } else if (first >= -3 && (first < 5 || (first < 15 && first - last > 2))) {
        snprintf(tick->text, AXIS_TEXT, "%.*f", last < 0 ? -last : 0, tick->value);
    } else {
        snprintf(tick->text, AXIS_TEXT, "%.*e", first > last ? first - last : 0, tick->value);
        tidy_exponent(tick->text);
    }
}

static size_t linear_ticks(double low, double high, size_t most, struct tick *ticks) {
    double size = fmax(fabs(low), fabs(high));
    double least = fmax(high / (double)(most + 1) - low / (double)(most + 1), size * DBL_EPSILON);
    if (least < SMALLEST / 1e6) {
        ticks[0].value = low;
        memcpy(ticks[0].text, short_number(low, 3).text, AXIS_TEXT);
        return 1;
    }
    double step = round_step(least);
    while (floor(high / step + 1e-9) - ceil(low / step - 1e-9) >= (double)most) {
        step = round_step(step * 1.5);
    }
    double first = ceil(low / step - 1e-9);
    size_t count = 0;
    for (; count < most && first + (double)count <= high / step + 1e-9; count++) {
        ticks[count].value = (first + (double)count) * step + 0.0;
        write_tick(&ticks[count], step, size);
    }
    return count;
}

static size_t decade_ticks(int low, int high, size_t most, struct tick *ticks) {
    static const int strides[] = {1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 50, 100, 200, 500, 1000};
    const int *stride = strides;
    while (*stride < 1000 &&
           floor((double)high / *stride) - ceil((double)low / *stride) >= (double)most) {
        stride++;
    }
    size_t count = 0;
    for (int power = low; power <= high && count < most; power++) {
        if (power % *stride != 0) {
            continue;
        }
        ticks[count].value = pow(10, power);
        if (low >= -3 && high <= 3) {
            snprintf(ticks[count].text, AXIS_TEXT, "%g", ticks[count].value);
        } else if (power == 0) {
            strcpy(ticks[count].text, "1");
        } else {
            snprintf(ticks[count].text, AXIS_TEXT, "1e%d", power);
        }
        count++;
    }
    return count;
}

size_t axis_ticks(const struct axis *axis, size_t most, struct tick *ticks) {
    double low = fmin(axis->from, axis->to);
    double high = fmax(axis->from, axis->to);
    most = most < AXIS_TICKS ? most : AXIS_TICKS;
    if (most == 0 || !isfinite(low) || !isfinite(high)) {
        return 0;
    }
    if (axis->log && low > 0) {
        int first = (int)ceil(log10(low) - 1e-9);
        int last = (int)floor(log10(high) + 1e-9);
        if (last > first) {
            return decade_ticks(first, last, most, ticks);
        }
    }
    return linear_ticks(low, high, most, ticks);
}
