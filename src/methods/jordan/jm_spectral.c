/* Jordan-Magnus in any dimension. docs/jm-spectral.md gives the method and its limits. */
#include "methods/jordan/clusters.h"
#include "methods/jordan/riccati.h"

/* Even with no tolerance to meet, the tails must be this small to mean anything. */
static const double loosest = 1e-3;

/* Iterations go on to this share of the tolerance, which leaves the rest to the tails.
 * After a rejection they go on to its square, in case it was they that fell short. */
static const double margin = 0.01;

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

static void find_demand(const osc_stepper *stepper, const osc_waves *waves, const osc_attempt *step,
                        osc_demand *demand) {
    const osc_settings *settings = &stepper->settings;
    double accuracy = loosest;
    for (size_t i = 0; i < stepper->field.problem->size; i++) {
        const double unit = waves->norm * waves->nodal->magnitude[i];
        const double size = osc_max(osc_abs1(step->x[i]), 0.3 * unit);
        accuracy = osc_min(osc_tolerance(settings, size) / unit, accuracy);
    }
    demand->accuracy = osc_max(accuracy, 16 * DBL_EPSILON);
    /* A solution below atol may grow past it within the step, and then rtol rules. */
    const double rtol = settings->tolscale * settings->rtol;
    const double care = step->rejected > 0 ? margin * margin : margin;
    demand->target = osc_max(care * osc_clamp(rtol, 1e-3 * accuracy, accuracy), DBL_EPSILON);
    demand->goal.relative = demand->target;
    for (size_t i = 0; i < stepper->n; i++) {
        const double atol =
            settings->tolscale * settings->atol / (waves->norm * waves->nodal->magnitude[i]);
        demand->goal.absolute[i] = osc_clamp(care * atol, DBL_EPSILON, demand->target);
        demand->goal.start[i] = osc_abs1(step->x[i]) / (waves->norm * waves->nodal->magnitude[i]);
    }
    /* The Chebyshev coefficient of exp(i s u) of degree k is about (e s/(2 k))^k/3. */
    const double degree = (double)OSC_NODES - 2, digits = log(demand->accuracy);
    demand->resolved = 2 * degree / M_E * exp((digits + 1) / degree);
    demand->cheap = osc_clamp((digits - log(DBL_EPSILON)) / 2 + 1, 2.5, 1.2 * demand->resolved);
    demand->touch = 8;
    demand->insist = step->insist;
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
    osc_demand demand;
    find_demand(stepper, waves, step, &demand);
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
