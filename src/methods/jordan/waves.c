#include "methods/jordan/waves.h"

#include <string.h>

/* Tails below this share of the whole state are rounding. */
static const double rounding_share = 16 * DBL_EPSILON;

void osc_waves_claim(osc_waves *waves, const osc_nodal *nodal, osc_arena *arena) {
    const size_t n = nodal->a.n;
    osc_cvec *shapes = OSC_CLAIM(arena, osc_cvec, n * n * OSC_GROUPS);
    double *defects = OSC_CLAIM(arena, double, n *n);
    waves->nodal = nodal;
    waves->wave = OSC_CLAIM(arena, osc_wave, n);
    for (size_t k = 0; !arena->failed && k < n; k++) {
        waves->wave[k].shape = shapes + k * n * OSC_GROUPS;
        waves->wave[k].defect = defects + k * n;
    }
}

/* Rounding in a stiff entry moves the solution little, so no entry counts as faster than the wave.
 */
void osc_waves_make_single(osc_waves *waves, double spread) {
    const osc_nodal *nodal = waves->nodal;
    osc_wave *wave = waves->wave;
    const double speed = osc_peak(wave->rate, 1, 0, OSC_GROUPS) + spread;
    wave->noise = 0;
    for (size_t e = 0; e < nodal->a.row_start[nodal->a.n]; e++) {
        wave->noise = osc_max(nodal->noise[e] * osc_min(speed / nodal->peak[e], 1), wave->noise);
    }
    wave->converged = true;
    wave->spent = false;
    waves->count = 1;
    waves->mirrored = false;
}

/* Integration shrinks a tail that dies away, but not one that stands for aliasing. */
OSC_INLINE double phase_error(const osc_chebyshev *rule, const osc_wave *wave) {
    const double tail = osc_ctail(rule, wave->rate, 1), excess = tail - 4 * wave->noise;
    if (excess <= 0) {
        return 0;
    }
    return excess * osc_min(0.1 + 4 * tail / osc_earlier_ctail(rule, wave->rate, 1), 2);
}

/* A tail is taken for rounding only if it is both small enough and flat. */
OSC_INLINE double shape_error(const osc_chebyshev *rule, const osc_cvec *shape, size_t stride,
                              double noise) {
    const double tail = osc_ctail(rule, shape, stride);
    return tail <= noise && tail > 0.1 * osc_earlier_ctail(rule, shape, stride) ? 0 : tail;
}

/* A product in which 0 wins over infinity: a mode that is absent cannot overflow. */
OSC_INLINE double scaled(double value, double factor) {
    return value == 0 ? 0 : value * factor;
}

OSC_INLINE void assess_wave(osc_waves *waves, osc_wave *wave, osc_complex *sum) {
    const osc_chebyshev *rule = waves->nodal->a.rule;
    const size_t n = waves->nodal->a.n;
    const osc_complex total = osc_ctotal(rule, wave->rate, 1);
    const double halfway = osc_dot(rule->half_weights, &wave->rate->re, 2, 0);
    const double copies = waves->mirrored ? 2 : 1;
    const double growth[] = {copies, copies * exp(halfway), copies * exp(creal(total))};
    const osc_complex turn = cexp(osc_make(0, cimag(total)));
    /* A wave that dies at once has no time to gather an error in its phase. */
    const double drift = phase_error(rule, wave);
    const double drifts[] = {drift / (1 + osc_max(-wave->rate[0].re[0], 0) / 16), drift, drift};
    wave->growth = creal(total);
    if (creal(total) > -20) {
        waves->radians = osc_max(waves->radians, fabs(cimag(total)));
    }
    for (size_t i = 0; i < n; i++) {
        const osc_cvec *shape = wave->shape + i;
        const double size[] = {osc_peak(shape, n, 0, 1),
                               osc_peak(shape, n, OSC_GROUPS / 2 - 1, OSC_GROUPS / 2 + 1),
                               osc_peak(shape, n, OSC_GROUPS - 1, OSC_GROUPS)};
        const double tail = shape_error(rule, shape, n, wave->noise * osc_max(size[0], size[2]));
        const double error = tail + (wave->converged ? 0 : wave->defect[i]);
        for (size_t k = 0; k < OSC_CHECKPOINTS; k++) {
            waves->envelope[k][i] += scaled(size[k], growth[k]);
            if (!wave->spent) {
                waves->error[k][i] += scaled(error + drifts[k] * size[k], growth[k]);
                waves->residue[k][i] += wave->converged ? scaled(wave->defect[i], growth[k]) : 0;
            }
        }
        const osc_complex last = cvec_at(shape, n, OSC_LAST_NODE);
        sum[i] += last == 0 ? 0 : growth[OSC_AT_END] * (last * turn);
    }
}

OSC_INLINE void convert(const osc_waves *waves, const osc_complex *sum, osc_complex *x) {
    for (size_t i = 0; i < waves->nodal->a.n; i++) {
        const osc_complex z = waves->mirrored ? creal(sum[i]) : sum[i];
        x[i] = osc_nodal_to_x(waves->nodal, i, waves->norm * z);
    }
}

OSC_VECTORISED
void osc_waves_assess(osc_waves *waves, osc_complex *y) {
    const size_t n = waves->nodal->a.n;
    osc_complex sum[OSC_MAX_ORDER];
    for (size_t i = 0; i < n; i++) {
        sum[i] = 0;
        for (size_t k = 0; k < OSC_CHECKPOINTS; k++) {
            waves->envelope[k][i] = waves->error[k][i] = waves->residue[k][i] = 0;
        }
    }
    waves->radians = 0;
    waves->has_phases = false;
    for (size_t w = 0; w < waves->count; w++) {
        assess_wave(waves, &waves->wave[w], sum);
    }
    convert(waves, sum, y);
    for (size_t k = 0; k < OSC_CHECKPOINTS; k++) {
        double largest = 0;
        for (size_t i = 0; i < n; i++) {
            largest = osc_max(largest, waves->envelope[k][i]);
        }
        for (size_t i = 0; i < n; i++) {
            waves->error[k][i] = osc_worse(waves->error[k][i] - rounding_share * largest, 0);
            waves->residue[k][i] -= rounding_share * largest;
        }
    }
}

/* An oscillation of A between the nodes, however weak, may be in resonance with the solution. Its
 * effect then grows with the step, which no tail of a shape would show. */
static double hidden_drive(const osc_waves *waves, const double *flat, size_t checkpoint,
                           size_t i) {
    const osc_sparse *a = &waves->nodal->a;
    double drive = 0;
    for (size_t e = a->row_start[i]; e < a->row_start[i + 1]; e++) {
        drive += scaled(flat[e], waves->envelope[checkpoint][a->column[e]]);
    }
    return drive;
}

bool osc_waves_judge(osc_waves *waves, const osc_stepper *stepper, const double *flat,
                     osc_attempt *attempt) {
    const size_t size = stepper->field.problem->size;
    /* Rounding of the phase leaves this much in any case, and as much again in shorter steps. */
    const double blur = 2 * DBL_EPSILON * waves->radians;
    double ratio = 0, residue = 0, end_error = 0;
    for (size_t i = 0; i < size; i++) {
        const double unit = waves->norm * waves->nodal->magnitude[i];
        for (size_t k = 0; k < OSC_CHECKPOINTS; k++) {
            const double drive = k == OSC_AT_START ? 0 : hidden_drive(waves, flat, k, i);
            const double error = unit * (waves->error[k][i] + drive);
            /* The tolerance of an oscillating component does not dip where it crosses zero. */
            const double value = osc_max(0.2 * unit * waves->envelope[k][i],
                                         k == OSC_AT_END ? osc_abs(attempt->y[i]) : 0);
            const double share =
                1 / osc_max(osc_tolerance(&stepper->settings, value), blur * value);
            const double left = unit * osc_max(waves->residue[k][i], 0);
            ratio = osc_worse(ratio, error * share);
            residue = osc_max(residue, left * share);
            end_error = k == OSC_AT_END ? osc_max(end_error, error + left) : end_error;
        }
    }
    const bool by_residue = ratio <= 1 && ratio + residue > 1;
    ratio += by_residue ? residue : 0;
    attempt->ratio = osc_all_finite(size, attempt->y) ? ratio : NAN;
    attempt->estimate = osc_max(end_error / osc_largest(size, attempt->y), DBL_EPSILON);
    attempt->phase = waves->radians;
    return by_residue;
}

OSC_VECTORISED
void osc_waves_at(osc_waves *waves, double u, osc_complex *x) {
    const osc_chebyshev *rule = waves->nodal->a.rule;
    const size_t n = waves->nodal->a.n;
    osc_vec weights[OSC_GROUPS];
    osc_chebyshev_interpolation(rule, u, weights);
    osc_complex sum[OSC_MAX_ORDER];
    memset(sum, 0, n * sizeof *sum);
    for (size_t w = 0; w < waves->count; w++) {
        osc_wave *wave = &waves->wave[w];
        if (!waves->has_phases) {
            osc_chebyshev_integrate(rule, 1, wave->rate, wave->phase);
        }
        const osc_complex factor =
            (waves->mirrored ? 2 : 1) * cexp(osc_cdot(weights, wave->phase, 1, 0));
        for (size_t i = 0; factor != 0 && i < n; i++) {
            const osc_complex value = osc_cdot(weights, wave->shape + i, n, 0);
            sum[i] += value == 0 ? 0 : factor * value;
        }
    }
    waves->has_phases = true;
    convert(waves, sum, x);
}
