#include "methods/jordan/clusters.h"

#include "linalg/dense.h"
#include "methods/jordan/collocate.h"

#include <string.h>

/* A cluster that decays by this many e-folds within the step leaves nothing at its end. */
static const double extinction = -40;

void osc_clusters_claim(osc_clusters *clusters, size_t n, osc_arena *arena) {
    osc_spectrum_claim(&clusters->spectrum, n, arena);
    osc_frame_claim(&clusters->frame, &clusters->spectrum, arena);
    osc_sparse_claim(&clusters->block, arena, n, n * n);
    clusters->bases = OSC_CLAIM(arena, osc_cvec, OSC_GROUPS * n * n);
    clusters->blocks = OSC_CLAIM(arena, osc_cvec, OSC_GROUPS * n * n);
    clusters->work = OSC_CLAIM(arena, osc_cvec, OSC_GROUPS * n * n);
    clusters->defects = OSC_CLAIM(arena, double, n *n);
    clusters->matrix = OSC_CLAIM(arena, osc_complex, n * n);
    clusters->elimination = osc_elimination_claim(arena, n);
}

/* Replaces f by its least-squares line, and returns the largest distance between the two. */
static double straighten(const osc_chebyshev *rule, osc_vec *f) {
    osc_vec moment[OSC_GROUPS], farthest = vec_all(0);
    for (size_t g = 0; g < OSC_GROUPS; g++) {
        moment[g] = rule->u[g] * f[g];
    }
    const double mean = osc_total(rule, f, 1) / 2, slope = 1.5 * osc_total(rule, moment, 1);
    for (size_t g = 0; g < OSC_GROUPS; g++) {
        farthest = vec_max(farthest, vec_abs(f[g] - (mean + slope * rule->u[g])));
        f[g] = mean + slope * rule->u[g];
    }
    return vec_largest(farthest);
}

/* Turns `shift`, the mean of the block's diagonal, into the rate that leaves the cluster's
 * slowest mode about level. Returns how far the eigenvalues are from it. */
static double choose_shift(const osc_spectrum *s, size_t c, osc_cvec *shift) {
    const osc_chebyshev *rule = s->rule;
    osc_cvec mean[OSC_GROUPS];
    osc_vec slowest[OSC_GROUPS], lead[OSC_GROUPS], spread = vec_all(0);
    osc_cluster_centre(s, c, mean, slowest);
    for (size_t g = 0; g < OSC_GROUPS; g++) {
        lead[g] = slowest[g] - mean[g].re;
    }
    const bool follows_mean = straighten(rule, lead) < straighten(rule, slowest);
    for (size_t g = 0; g < OSC_GROUPS; g++) {
        if (follows_mean) {
            shift[g].re += lead[g];
        } else {
            shift[g].re = slowest[g];
        }
        for (size_t i = 0; i < s->n; i++) {
            if (s->label[i] == c) {
                spread = vec_max(spread, cvec_abs2(cvec_sub(osc_mode_values(s, i)[g], shift[g])));
            }
        }
    }
    return sqrt(vec_largest(spread));
}

/* Solves a cluster's own system, for z and the wave's rate. */
static bool solve_block(osc_clusters *clusters, const osc_sparse *block, size_t c,
                        const osc_complex *start, const osc_demand *demand, osc_wave *wave,
                        osc_cvec *z, double *defect, osc_outlook *outlook) {
    osc_sparse_mean(block, wave->rate);
    const double spread = choose_shift(&clusters->spectrum, c, wave->rate);
    const bool too_many = block->n > OSC_MOST_ELIMINATED;
    if (wave->spent) {
        for (size_t e = 0; e < OSC_GROUPS * block->n; e++) {
            z[e] = cvec_all(start[e % block->n]);
        }
        return true;
    }
    outlook->spread = osc_max(outlook->spread, spread);
    if (spread <= demand->cheap || (too_many && demand->insist)) {
        const double left = osc_collocate_by_iteration(block, wave->rate, NULL, start, spread,
                                                       demand->target, z, defect);
        if (left <= 0.1 * demand->accuracy || too_many) {
            return true;
        }
    }
    if (too_many) {
        outlook->fit = 0.9 * demand->cheap / spread;
        return false;
    }
    memset(defect, 0, block->n * sizeof *defect);
    return osc_collocate_by_elimination(block, wave->rate, start, clusters->elimination, z);
}

static bool dies_out(const osc_spectrum *s, size_t c) {
    osc_cvec mean[OSC_GROUPS];
    osc_vec slowest[OSC_GROUPS], most = vec_all(-INFINITY);
    osc_cluster_centre(s, c, mean, slowest);
    for (size_t g = 0; g < OSC_GROUPS; g++) {
        most = vec_max(most, slowest[g]);
    }
    return vec_largest(most) < 1 && osc_total(s->rule, slowest, 1) < extinction;
}

/* The share of the step that suits every cluster; 1 if the whole does. */
static double check_widths(const osc_spectrum *s, const osc_demand *demand) {
    double fit = 1;
    for (size_t c = 0; c < s->clusters; c++) {
        osc_cvec mean[OSC_GROUPS];
        osc_vec slowest[OSC_GROUPS], reach = vec_all(0);
        if (osc_cluster_size(s, c) == 1) {
            continue;
        }
        osc_cluster_centre(s, c, mean, slowest);
        for (size_t i = 0; i < s->n; i++) {
            for (size_t g = 0; s->label[i] == c && g < OSC_GROUPS; g++) {
                reach = vec_max(reach, vec_abs(osc_mode_values(s, i)[g].im - mean[g].im));
            }
        }
        const double spread = vec_largest(reach);
        if (spread > 1.5 * demand->resolved && !dies_out(s, c)) {
            fit = osc_min(fit,
                          osc_pace_for_wide_cluster(s, c, spread, demand->resolved, demand->touch));
        }
    }
    return fit;
}

/* An earlier cluster of a real matrix whose eigenvalues are the conjugates of c's, or else c. */
static size_t find_mirror(const osc_frame *frame, size_t c) {
    const osc_spectrum *s = frame->spectrum;
    const size_t m = osc_cluster_size(s, c);
    for (size_t other = 0; other < c; other++) {
        osc_complex gap = 0, sum = 0;
        for (size_t k = 0; osc_cluster_size(s, other) == m && k < m; k++) {
            const osc_complex value = cvec_get(&frame->b[(s->start[c] + k) * (s->n + 1)], 0);
            gap += value - conj(cvec_get(&frame->b[(s->start[other] + k) * (s->n + 1)], 0));
            sum += value;
        }
        if (fabs(cimag(sum)) > 1 && osc_abs1(gap) < 1e-2) {
            return other;
        }
    }
    return c;
}

static void conjugate(size_t count, const osc_cvec *in, osc_cvec *out) {
    for (size_t e = 0; e < count; e++) {
        out[e] = cvec_conj(in[e]);
    }
}

/* Decouples every cluster, and finds how much of the start is in each column of their bases. */
static bool share_out(osc_clusters *clusters, const osc_nodal *nodal, const osc_demand *demand,
                      osc_complex *shares) {
    const osc_spectrum *s = &clusters->spectrum;
    const size_t n = s->n;
    osc_frame_split(&clusters->frame);
    for (size_t c = 0; c < s->clusters; c++) {
        const size_t m = osc_cluster_size(s, c), at = s->start[c] * n;
        const size_t mirror = nodal->a.real ? find_mirror(&clusters->frame, c) : c;
        osc_cluster *cluster = &clusters->cluster[c];
        *cluster = (osc_cluster){.basis = clusters->bases + at * OSC_GROUPS,
                                 .block = clusters->blocks + at * OSC_GROUPS,
                                 .defect = clusters->defects + at};
        if (mirror == c) {
            osc_decouple(&clusters->frame, nodal, c, demand, clusters->work, cluster);
        } else {
            conjugate(OSC_GROUPS * n * m, clusters->cluster[mirror].basis, cluster->basis);
            conjugate(OSC_GROUPS * m * m, clusters->cluster[mirror].block, cluster->block);
            cluster->defect = clusters->cluster[mirror].defect;
            cluster->converged = clusters->cluster[mirror].converged;
            cluster->noise = clusters->cluster[mirror].noise;
        }
        for (size_t e = 0; e < n * m; e++) {
            clusters->matrix[e / m * n + s->start[c] + e % m] = cvec_get(&cluster->basis[e], 0);
        }
    }
    return osc_solve(n, clusters->matrix, 1, shares);
}

OSC_VECTORISED
static bool make_wave(osc_clusters *clusters, size_t c, const osc_complex *shares,
                      const osc_demand *demand, osc_wave *wave, osc_outlook *outlook) {
    const osc_spectrum *s = &clusters->spectrum;
    const osc_cluster *cluster = &clusters->cluster[c];
    const size_t n = s->n, m = osc_cluster_size(s, c);
    osc_cvec *z = clusters->work;
    double own_defect[OSC_MAX_ORDER] = {0};
    wave->noise = cluster->noise;
    wave->converged = cluster->converged;
    wave->spent = osc_largest(m, shares) <= 0.1 * demand->accuracy && dies_out(s, c);
    if (m == 1) {
        for (size_t g = 0; g < OSC_GROUPS; g++) {
            wave->rate[g] = cluster->block[g];
            z[g] = cvec_all(shares[0]);
        }
    } else {
        osc_sparse_gather(&clusters->block, s->rule, m, cluster->block);
        if (!solve_block(clusters, &clusters->block, c, shares, demand, wave, z, own_defect,
                         outlook)) {
            return false;
        }
    }
    for (size_t g = 0; g < OSC_GROUPS; g++) {
        osc_stack_multiply(OSC_SET, osc_whole(cluster->basis + g * n * m, n, m),
                           osc_whole(z + g * m, m, 1), wave->shape + g * n);
    }
    memset(wave->defect, 0, n * sizeof *wave->defect);
    for (size_t k = 0; k < m; k++) {
        const double size = osc_peak(z + k, m, 0, OSC_GROUPS);
        for (size_t i = 0; i < n; i++) {
            const double reach =
                osc_abs1(cvec_get(&cluster->basis[(OSC_GROUPS / 2 * n + i) * m + k], 0));
            wave->defect[i] += 2 * cluster->defect[i * m + k] * size + reach * own_defect[k];
        }
    }
    return true;
}

bool osc_cluster_waves(osc_clusters *clusters, osc_waves *waves, const osc_demand *demand,
                       osc_outlook *outlook) {
    osc_spectrum *s = &clusters->spectrum;
    const osc_nodal *nodal = waves->nodal;
    outlook->spread = 0;
    if (!osc_spectrum_find(s, &nodal->a)) {
        return false;
    }
    osc_spectrum_cluster(s, demand->touch, 2 * demand->resolved);
    const double fit = demand->insist ? 1 : check_widths(s, demand);
    if (fit < 1) {
        outlook->fit = fit;
        return false;
    }
    if (s->clusters == 1) {
        waves->wave->spent = false;
        const bool solved = solve_block(clusters, &nodal->a, 0, demand->start, demand, waves->wave,
                                        waves->wave->shape, waves->wave->defect, outlook);
        osc_waves_make_single(waves, demand->resolved);
        return solved;
    }
    osc_complex shares[OSC_MAX_ORDER];
    memcpy(shares, demand->start, s->n * sizeof *shares);
    waves->count = s->clusters;
    waves->mirrored = false;
    bool solved = share_out(clusters, nodal, demand, shares);
    for (size_t c = 0; solved && c < s->clusters; c++) {
        solved = make_wave(clusters, c, shares + s->start[c], demand, &waves->wave[c], outlook);
    }
    return solved;
}

void osc_clusters_add_leaks(const osc_clusters *clusters, osc_waves *waves) {
    const osc_spectrum *s = &clusters->spectrum;
    const size_t n = s->n;
    for (size_t c = 0; s->clusters > 1 && c < s->clusters; c++) {
        const double growth = exp(waves->wave[c].growth);
        for (size_t k = s->start[c]; growth > 0 && k < s->start[c + 1]; k++) {
            double leak = 0;
            for (size_t i = 0; i < n; i++) {
                leak += osc_abs1(cvec_get(&clusters->frame.w[k * n + i], 0)) *
                        (waves->error[OSC_AT_START][i] +
                         osc_max(waves->residue[OSC_AT_START][i], 0) * (growth > 10));
            }
            for (size_t i = 0; leak > 0 && i < n; i++) {
                const double reach =
                    osc_abs1(cvec_at(clusters->frame.v + i * n + k, n * n, OSC_LAST_NODE));
                waves->error[OSC_AT_END][i] += reach > 0 ? 0.1 * growth * leak * reach : 0;
            }
        }
    }
}
