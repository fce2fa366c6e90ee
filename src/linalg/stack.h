/* Small complex matrices at four points at once, stored by rows. */
#ifndef LINALG_STACK_H
#define LINALG_STACK_H

#include "linalg/lanes.h"

/* A block of a larger matrix whose rows are `stride` apart. */
typedef struct {
    const osc_cvec *at;
    size_t rows, columns, stride;
} osc_block;

OSC_INLINE osc_block osc_whole(const osc_cvec *at, size_t rows, size_t columns) {
    return (osc_block){at, rows, columns, columns};
}

typedef enum { OSC_SET, OSC_ADD, OSC_SUBTRACT } osc_update;

void osc_stack_product(osc_update update, const osc_block *a, const osc_block *b, osc_cvec *c);

/* c = a b, c += a b or c -= a b. c is a.rows x b.columns, and overlaps neither. */
OSC_INLINE void osc_stack_multiply(osc_update update, osc_block a, osc_block b, osc_cvec *c) {
    if (a.rows > 0 && (a.columns > 0 || update == OSC_SET)) {
        osc_stack_product(update, &a, &b, c);
    }
}

/* inverse = a^-1; destroys a. A singular lane comes out not finite. */
void osc_stack_invert(size_t n, osc_cvec *a, osc_cvec *inverse);

void osc_stack_identity(size_t n, osc_cvec *a);

#endif
