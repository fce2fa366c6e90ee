/* Jordan-Magnus in any dimension. docs/jm-spectral.md gives the method and its limits. */
#include "methods/jordan/clusters.h"
#include "methods/jordan/riccati.h"
#include "methods/jordan/slow.h"

typedef struct {
    osc_nodal nodal;
    osc_waves waves;
    osc_slow slow;
    osc_clusters clusters;
    double *flat;
    bool careful; /* an attempt at this step failed because an iteration stopped too soon */
    double to;    /* the end of the last attempt */
} spectral;

static void *work_new(const osc_stepper *stepper, osc_arena *arena) {
    spectral *work = OSC_CLAIM(arena, spectral, 1);
    if (work) {
        osc_nodal_claim(&work->nodal, stepper->field.problem, arena);
        osc_waves_claim(&work->waves, &work->nodal, arena);
        osc_slow_claim(&work->slow, arena);
        osc_clusters_claim(&work->clusters, stepper->n, arena);
        work->flat = OSC_CLAIM(arena, double, stepper->field.problem->entry_count);
    }
    return work;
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

/* How many times over to count an error that every step makes alike. It may as well be noise in a
 * formula, which no step cures, so it is never held below 1e-10 for this reason. */
static double repeats(const osc_problem *problem, const osc_attempt *step, double accuracy) {
    const double steps = (problem->end - problem->start) / (step->to - step->from);
    return osc_clamp(osc_min(steps / 10, accuracy / 1e-10), 1, 1000);
}

/* Tries the cheap ways first. False if the step was given up. */
static bool solve(osc_stepper *stepper, osc_attempt *step, osc_outlook *outlook) {
    spectral *work = stepper->work;
    osc_waves *waves = &work->waves;
    osc_demand demand;
    work->careful = work->careful && step->rejected > 0;
    osc_demand_find(&demand, stepper, step, work->careful, waves);
    const osc_problem *problem = stepper->field.problem;
    const double roughness = osc_nodal_roughness(
        &work->nodal, problem, repeats(problem, step, demand.accuracy), work->flat);
    outlook->cheap_spread = demand.cheap;
    if (!step->insist && roughness > 3 * demand.accuracy) {
        outlook->fit = osc_clamp(pow(demand.accuracy / roughness, 1. / 16), 0.4, 0.8);
        step->declined = true;
        return false;
    }
    if (osc_riccati_waves(waves, &demand)) {
        osc_waves_assess(waves, step->y);
        describe((const size_t[]){0, 1, 2}, 2, step);
    } else if (osc_slow_wave(&work->slow, waves, &demand, outlook)) {
        outlook->leap_cost = problem->second_order ? 2 : 12;
        osc_waves_assess(waves, step->y);
        describe((const size_t[]){0, stepper->n}, 1, step);
    } else if (osc_cluster_waves(&work->clusters, waves, &demand, outlook)) {
        osc_waves_assess(waves, step->y);
        osc_clusters_add_leaks(&work->clusters, waves);
        describe(work->clusters.spectrum.start, waves->count, step);
    } else {
        return false;
    }
    work->careful = osc_waves_judge(waves, stepper, work->flat, step) || work->careful;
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
