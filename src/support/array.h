/* Arrays that grow. */
#ifndef SUPPORT_ARRAY_H
#define SUPPORT_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

#define OSC_LENGTH(array) (sizeof(array) / sizeof *(array))

/* Makes room for `needed` items in a malloc'd (or NULL) array. False when memory runs out, and
 * the array is then as it was: `if (!OSC_RESERVE(list->items, list->capacity, list->count + 1))` */
#define OSC_RESERVE(items, capacity, needed)                                                       \
    osc_array_reserve(&(items), &(capacity), needed, sizeof(__typeof__(*(items))))

bool osc_array_reserve(void *address_of_items, size_t *capacity, size_t needed, size_t item_size);

/* Sorts numbers (no NaN among them) upwards, drops repeats, and returns how many are left. */
size_t osc_sort_unique(double *values, size_t count);

#endif
