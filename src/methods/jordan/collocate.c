#include "methods/jordan/collocate.h"

#include <lapacke.h>
#include <string.h>

/* One part of a component: its start value plus the integral of f. Returns how far it moved, and
 * raises *peak to its size. */
OSC_INLINE osc_vec renew(const osc_nodal_map *integral, const osc_vec *f, double start, osc_vec *z,
                         size_t stride, osc_vec *peak) {
    osc_vec sum[OSC_GROUPS], change = vec_all(0);
#pragma GCC unroll 6
    for (size_t g = 0; g < OSC_GROUPS; g++) {
        sum[g] = vec_all(start);
    }
#pragma GCC unroll 4
    for (size_t k = 0; k < OSC_NODES; k++) {
        const osc_vec value = vec_all(((const double *)f)[k]);
#pragma GCC unroll 6
        for (size_t g = 0; g < OSC_GROUPS; g++) {
            sum[g] += integral->column[k][g] * value;
        }
    }
#pragma GCC unroll 6
    for (size_t g = 0; g < OSC_GROUPS; g++) {
        change = vec_max(change, vec_abs(sum[g] - z[g * stride]));
        *peak = vec_max(*peak, vec_abs(sum[g]));
        z[g * stride] = sum[g];
    }
    return change;
}

typedef enum { ALL_REAL, REAL_MATRIX, ALL_COMPLEX } arithmetic;

/* Row i of (a - shift) z at every node. */
OSC_INLINE void slope_of(const osc_sparse *a, arithmetic kind, const osc_cvec *shift,
                         const osc_cvec *z, size_t i, osc_vec *re, osc_vec *im) {
    const size_t n = a->n;
    osc_cvec f[OSC_GROUPS];
#pragma GCC unroll 6
    for (size_t g = 0; g < OSC_GROUPS; g++) {
        f[g] = kind == ALL_COMPLEX ? cvec_sub_product(cvec_all(0), shift[g], z[g * n + i])
                                   : cvec_scale(-shift[g].re, z[g * n + i]);
    }
    for (size_t e = a->row_start[i]; e < a->row_start[i + 1]; e++) {
#pragma GCC unroll 6
        for (size_t g = 0; g < OSC_GROUPS; g++) {
            const osc_cvec entry = {a->re[e * OSC_GROUPS + g], a->im[e * OSC_GROUPS + g]};
            const osc_cvec value = z[g * n + a->column[e]];
            f[g] = kind == ALL_COMPLEX ? cvec_add_product(f[g], entry, value)
                                       : cvec_add(f[g], cvec_scale(entry.re, value));
        }
    }
#pragma GCC unroll 6
    for (size_t g = 0; g < OSC_GROUPS; g++) {
        re[g] = f[g].re;
        im[g] = kind == ALL_REAL ? vec_all(0) : f[g].im;
    }
}

/* One round, in which each component uses the newest values of the others. Returns the largest
 * change of a component over its own size, and puts that over the size of z in *overall. */
OSC_INLINE double sweep(const osc_sparse *a, arithmetic kind, const osc_cvec *shift,
                        const osc_implicit_rows *rows, const osc_complex *start, osc_cvec *z,
                        double *defect, double *overall) {
    double worst = 0, most_change = 0, most_size = DBL_MIN;
    for (size_t i = 0; i < a->n; i++) {
        osc_vec re[OSC_GROUPS], im[OSC_GROUPS], peak = vec_all(DBL_MIN);
        const osc_nodal_map *integral = rows ? rows->map[i] : &a->rule->integral;
        slope_of(a, kind, shift, z, i, re, im);
        for (size_t g = 0; rows && rows->decay[i] && g < OSC_GROUPS; g++) {
            re[g] -= rows->decay[i][g] * (z[g * a->n + i].re - creal(start[i]));
            im[g] -= rows->decay[i][g] * (z[g * a->n + i].im - cimag(start[i]));
        }
        osc_vec change = renew(integral, re, creal(start[i]), &z[i].re, 2 * a->n, &peak);
        if (kind != ALL_REAL) {
            change += renew(integral, im, cimag(start[i]), &z[i].im, 2 * a->n, &peak);
        }
        defect[i] = vec_largest(change);
        worst = osc_max(worst, defect[i] / vec_largest(peak));
        most_change = osc_max(most_change, defect[i]);
        most_size = osc_max(most_size, vec_largest(peak));
    }
    *overall = most_change / most_size;
    return worst;
}

OSC_VECTORISED
double osc_collocate_by_iteration(const osc_sparse *a, const osc_cvec *shift,
                                  const osc_implicit_rows *rows, const osc_complex *start,
                                  double radius, double target, osc_cvec *z, double *defect) {
    const size_t n = a->n;
    arithmetic kind = a->real ? ALL_REAL : ALL_COMPLEX;
    for (size_t i = 0; i < n; i++) {
        kind = kind == ALL_REAL && cimag(start[i]) != 0 ? REAL_MATRIX : kind;
        for (size_t g = 0; g < OSC_GROUPS; g++) {
            z[g * n + i] = cvec_all(start[i]);
        }
    }
    /* The changes rise for about 2 radius rounds before they fall. */
    const int rising = (int)osc_min(2 * radius, 100) + 2;
    double overall = INFINITY;
    for (int round = 0; round < 3 * rising + 30 + (int)n; round++) {
        const double before = overall;
        const double worst =
            kind == ALL_REAL      ? sweep(a, ALL_REAL, shift, rows, start, z, defect, &overall)
            : kind == REAL_MATRIX ? sweep(a, REAL_MATRIX, shift, rows, start, z, defect, &overall)
                                  : sweep(a, ALL_COMPLEX, shift, rows, start, z, defect, &overall);
        if (worst <= target || overall <= DBL_EPSILON ||
            (round > 2 * rising && overall < 1e-3 && overall > before)) {
            break;
        }
    }
    return overall;
}

static size_t most_unknowns(size_t n) {
    return (n < OSC_MOST_ELIMINATED ? n : OSC_MOST_ELIMINATED) * OSC_LAST_NODE;
}

void *osc_elimination_claim(osc_arena *arena, size_t n) {
    return OSC_CLAIM(arena, osc_complex, most_unknowns(n) * (most_unknowns(n) + 2));
}

/* The system by columns, in `parts` doubles per element. Component i at node j is unknown
 * (j - 1) n + i. The unknowns are z - start, so that rounding is in proportion to the change. */
static void fill_system(const osc_sparse *a, const osc_cvec *shift, const osc_complex *start,
                        size_t parts, double *matrix, osc_complex *right) {
    const osc_chebyshev *rule = a->rule;
    const size_t n = a->n, count = n * OSC_LAST_NODE;
    memset(matrix, 0, count * count * parts * sizeof *matrix);
    for (size_t column = 0; column < count; column++) {
        for (size_t j = 1; j < OSC_NODES; j++) {
            matrix[(column * count + (j - 1) * n + column % n) * parts] =
                osc_node(rule->derivative.column[column / n + 1], j);
        }
    }
    for (size_t row = 0; row < count; row++) {
        const size_t i = row % n, j = row / n + 1;
        right[row] = 0;
        for (size_t e = a->row_start[i]; e <= a->row_start[i + 1]; e++) {
            const bool is_shift = e == a->row_start[i + 1];
            const osc_cvec group = is_shift ? cvec_scale(vec_all(-1), shift[j / OSC_LANES])
                                            : osc_sparse_entry(a, e, j / OSC_LANES);
            const osc_complex value = cvec_get(&group, j % OSC_LANES);
            const size_t k = is_shift ? i : a->column[e];
            double *element = &matrix[((row - i + k) * count + row) * parts];
            element[0] -= creal(value);
            element[parts - 1] -= parts == 2 ? cimag(value) : 0;
            right[row] += value * start[k];
        }
    }
}

/* A real system takes the two parts of the right-hand side as two columns. */
static bool solve_real(size_t count, double *matrix, lapack_int *pivots, osc_complex *right) {
    double *columns = matrix + count * count;
    for (size_t row = 0; row < count; row++) {
        columns[row] = creal(right[row]);
        columns[count + row] = cimag(right[row]);
    }
    const lapack_int size = (lapack_int)count;
    if (LAPACKE_dgesv_work(LAPACK_COL_MAJOR, size, 2, matrix, size, pivots, columns, size) != 0) {
        return false;
    }
    for (size_t row = 0; row < count; row++) {
        right[row] = osc_make(columns[row], columns[count + row]);
    }
    return true;
}

bool osc_collocate_by_elimination(const osc_sparse *a, const osc_cvec *shift,
                                  const osc_complex *start, void *room, osc_cvec *z) {
    const size_t n = a->n, count = n * OSC_LAST_NODE;
    const lapack_int size = (lapack_int)count;
    osc_complex *matrix = room, *right = matrix + count * count;
    lapack_int *pivots = (lapack_int *)(right + count);
    fill_system(a, shift, start, a->real ? 1 : 2, room, right);
    if (!osc_all_finite(count, right)) { /* every entry of a has a share in it */
        return false;
    }
    if (a->real
            ? !solve_real(count, room, pivots, right)
            : LAPACKE_zgesv_work(LAPACK_COL_MAJOR, size, 1, matrix, size, pivots, right, size)) {
        return false;
    }
    for (size_t j = 0; j < OSC_NODES; j++) {
        for (size_t i = 0; i < n; i++) {
            cvec_set(&z[j / OSC_LANES * n + i], j % OSC_LANES,
                     start[i] + (j > 0 ? right[(j - 1) * n + i] : 0));
        }
    }
    return true;
}
