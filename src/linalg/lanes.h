/* Four numbers at once. Each lane holds the same quantity at another point in time, so code on
 * lanes reads like scalar code and never branches on one lane. */
#ifndef LINALG_LANES_H
#define LINALG_LANES_H

#include "linalg/scalar.h"

#include <stdint.h>

/* Compiles a function twice, and picks AVX2 with FMA when the program starts if the processor has
 * them. Helpers must be OSC_INLINE to share in that. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12 &&          \
    !defined(__SANITIZE_THREAD__) && !defined(OSC_NO_CLONES)
#define OSC_VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define OSC_VECTORISED
#endif

#define OSC_LANES ((size_t)4)

typedef double osc_vec __attribute__((vector_size(32), aligned(32), may_alias));
typedef __typeof__((osc_vec){0} < (osc_vec){0}) osc_mask;

typedef struct {
    osc_vec re, im;
} osc_cvec;

OSC_INLINE osc_vec vec_all(double value) {
    return (osc_vec){value, value, value, value};
}

/* From an address that need not be aligned. */
OSC_INLINE osc_vec vec_load(const double *values) {
    typedef double unaligned __attribute__((vector_size(32), aligned(8), may_alias));
    return *(const unaligned *)values;
}

OSC_INLINE osc_vec vec_select(osc_mask take_a, osc_vec a, osc_vec b) {
    return (osc_vec)((take_a & (osc_mask)a) | (~take_a & (osc_mask)b));
}

OSC_INLINE osc_vec vec_abs(osc_vec a) {
    return (osc_vec)((osc_mask)a & ~(osc_mask)vec_all(-0.0));
}

OSC_INLINE osc_vec vec_max(osc_vec a, osc_vec b) {
    return vec_select(a > b, a, b);
}

OSC_INLINE osc_vec vec_min(osc_vec a, osc_vec b) {
    return vec_select(a < b, a, b);
}

OSC_INLINE osc_vec vec_sqrt(osc_vec a) {
    return (osc_vec){sqrt(a[0]), sqrt(a[1]), sqrt(a[2]), sqrt(a[3])};
}

OSC_INLINE double vec_sum(osc_vec a) {
    return (a[0] + a[2]) + (a[1] + a[3]);
}

OSC_INLINE double vec_largest(osc_vec a) {
    return osc_max(osc_max(a[0], a[2]), osc_max(a[1], a[3]));
}

OSC_INLINE double vec_smallest(osc_vec a) {
    return osc_min(osc_min(a[0], a[2]), osc_min(a[1], a[3]));
}

OSC_INLINE bool mask_all(osc_mask mask) {
    return (mask[0] & mask[1] & mask[2] & mask[3]) != 0;
}

OSC_INLINE osc_cvec cvec_all(osc_complex z) {
    return (osc_cvec){vec_all(creal(z)), vec_all(cimag(z))};
}

OSC_INLINE osc_complex cvec_get(const osc_cvec *a, size_t lane) {
    return osc_make(a->re[lane], a->im[lane]);
}

OSC_INLINE void cvec_set(osc_cvec *a, size_t lane, osc_complex z) {
    a->re[lane] = creal(z);
    a->im[lane] = cimag(z);
}

OSC_INLINE osc_cvec cvec_select(osc_mask take_a, osc_cvec a, osc_cvec b) {
    return (osc_cvec){vec_select(take_a, a.re, b.re), vec_select(take_a, a.im, b.im)};
}

OSC_INLINE osc_cvec cvec_add(osc_cvec a, osc_cvec b) {
    return (osc_cvec){a.re + b.re, a.im + b.im};
}

OSC_INLINE osc_cvec cvec_sub(osc_cvec a, osc_cvec b) {
    return (osc_cvec){a.re - b.re, a.im - b.im};
}

OSC_INLINE osc_cvec cvec_conj(osc_cvec a) {
    return (osc_cvec){a.re, -a.im};
}

OSC_INLINE osc_cvec cvec_scale(osc_vec factor, osc_cvec a) {
    return (osc_cvec){factor * a.re, factor * a.im};
}

OSC_INLINE osc_cvec cvec_mul(osc_cvec a, osc_cvec b) {
    return (osc_cvec){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* sum + a b */
OSC_INLINE osc_cvec cvec_add_product(osc_cvec sum, osc_cvec a, osc_cvec b) {
    return (osc_cvec){sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

/* sum - a b */
OSC_INLINE osc_cvec cvec_sub_product(osc_cvec sum, osc_cvec a, osc_cvec b) {
    return (osc_cvec){sum.re - a.re * b.re + a.im * b.im, sum.im - a.re * b.im - a.im * b.re};
}

OSC_INLINE osc_vec cvec_abs2(osc_cvec a) {
    return a.re * a.re + a.im * a.im;
}

OSC_INLINE osc_vec cvec_abs1(osc_cvec a) {
    return vec_abs(a.re) + vec_abs(a.im);
}

OSC_INLINE osc_cvec cvec_inverse(osc_cvec a) {
    return cvec_scale(1 / cvec_abs2(a), cvec_conj(a));
}

/* One of the two square roots. */
OSC_INLINE osc_cvec cvec_sqrt(osc_cvec a) {
    const osc_vec major = vec_sqrt(0.5 * (vec_sqrt(cvec_abs2(a)) + vec_abs(a.re)));
    const osc_vec minor = vec_select(major > 0, a.im / (2 * major), vec_all(0));
    return cvec_select(a.re >= 0, (osc_cvec){major, minor}, (osc_cvec){minor, major});
}

/* The value at a node of a quantity that is stored once in every `stride` elements. */
OSC_INLINE osc_complex cvec_at(const osc_cvec *values, size_t stride, size_t node) {
    return cvec_get(&values[node / OSC_LANES * stride], node % OSC_LANES);
}

#endif
