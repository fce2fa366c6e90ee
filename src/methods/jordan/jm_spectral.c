/* Jordan-Magnus in any dimension. docs/jm-spectral.md gives the method and its limits. */
#include "methods/jordan/clusters.h"
#include "methods/jordan/riccati.h"

typedef struct {
    osc_nodal nodal;
    osc_waves waves;
    osc_clusters clusters;
    double *flat;
    double to; /* the end of the last attempt */
} spectral;

static void *work_new(const osc_stepper *stepper, osc_arena *arena) {
    spectral *work = OSC_CLAIM(arena, spectral, 1);
    if (work) {
        osc_nodal_claim(&work->nodal, stepper->field.problem, arena);
        osc_waves_claim(&work->waves, &work->nodal, arena);
        osc_clusters_claim(&work->clusters, stepper->n, arena);
        work->flat = OSC_CLAIM(arena, double, stepper->field.problem->entry_count);
    }
    return work;
}

/* Fills `start` with the balanced state over its size, and returns that size. */
static double normalise(const osc_nodal *nodal, const osc_complex *x, osc_complex *start) {
    double norm = 0;
    for (size_t i = 0; i < nodal->a.n; i++) {
        start[i] = osc_nodal_to_z(nodal, i, x[i]);
        norm = osc_max(norm, osc_abs1(start[i]));
    }
    for (size_t i = 0; norm > 0 && i < nodal->a.n; i++) {
        start[i] /= norm;
    }
    return norm;
}

static osc_demand demand_of(const osc_stepper *stepper, const osc_waves *waves,
                            const osc_attempt *step) {
    const osc_settings *settings = &stepper->settings;
    /* Even with no tolerance to meet, the tails must be small to mean anything. */
    double accuracy = 1e-3;
    for (size_t i = 0; i < stepper->field.problem->size; i++) {
        const double unit = waves->norm * waves->nodal->magnitude[i];
        const double size = osc_max(osc_abs1(step->x[i]), 0.3 * unit);
        accuracy = osc_min(osc_tolerance(settings, size) / unit, accuracy);
    }
    accuracy = osc_max(accuracy, 16 * DBL_EPSILON);
    /* The Chebyshev coefficient of exp(i s u) of degree k is about (e s/(2 k))^k/3. */
    const double degree = (double)OSC_NODES - 2, digits = log(accuracy);
    const double resolved = 2 * degree / M_E * exp((digits + 1) / degree);
    const double growing =
        osc_clamp(settings->tolscale * settings->rtol, 1e-3 * accuracy, accuracy);
    return (osc_demand){.accuracy = accuracy,
                        .target = osc_max(0.01 * growing, DBL_EPSILON),
                        .touch = 8,
                        .resolved = resolved,
                        .cheap =
                            osc_clamp((digits - log(DBL_EPSILON)) / 2 + 1, 2.5, 1.2 * resolved),
                        .insist = step->insist};
}

static char *put_number(char *text, size_t number) {
    if (number >= 10) {
        *text++ = (char)('0' + number / 10);
    }
    *text++ = (char)('0' + number % 10);
    return text;
}

/* The sizes of the clusters, largest first, with a size that occurs over 3 times written once. */
static void describe(const size_t *start, size_t clusters, osc_attempt *step) {
    char *text = step->kind;
    step->clusters = (unsigned)clusters;
    for (size_t size = start[clusters]; size > 0; size--) {
        size_t times = 0;
        for (size_t c = 0; c < clusters; c++) {
            times += start[c + 1] - start[c] == size;
        }
        for (size_t k = 0; k < (times > 3 ? 1 : times); k++) {
            if (text + sizeof "+10x10+" > step->kind + OSC_KIND_SIZE) {
                *text = '+';
                return;
            }
            if (text > step->kind) {
                *text++ = '+';
            }
            text = put_number(text, size);
            if (times > 3) {
                *text++ = 'x';
                text = put_number(text, times);
            }
        }
    }
}

/* Tries the cheap ways first. False if the step was given up. */
static bool solve(osc_stepper *stepper, osc_attempt *step, osc_outlook *outlook) {
    spectral *work = stepper->work;
    osc_waves *waves = &work->waves;
    osc_complex start[OSC_MAX_ORDER];
    waves->norm = normalise(&work->nodal, step->x, start);
    const osc_demand demand = demand_of(stepper, waves, step);
    const double roughness = osc_nodal_roughness(&work->nodal, stepper->field.problem, work->flat);
    outlook->cheap_spread = demand.cheap;
    if (!step->insist && roughness > 3 * demand.accuracy) {
        outlook->fit = osc_clamp(pow(demand.accuracy / roughness, 1. / 16), 0.4, 0.8);
        step->declined = true;
        return false;
    }
    if (osc_riccati_waves(waves, start, demand.touch, 2 * demand.resolved, demand.target)) {
        osc_waves_assess(waves, step->y);
        describe((const size_t[]){0, 1, 2}, 2, step);
    } else if (osc_slow_wave(waves, start, &demand, outlook)) {
        osc_waves_assess(waves, step->y);
        describe((const size_t[]){0, stepper->n}, 1, step);
    } else if (osc_cluster_waves(&work->clusters, waves, start, &demand, outlook)) {
        osc_waves_assess(waves, step->y);
        osc_clusters_add_leaks(&work->clusters, waves);
        describe(work->clusters.spectrum.start, waves->count, step);
    } else {
        return false;
    }
    osc_waves_judge(waves, stepper, work->flat, step);
    return true;
}

static osc_status attempt(osc_stepper *stepper, osc_attempt *step) {
    spectral *work = stepper->work;
    const osc_chebyshev *rule = osc_chebyshev_rule();
    const double half = (step->to - step->from) / 2;
    double t[OSC_NODES];
    osc_chebyshev_times(rule, step->from, step->to, t);
    const osc_verdict verdict =
        osc_nodal_sample(&work->nodal, stepper, rule, t, half, fabs(half), step->x);
    if (verdict == OSC_PANEL_STOPPED) {
        return OSC_INTERRUPTED;
    }
    osc_outlook outlook = {0};
    work->to = step->to;
    if (verdict != OSC_PANEL_TAKEN || !solve(stepper, step, &outlook)) {
        step->ratio = NAN;
        osc_no_result(stepper, step->y);
    }
    osc_pace(stepper, &outlook, step);
    return OSC_OK;
}

static osc_status dense(osc_stepper *stepper, double from, double to, const osc_complex *x,
                        osc_complex *y) {
    spectral *work = stepper->work;
    (void)x;
    osc_waves_at(&work->waves, 2 * (to - from) / (work->to - from) - 1, y);
    return OSC_OK;
}

const osc_method osc_jm_spectral = {
    .info = {.name = "jm_spectral",
             .summary = "Jordan-Magnus in any dimension; cost ignores frequency",
             .help =
                 "Sorts the modes of A into clusters of nearby eigenvalues, removes the coupling "
                 "between clusters, and solves each on Chebyshev points. A step may hold any "
                 "number of oscillations, as long as A is smooth over it. Turning points, "
                 "crossings and Jordan blocks stay inside clusters, so it passes through them. "
                 "It is the default, and at a tight tolerance the numerical reference."},
    .nu = 12,
    .gap = OSC_NODE_GAP,
    .starts_long = true,
    .work_new = work_new,
    .attempt = attempt,
    .dense = dense,
};
