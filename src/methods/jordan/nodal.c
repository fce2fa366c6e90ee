#include "methods/jordan/nodal.h"

#include "linalg/dense.h"

#include <string.h>

enum { REAL_PART = 1, IMAGINARY_PART = 2 };

void osc_nodal_claim(osc_nodal *nodal, const osc_problem *problem, osc_arena *arena) {
    const size_t entries = problem->entry_count, n = problem->order;
    osc_sparse_claim(&nodal->a, arena, n, entries);
    nodal->peak = OSC_CLAIM(arena, double, 2 * entries + n * n);
    nodal->noise = nodal->peak + entries;
    nodal->sizes = nodal->noise + entries;
    nodal->source = OSC_CLAIM(arena, size_t, entries);
    nodal->parts = OSC_CLAIM(arena, unsigned char, entries);
}

/* The largest size of a part, or NaN. Adds its largest distance from the middle to *swing. */
OSC_INLINE double measure(const double *values, double *swing) {
    const osc_vec *f = (const osc_vec *)values;
    osc_vec most = vec_all(0), farthest = vec_all(0), poison = vec_all(0);
    for (size_t g = 0; g < OSC_GROUPS; g++) {
        most = vec_max(most, vec_abs(f[g]));
        farthest = vec_max(farthest, vec_abs(f[g] - f[OSC_GROUPS / 2][0]));
        poison += 0 * f[g];
    }
    *swing += vec_largest(farthest);
    return vec_largest(most) + vec_sum(poison);
}

/* Lists the entries, less those of a callback that are zero throughout. Rounding in t moves an
 * entry by its swing times `jitter`. False if one is not finite. */
OSC_INLINE bool list_entries(osc_nodal *nodal, const osc_field *field, const osc_sampler *sample,
                             double jitter) {
    const osc_problem *problem = field->problem;
    size_t kept = 0;
    for (size_t i = 0; i < problem->order; i++) {
        for (size_t e = field->row_start[i]; e < field->row_start[i + 1]; e++) {
            const osc_entry *entry = &problem->entries[e];
            double swing = 0, re = fabs(sample->re[e][0]), im = fabs(sample->im[e][0]);
            if (!entry->constant) {
                re = entry->has_re ? measure(sample->re[e], &swing) : 0;
                im = entry->has_im ? measure(sample->im[e], &swing) : 0;
            }
            if (!isfinite(re + im)) {
                return false;
            }
            const bool has_re = problem->opaque ? re > 0 : entry->has_re;
            const bool has_im = problem->opaque ? im > 0 : entry->has_im;
            nodal->parts[kept] = (has_re ? REAL_PART : 0) | (has_im ? IMAGINARY_PART : 0);
            nodal->source[kept] = e;
            nodal->a.column[kept] = entry->column;
            nodal->peak[kept] = re + im;
            nodal->noise[kept] = DBL_EPSILON * (re + im + jitter * swing);
            kept += has_re || has_im;
        }
        nodal->a.row_start[i + 1] = kept;
    }
    return true;
}

/* Spreads a choice of turned components along the entries. False if one contradicts it. */
static bool spread_turning(osc_nodal *nodal, bool *settled) {
    const osc_sparse *a = &nodal->a;
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = 0; i < a->n; i++) {
            for (size_t e = a->row_start[i]; e < a->row_start[i + 1]; e++) {
                const size_t j = a->column[e];
                const bool differ = nodal->parts[e] == IMAGINARY_PART;
                if (settled[i] != settled[j]) {
                    nodal->turned[settled[i] ? j : i] = nodal->turned[settled[i] ? i : j] != differ;
                    grew = settled[i] = settled[j] = true;
                }
                if (nodal->parts[e] == (REAL_PART | IMAGINARY_PART) ||
                    (settled[i] && (nodal->turned[i] != nodal->turned[j]) != differ)) {
                    return false;
                }
            }
        }
    }
    return true;
}

/* Looks for components to multiply by i, such that every entry becomes real. */
static void find_turning(osc_nodal *nodal) {
    bool settled[OSC_MAX_ORDER] = {false};
    nodal->a.real = true;
    for (size_t i = 0; i < nodal->a.n && nodal->a.real; i++) {
        if (!settled[i]) {
            settled[i] = true;
            nodal->turned[i] = false;
            nodal->a.real = spread_turning(nodal, settled);
        }
    }
    if (!nodal->a.real) {
        memset(nodal->turned, 0, sizeof nodal->turned);
    }
}

/* The hidden component of a forcing term is made as large as the state, or as the response. */
static void weigh_forcing(osc_nodal *nodal, size_t size, double patience, const osc_complex *x) {
    const osc_sparse *a = &nodal->a;
    double state = 0, force = 0, rate = 0;
    for (size_t i = 0; i < size; i++) {
        state = osc_max(state, osc_abs1(x[i]) / nodal->magnitude[i]);
        for (size_t e = a->row_start[i]; e < a->row_start[i + 1]; e++) {
            if (a->column[e] == size) {
                force = osc_max(force, patience * nodal->peak[e] / nodal->magnitude[i]);
            } else {
                rate = osc_max(rate, nodal->sizes[i * size + a->column[e]]);
            }
        }
    }
    const double hidden = osc_max(state, force / (1 + rate / 8));
    nodal->magnitude[size] = hidden > 1e-300 && hidden < 1e300 ? ldexp(1, -ilogb(hidden)) : 1;
}

static void balance(osc_nodal *nodal, size_t size, double patience, const osc_complex *x) {
    const osc_sparse *a = &nodal->a;
    memset(nodal->sizes, 0, size * size * sizeof *nodal->sizes);
    for (size_t i = 0; i < size; i++) {
        for (size_t e = a->row_start[i]; e < a->row_start[i + 1]; e++) {
            if (a->column[e] < size) {
                nodal->sizes[i * size + a->column[e]] = patience * nodal->peak[e];
            }
        }
    }
    osc_balance(size, nodal->sizes, nodal->magnitude);
    if (a->n > size) {
        weigh_forcing(nodal, size, patience, x);
    }
}

OSC_INLINE void fill_values(osc_nodal *nodal, const osc_sampler *sample, double half) {
    osc_sparse *a = &nodal->a;
    for (size_t i = 0; i < a->n; i++) {
        const double row_factor = half / nodal->magnitude[i];
        for (size_t e = a->row_start[i]; e < a->row_start[i + 1]; e++) {
            const size_t j = a->column[e];
            const double factor = row_factor * nodal->magnitude[j];
            const bool crosses = nodal->turned[i] != nodal->turned[j];
            const osc_vec *re = (const osc_vec *)sample->re[nodal->source[e]];
            const osc_vec *im = (const osc_vec *)sample->im[nodal->source[e]];
            for (size_t g = 0; g < OSC_GROUPS; g++) {
                a->re[e * OSC_GROUPS + g] =
                    crosses ? (nodal->turned[i] ? factor : -factor) * im[g] : factor * re[g];
            }
            for (size_t g = 0; !a->real && g < OSC_GROUPS; g++) {
                a->im[e * OSC_GROUPS + g] = factor * im[g];
            }
            nodal->peak[e] *= fabs(factor);
            nodal->noise[e] *= fabs(factor);
        }
    }
}

OSC_VECTORISED
osc_verdict osc_nodal_sample(osc_nodal *nodal, osc_stepper *stepper, const osc_chebyshev *rule,
                             const double *t, double half, double patience, const osc_complex *x) {
    const osc_problem *problem = stepper->field.problem;
    const osc_sampler *sample = osc_field_sample(&stepper->field, 0, t, OSC_NODES);
    if (!sample) {
        return OSC_PANEL_STOPPED;
    }
    nodal->a.rule = rule;
    const double jitter = 2 * osc_max(fabs(t[0]), fabs(t[OSC_LAST_NODE])) / fabs(half);
    if (!list_entries(nodal, &stepper->field, sample, jitter)) {
        return OSC_PANEL_SINGULAR;
    }
    if (!nodal->turning_known) {
        find_turning(nodal);
        nodal->turning_known = !problem->opaque;
    }
    balance(nodal, problem->size, patience, x);
    fill_values(nodal, sample, half);
    return OSC_PANEL_TAKEN;
}

OSC_VECTORISED
double osc_nodal_roughness(const osc_nodal *nodal, const osc_problem *problem, double repeats,
                           double *flat) {
    const osc_sparse *a = &nodal->a;
    const osc_chebyshev *rule = a->rule;
    double roughness = 0;
    for (size_t i = 0; i < a->n; i++) {
        double row = 1, worst = 0;
        for (size_t e = a->row_start[i]; e < a->row_start[i + 1]; e++) {
            row += nodal->peak[e];
            flat[e] = 0;
            if (problem->entries[nodal->source[e]].constant) {
                continue;
            }
            const osc_vec *re = a->re + e * OSC_GROUPS, *im = a->im + e * OSC_GROUPS;
            const double tail = osc_tail(rule, re, 1) + (a->real ? 0 : osc_tail(rule, im, 1));
            const double excess = tail - 4 * nodal->noise[e];
            if (excess > 0) {
                const double earlier =
                    osc_earlier_tail(rule, re, 1) + (a->real ? 0 : osc_earlier_tail(rule, im, 1));
                const bool lasting = tail > 0.15 * earlier || tail > 1e-3 * nodal->peak[e];
                const bool systematic = tail > 1e-11 * nodal->peak[e];
                flat[e] = lasting ? excess * (systematic ? repeats : 1) : 0;
                worst = osc_max(worst, excess);
            }
        }
        roughness = osc_max(roughness, worst / row);
    }
    return roughness;
}
