#include "methods/jordan/decouple.h"

#include <string.h>

enum { MOST_ROUNDS = 40 };

/* Overwrites r, n x m, with the solution s of b s - s b_cluster = r outside the cluster's rows.
 * Both blocks are triangular, so this is substitution. */
OSC_INLINE void solve_sylvester(const osc_spectrum *s, const osc_cvec *b, size_t index,
                                osc_cvec *r) {
    const size_t n = s->n, first = s->start[index], m = osc_cluster_size(s, index);
    for (size_t c = 0; c < s->clusters; c++) {
        for (size_t i = s->start[c + 1]; i-- > s->start[c];) {
            for (size_t k = 0; k < m; k++) {
                osc_cvec sum = r[i * m + k];
                for (size_t l = i + 1; l < s->start[c + 1]; l++) {
                    sum = cvec_sub_product(sum, b[i * n + l], r[l * m + k]);
                }
                for (size_t p = 0; p < k; p++) {
                    sum = cvec_add_product(sum, r[i * m + p], b[(first + p) * n + first + k]);
                }
                const osc_cvec gap = cvec_sub(b[i * (n + 1)], b[(first + k) * (n + 1)]);
                r[i * m + k] = c == index ? cvec_all(0) : cvec_mul(sum, cvec_inverse(gap));
            }
        }
    }
}

/* At one group of nodes, turns x' in `f` into the correction to subtract from x, and finds d.
 * With f = a x - x' and u = w_cluster x, d = u^-1 w_cluster f. The left eigenvectors make that
 * good to second order in the error of x, which a phase of many radians needs. */
OSC_INLINE void correct_group(osc_frame *frame, const osc_sparse *a, size_t index, size_t g,
                              const osc_cvec *x, osc_cvec *f, osc_cvec *d) {
    const osc_spectrum *s = frame->spectrum;
    const size_t n = s->n, m = osc_cluster_size(s, index);
    const osc_cvec *w = frame->w + g * n * n;
    const osc_block left = osc_whole(w + s->start[index] * n, m, n), basis = osc_whole(x, n, m);
    osc_cvec *u = frame->scratch[0], *inverse = frame->scratch[1];
    osc_cvec *first = frame->scratch[2], *second = frame->scratch[3];
    osc_sparse_residual(a, g, m, x, f);
    osc_stack_multiply(OSC_SET, left, basis, u);
    memcpy(first, u, m * m * sizeof *u);
    osc_stack_invert(m, first, inverse);
    osc_stack_multiply(OSC_SET, left, osc_whole(f, n, m), first);
    osc_stack_multiply(OSC_SET, osc_whole(inverse, m, m), osc_whole(first, m, m), d);
    osc_stack_multiply(OSC_SUBTRACT, basis, osc_whole(d, m, m), f);
    osc_stack_multiply(OSC_SET, osc_whole(w, n, n), osc_whole(f, n, m), first);
    if (m > 1) {
        osc_stack_multiply(OSC_SET, osc_whole(first, n, m), osc_whole(inverse, m, m), second);
        solve_sylvester(s, frame->b + g * n * n, index, second);
        osc_stack_multiply(OSC_SET, osc_whole(second, n, m), osc_whole(u, m, m), first);
    } else {
        solve_sylvester(s, frame->b + g * n * n, index, first);
    }
    osc_stack_multiply(OSC_SET, osc_whole(frame->v + g * n * n, n, n), osc_whole(first, n, m), f);
}

/* x -= (1 - x gauge) correction, which keeps gauge x the identity and so keeps x smooth. */
OSC_INLINE void apply_group(osc_frame *frame, size_t m, osc_cvec *x, osc_cvec *correction) {
    const size_t n = frame->spectrum->n;
    osc_cvec *along = frame->scratch[0];
    osc_stack_multiply(OSC_SET, osc_whole(frame->gauge, m, n), osc_whole(correction, n, m), along);
    osc_stack_multiply(OSC_SUBTRACT, osc_whole(x, n, m), osc_whole(along, m, m), correction);
    for (size_t e = 0; e < n * m; e++) {
        x[e] = cvec_sub(x[e], correction[e]);
    }
}

/* The largest of |w_cluster| noise |x|, at the first and the last group of nodes. */
OSC_INLINE double block_noise(const osc_frame *frame, const osc_nodal *nodal, size_t index,
                              const osc_cvec *basis) {
    const osc_spectrum *s = frame->spectrum;
    const osc_sparse *a = &nodal->a;
    const size_t n = s->n, m = osc_cluster_size(s, index);
    osc_vec most = vec_all(0);
    for (size_t g = 0; g < OSC_GROUPS; g += OSC_GROUPS - 1) {
        const osc_cvec *x = basis + g * n * m, *w = frame->w + (g * n + s->start[index]) * n;
        osc_vec sum = vec_all(0);
        for (size_t i = 0; i < n; i++) {
            osc_vec row = vec_all(0), left = vec_all(0);
            for (size_t k = 0; k < m; k++) {
                left = vec_max(left, cvec_abs1(w[k * n + i]));
                for (size_t e = a->row_start[i]; e < a->row_start[i + 1]; e++) {
                    /* An entry's noise is that of its peak: scale it to its size here. */
                    const osc_vec share =
                        cvec_abs1(osc_sparse_entry(a, e, g)) / (nodal->peak[e] + DBL_MIN);
                    row += nodal->noise[e] * share * cvec_abs1(x[a->column[e] * m + k]);
                }
            }
            sum += left * row;
        }
        most = vec_max(most, sum);
    }
    return vec_largest(most);
}

/* A row that is small at either end of the step must be the more accurate. */
OSC_INLINE void set_levels(const osc_goal *goal, size_t n, size_t m, const osc_cvec *basis,
                           double *level) {
    for (size_t i = 0; i < n; i++) {
        double first = 0, last = 0;
        for (size_t e = i * m; e < (i + 1) * m; e++) {
            first = osc_max(first, osc_peak(basis + e, n * m, 0, 1));
            last = osc_max(last, osc_peak(basis + e, n * m, OSC_GROUPS - 1, OSC_GROUPS));
        }
        const double row = osc_min(first, last), size = osc_clamp(goal->start[i], 1e-3 * row, row);
        for (size_t e = i * m; e < (i + 1) * m; e++) {
            level[e] = goal->absolute[i] + goal->relative * (m > 1 ? size : row);
        }
    }
}

OSC_VECTORISED
void osc_decouple(osc_frame *frame, const osc_nodal *nodal, size_t index, const osc_goal *goal,
                  osc_cvec *work, osc_cluster *cluster) {
    const size_t n = frame->spectrum->n, m = osc_cluster_size(frame->spectrum, index),
                 count = n * m;
    double level[OSC_MAX_ORDER * OSC_MAX_ORDER], size_before = INFINITY, share_before = INFINITY;
    osc_frame_smooth_basis(frame, index, cluster->basis);
    for (int round = 1;; round++) {
        set_levels(goal, n, m, cluster->basis, level);
        osc_chebyshev_derive_chopped(nodal->a.rule, count, cluster->basis, level, work);
        for (size_t g = 0; g < OSC_GROUPS; g++) {
            correct_group(frame, &nodal->a, index, g, cluster->basis + g * count, work + g * count,
                          cluster->block + g * m * m);
        }
        double size = 0, share = 0;
        for (size_t e = 0; e < count; e++) {
            cluster->defect[e] = osc_peak(work + e, count, 0, OSC_GROUPS);
            size = osc_max(size, cluster->defect[e]);
            share = osc_max(share, cluster->defect[e] / level[e]);
        }
        cluster->converged = share <= 1;
        if (cluster->converged || round == MOST_ROUNDS ||
            (size > 0.9 * size_before && share > 0.9 * share_before)) {
            break;
        }
        size_before = osc_min(size, size_before);
        share_before = osc_min(share, share_before);
        for (size_t g = 0; g < OSC_GROUPS; g++) {
            apply_group(frame, m, cluster->basis + g * count, work + g * count);
        }
    }
    cluster->noise = block_noise(frame, nodal, index, cluster->basis);
    const double rounding = 4 * cluster->noise / osc_cluster_gap(frame->spectrum, index);
    for (size_t e = 0; e < count; e++) {
        cluster->defect[e] = osc_worse(cluster->defect[e] - rounding, 0);
    }
}
