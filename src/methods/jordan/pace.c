#include "methods/jordan/pace.h"

/* The notes kept from step to step. */
enum {
    FALLBACK, /* during a leap, the length to return to if it fails; else 0 */
    WAIT,     /* steps until the next leap */
    FAILURES, /* of leaps, since one succeeded */
    IDEAL     /* the length that would have suited the last step */
};

/* After so many failed leaps, the next is this much longer than a step, and comes after this many
 * steps. The last few repeat. */
static const struct {
    double factor, wait;
} leaps[] = {{6, 0}, {6, 1}, {20, 2}, {6, 4}, {100, 6}, {6, 8}, {20, 10}, {1e4, 12}};
enum { LEAPS = sizeof leaps / sizeof *leaps, REPEATED_LEAPS = 4 };

/* Where the error is seen to go as a power of the step, that power is between 8 and 24. */
static const double order = 14;

static double after_success(double *memory, const osc_outlook *outlook, const osc_attempt *attempt,
                            double factor, double remaining) {
    const double length = fabs(attempt->to - attempt->from);
    const bool wary = attempt->rejected > 0;
    const double ideal = length * osc_min(factor, wary ? 2 : 4);
    /* Near a singularity the ideal length changes by a steady factor from step to step. */
    const bool leapt = memory[FALLBACK] > 0 && length > 2 * memory[FALLBACK];
    const double trend =
        memory[IDEAL] > 0 && !leapt ? osc_clamp(ideal / memory[IDEAL], 0.4, wary ? 1 : 3) : 1;
    double next = ideal * (trend > 1 ? sqrt(trend) : trend);
    if (outlook->spread <= outlook->cheap_spread) {
        next = osc_min(next, 0.9 * length * outlook->cheap_spread / outlook->spread);
    }
    memory[IDEAL] = ideal;
    memory[FAILURES] = leapt ? 0 : memory[FAILURES];
    memory[FALLBACK] = 0;
    memory[WAIT] -= 1;
    if (memory[WAIT] <= 0 && remaining > outlook->leap_cost * next &&
        outlook->spread * next > 0.5 * outlook->cheap_spread * length) {
        memory[FALLBACK] = next;
        return leaps[(size_t)memory[FAILURES]].factor * next;
    }
    return next;
}

static double after_failure(double *memory, double length, double factor) {
    const double next = length * factor, fallback = memory[FALLBACK];
    if (fallback == 0 || next > 2.5 * fallback) {
        return next;
    }
    memory[FAILURES] += memory[FAILURES] + 1 < LEAPS ? 1 : 1 - REPEATED_LEAPS;
    memory[WAIT] = leaps[(size_t)memory[FAILURES]].wait;
    memory[FALLBACK] = 0;
    return length > 1.5 * fallback ? fallback : osc_min(next, fallback);
}

void osc_pace(osc_stepper *stepper, const osc_outlook *outlook, osc_attempt *attempt) {
    const double length = fabs(attempt->to - attempt->from);
    const double factor =
        outlook->fit > 0
            ? outlook->fit
            : osc_max(stepper->settings.safety * pow(attempt->ratio, -1 / order), 0.15);
    /* An error that does not fall with the step is left behind the faster, the more often it fails.
     */
    const double most = attempt->rejected < 2 ? 0.8 : attempt->rejected < 3 ? 0.6 : 0.4;
    attempt->next = attempt->ratio <= 1
                        ? after_success(stepper->memory, outlook, attempt, factor,
                                        fabs(stepper->field.piece.end - attempt->to))
                        : after_failure(stepper->memory, length,
                                        osc_clamp(factor, 0.02, outlook->fit > 0 ? 0.8 : most));
}

/* Two modes that are near somewhere and far apart elsewhere allow a step that is short enough to
 * resolve their difference, or one that ends well before they meet. */
static double share_for_pair(const osc_spectrum *s, size_t i, size_t j, double resolved,
                             double touch) {
    double widest = 0, resolvable = 1, closest = INFINITY, meeting = 0;
    for (size_t node = 0; node < OSC_NODES; node++) {
        const double share = (1 + osc_node(s->rule->u, node)) / 2;
        const double gap = osc_abs(cvec_at(osc_mode_values(s, i), 1, node) -
                                   cvec_at(osc_mode_values(s, j), 1, node));
        widest = osc_max(widest, gap);
        resolvable = osc_min(resolvable, osc_max(2 * resolved / widest, share));
        if (gap < closest && closest >= touch) {
            closest = gap;
            meeting = (1 + osc_node(s->rule->u, node > 0 ? node - 1 : 0)) / 2;
        }
    }
    return osc_max(0.9 * resolvable, 0.85 * meeting);
}

double osc_pace_for_wide_cluster(const osc_spectrum *spectrum, size_t cluster, double spread,
                                 double resolved, double touch) {
    const size_t n = spectrum->n;
    double share = 1;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; spectrum->label[i] == cluster && j < i; j++) {
            if (spectrum->nearest[i * n + j] < touch &&
                spectrum->farthest[i * n + j] > 2 * resolved) {
                share = osc_min(share, share_for_pair(spectrum, i, j, resolved, touch));
            }
        }
    }
    return share < 1 ? share : 0.9 * resolved / spread;
}
