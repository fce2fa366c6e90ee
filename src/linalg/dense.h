/* Small dense complex matrices, n x n and stored by rows. Results never overlap arguments. */
#ifndef LINALG_DENSE_H
#define LINALG_DENSE_H

#include "linalg/scalar.h"

enum { OSC_EXP_SCRATCH = 6 };

/* c = a b */
void osc_multiply(size_t n, const osc_complex *a, const osc_complex *b, osc_complex *c);

/* c = a b - b a */
void osc_commutator(size_t n, const osc_complex *a, const osc_complex *b, osc_complex *c);

/* y = a x */
void osc_apply(size_t n, const osc_complex *a, const osc_complex *x, osc_complex *y);

/* out = p a + q b, over `count` elements; out may be a or b. */
OSC_INLINE void osc_combine(size_t count, double p, const osc_complex *a, double q,
                            const osc_complex *b, osc_complex *out) {
    for (size_t i = 0; i < count; i++) {
        out[i] = p * a[i] + q * b[i];
    }
}

/* Overwrites the n x columns matrix b with a^-1 b, and destroys a. False if a is singular. */
bool osc_solve(size_t n, osc_complex *a, size_t columns, osc_complex *b);

/* Finds powers of two such that the matrix size[i][j] scale[j] / scale[i] has rows and columns of
 * like weight, and leaves that matrix in `size`. Sizes below 1 count as small. */
void osc_balance(size_t n, double *size, double *scale);

/* y = exp(a) x. Destroys a; scratch holds OSC_EXP_SCRATCH matrices. If a is not finite, or the
 * result overflows, y is not finite. */
void osc_exp_apply(size_t n, osc_complex *a, const osc_complex *x, osc_complex *y,
                   osc_complex *scratch);

#endif
