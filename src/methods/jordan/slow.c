#include "methods/jordan/slow.h"

#include <string.h>

/* Beyond this the nodes cannot follow a decay, however much the step is shortened at one go. */
static const double steepest_decay = 60;

/* The sizes of the diagonal of a - shift. For a stiff row, the least over the nodes. */
typedef struct {
    double size[OSC_MAX_ORDER];
    bool stiff[OSC_MAX_ORDER];
} diagonal;

void osc_slow_claim(osc_slow *slow, osc_arena *arena) {
    slow->maps = OSC_CLAIM(arena, osc_nodal_map, 1 + OSC_MOST_STIFF);
}

OSC_INLINE size_t diagonal_entry(const osc_sparse *a, size_t i) {
    size_t e = a->row_start[i];
    while (e < a->row_start[i + 1] && a->column[e] != i) {
        e++;
    }
    return e;
}

OSC_INLINE void measure_diagonal(const osc_sparse *a, const osc_cvec *shift, diagonal *d) {
    for (size_t i = 0; i < a->n; i++) {
        const size_t e = diagonal_entry(a, i);
        osc_vec most = vec_all(0);
        for (size_t g = 0; g < OSC_GROUPS; g++) {
            const osc_cvec value =
                e < a->row_start[i + 1] ? osc_sparse_entry(a, e, g) : cvec_all(0);
            most = vec_max(most, cvec_abs1(cvec_sub(value, shift[g])));
        }
        d->size[i] = vec_largest(most);
        d->stiff[i] = false;
    }
}

static double off_diagonal_sum(const osc_nodal *nodal, size_t i, const double *v) {
    double sum = 0;
    for (size_t e = nodal->a.row_start[i]; e < nodal->a.row_start[i + 1]; e++) {
        sum += nodal->a.column[e] == i ? 0 : nodal->peak[e] * v[nodal->a.column[e]];
    }
    return sum;
}

/* A stiff component follows the others at once. False if stiff ones drive each other so strongly
 * that they do not settle. */
static bool settle(const osc_nodal *nodal, const diagonal *d, double *v) {
    bool settled = false;
    for (int pass = 0; pass < 4 && !settled; pass++) {
        settled = true;
        for (size_t i = 0; i < nodal->a.n; i++) {
            if (d->stiff[i]) {
                const double value = off_diagonal_sum(nodal, i, v) / d->size[i];
                settled = settled && value <= 1.05 * v[i];
                v[i] = value;
            }
        }
    }
    return settled;
}

/* How fast Picard's changes can grow: the spectral radius of |a - shift|, by the power method. */
static double radius_of(const osc_nodal *nodal, const diagonal *d) {
    const size_t n = nodal->a.n;
    double v[OSC_MAX_ORDER], next[OSC_MAX_ORDER], norms[4];
    for (size_t i = 0; i < n; i++) {
        v[i] = !d->stiff[i];
    }
    for (size_t power = 0; power < 4; power++) {
        if (!settle(nodal, d, v)) {
            return INFINITY;
        }
        norms[power] = DBL_MIN;
        for (size_t i = 0; i < n; i++) {
            next[i] = d->stiff[i] ? 0 : d->size[i] * v[i] + off_diagonal_sum(nodal, i, v);
            norms[power] = osc_max(norms[power], next[i]);
        }
        memcpy(v, next, n * sizeof *v);
    }
    return norms[1] > DBL_MIN ? sqrt(norms[3] / norms[1]) : 0;
}

/* Fills the rate with the mean of the diagonal, or with its imaginary part. Taking out a mean
 * decay makes the slowest mode grow, so it is done only where all modes share it. */
OSC_INLINE double choose_rate(const osc_nodal *nodal, osc_cvec *rate, diagonal *d) {
    osc_cvec turning[OSC_GROUPS];
    bool decays = false;
    osc_sparse_mean(&nodal->a, rate);
    for (size_t g = 0; g < OSC_GROUPS; g++) {
        turning[g] = (osc_cvec){vec_all(0), rate[g].im};
        decays = decays || !mask_all(rate[g].re == 0);
    }
    measure_diagonal(&nodal->a, rate, d);
    const double centred = radius_of(nodal, d);
    if (!decays) {
        return centred;
    }
    measure_diagonal(&nodal->a, turning, d);
    const double plain = radius_of(nodal, d);
    if (plain > 2.5 * centred) {
        return centred;
    }
    memcpy(rate, turning, sizeof turning);
    return plain;
}

/* Marks the rows of a real matrix whose diagonal is a decay faster than `fast`. False if there are
 * none, or too many. */
OSC_INLINE bool mark_stiff_rows(const osc_sparse *a, double fast, diagonal *d) {
    size_t count = 0;
    for (size_t i = 0; a->real && i < a->n; i++) {
        if (d->size[i] > fast) {
            const osc_vec *values = a->re + diagonal_entry(a, i) * OSC_GROUPS;
            osc_vec most = values[0];
            for (size_t g = 1; g < OSC_GROUPS; g++) {
                most = vec_max(most, values[g]);
            }
            d->stiff[i] = vec_largest(most) < 0;
            d->size[i] = d->stiff[i] ? 1 - vec_largest(most) : d->size[i];
            count += d->stiff[i];
        }
    }
    return count > 0 && count < a->n && count <= OSC_MOST_STIFF;
}

static void prepare_rows(osc_slow *slow, const osc_sparse *a, const diagonal *d) {
    if (!slow->has_plain_map) {
        osc_chebyshev_resolvent(a->rule, (const osc_vec[OSC_GROUPS]){{0}}, slow->maps);
        slow->has_plain_map = true;
    }
    osc_nodal_map *map = slow->maps;
    for (size_t i = 0; i < a->n; i++) {
        slow->rows.decay[i] = d->stiff[i] ? a->re + diagonal_entry(a, i) * OSC_GROUPS : NULL;
        slow->rows.map[i] = d->stiff[i] ? ++map : slow->maps;
        if (d->stiff[i]) {
            osc_chebyshev_resolvent(a->rule, slow->rows.decay[i], map);
        }
    }
}

/* A steep decay that is still under way needs a cluster of its own. */
static bool decays_are_over(const osc_sparse *a, const diagonal *d, const osc_cvec *z,
                            double accuracy) {
    for (size_t i = 0; i < a->n; i++) {
        if (d->stiff[i] && d->size[i] > steepest_decay &&
            osc_ctail(a->rule, z + i, a->n) > accuracy) {
            return false;
        }
    }
    return true;
}

OSC_VECTORISED
bool osc_slow_wave(osc_slow *slow, osc_waves *waves, const osc_demand *demand,
                   osc_outlook *outlook) {
    const osc_nodal *nodal = waves->nodal;
    const osc_sparse *a = &nodal->a;
    osc_wave *wave = waves->wave;
    diagonal d = {0};
    double radius = choose_rate(nodal, wave->rate, &d);
    const bool stiff = radius > demand->cheap && mark_stiff_rows(a, demand->cheap / 2, &d);
    if (stiff) {
        memset(wave->rate, 0, sizeof wave->rate);
        radius = radius_of(nodal, &d);
    }
    if (!(radius <= demand->cheap)) {
        return false;
    }
    if (stiff) {
        prepare_rows(slow, a, &d);
    }
    outlook->spread = radius;
    osc_waves_make_single(waves, demand->resolved);
    return osc_collocate_by_iteration(a, wave->rate, stiff ? &slow->rows : NULL, demand->start,
                                      radius, demand->target, wave->shape,
                                      wave->defect) <= demand->accuracy &&
           decays_are_over(a, &d, wave->shape, demand->accuracy);
}
