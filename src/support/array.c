#include "support/array.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

bool osc_array_reserve(void *address_of_items, size_t *capacity, size_t needed, size_t item_size) {
    if (needed <= *capacity) {
        return true;
    }
    if (needed > SIZE_MAX / 2 / item_size) {
        return false;
    }
    size_t larger = *capacity ? 2 * *capacity : 8;
    larger = larger < needed ? needed : larger;
    void *items;
    memcpy(&items, address_of_items, sizeof items);
    items = realloc(items, larger * item_size);
    if (!items) {
        return false;
    }
    memcpy(address_of_items, &items, sizeof items);
    *capacity = larger;
    return true;
}

static int compare_numbers(const void *left, const void *right) {
    double a = *(const double *)left;
    double b = *(const double *)right;
    return (a > b) - (a < b);
}

size_t osc_sort_unique(double *values, size_t count) {
    size_t sorted = 1;
    while (sorted < count && values[sorted - 1] <= values[sorted]) {
        sorted++;
    }
    if (sorted < count) {
        qsort(values, count, sizeof *values, compare_numbers);
    }
    size_t kept = 0;
    for (size_t k = 0; k < count; k++) {
        if (kept == 0 || values[k] != values[kept - 1]) {
            values[kept++] = values[k];
        }
    }
    return kept;
}
