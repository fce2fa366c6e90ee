/* The paper's Jordan-Magnus methods, for any number of unknowns. In a frame P of eigenvectors the
 * matrix is Lambda + K, with Lambda diagonal and K = -P^-1 P' off the diagonal. Each eigenvector is
 * scaled along the step so that K has no diagonal, which makes the result independent of how the
 * step is cut into panels. */
#include "linalg/dense.h"
#include "methods/jordan/frame.h"
#include "methods/jordan/nodal.h"

#include <string.h>

/* Eigenvectors that are worse conditioned than this are no basis. */
static const double worst_condition = 1e6;

typedef struct {
    bool coupled; /* K is kept */
    osc_nodal nodal;
    osc_spectrum spectrum;
    osc_frame frame;
    osc_cvec *basis, *k, *spare; /* n x n at each group of nodes */
    osc_cvec *scaling;           /* of each eigenvector, at each group */

    /* Up to the last panel's end: the frame there, and in it the exponent and the start state. */
    bool begun;
    const osc_complex *x;
    osc_complex *p, *omega, y[OSC_MAX_ORDER];
    osc_complex *scratch;
} jordan_magnus;

static void *diag_work_new(const osc_stepper *stepper, osc_arena *arena) {
    const size_t n = stepper->n;
    jordan_magnus *jm = OSC_CLAIM(arena, jordan_magnus, 1);
    if (jm) {
        osc_nodal_claim(&jm->nodal, stepper->field.problem, arena);
        osc_spectrum_claim(&jm->spectrum, n, arena);
        osc_frame_claim(&jm->frame, &jm->spectrum, arena);
        jm->basis = OSC_CLAIM(arena, osc_cvec, OSC_GROUPS * n * n);
        jm->k = OSC_CLAIM(arena, osc_cvec, OSC_GROUPS * n * n);
        jm->spare = OSC_CLAIM(arena, osc_cvec, OSC_GROUPS * n * n);
        jm->scaling = OSC_CLAIM(arena, osc_cvec, OSC_GROUPS * n);
        jm->p = OSC_CLAIM(arena, osc_complex, n * n);
        jm->omega = OSC_CLAIM(arena, osc_complex, n * n);
        jm->scratch = OSC_CLAIM(arena, osc_complex, OSC_EXP_SCRATCH * n * n);
    }
    return jm;
}

static void *coupled_work_new(const osc_stepper *stepper, osc_arena *arena) {
    jordan_magnus *jm = diag_work_new(stepper, arena);
    if (jm) {
        jm->coupled = true;
    }
    return jm;
}

/* The conditioning of the eigenvectors at a node. Equal eigenvalues share a cluster, and have
 * eigenvectors only if its block is diagonal. */
static double condition_at(const jordan_magnus *jm, size_t node, double norm) {
    const osc_spectrum *s = &jm->spectrum;
    const size_t n = s->n, count = n * n;
    double right = 0, left = 0;
    for (size_t e = 0; e < count; e++) {
        right = osc_worse(right, osc_abs1(cvec_at(jm->frame.v + e, count, node)));
        left = osc_worse(left, osc_abs1(cvec_at(jm->frame.w + e, count, node)));
    }
    for (size_t c = 0; c < s->clusters; c++) {
        for (size_t j = s->start[c]; j < s->start[c + 1]; j++) {
            for (size_t i = s->start[c]; i < j; i++) {
                if (osc_abs1(cvec_at(jm->frame.b + i * n + j, count, node)) > 1e-11 * norm) {
                    return INFINITY;
                }
            }
        }
    }
    return osc_worse(right, left);
}

/* The size beside which an eigenvector's tail is rounding: its conditioning times the norm of A
 * over the gap to the next eigenvalue. 0 if the panel does not resolve the eigenvalues. */
static double rounding_size(const jordan_magnus *jm, const osc_panel *panel, double norm) {
    const osc_spectrum *s = &jm->spectrum;
    const size_t n = s->n;
    const double condition = 10 * condition_at(jm, OSC_NODES / 2, norm);
    double gap = norm;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < i; j++) {
            gap = s->label[i] == s->label[j] ? gap : osc_min(gap, s->farthest[i * n + j]);
        }
        if (!osc_panel_resolves(panel, osc_mode_values(s, i), 1, norm * condition)) {
            return 0;
        }
    }
    return condition * (gap > 0 ? norm / gap : 1);
}

/* Gathers the clusters' smooth bases, and fills k with basis^-1 basis'. False if the panel does not
 * resolve k, which has a pole wherever the eigenvectors stop being a basis. */
static bool find_coupling(jordan_magnus *jm, const osc_panel *panel, double size) {
    const osc_spectrum *s = &jm->spectrum;
    const size_t n = s->n, count = n * n;
    for (size_t c = 0; c < s->clusters; c++) {
        const size_t m = osc_cluster_size(s, c);
        osc_frame_smooth_basis(&jm->frame, c, jm->spare);
        for (size_t e = 0; e < OSC_GROUPS * n * m; e++) {
            jm->basis[e / m * n + s->start[c] + e % m] = jm->spare[e];
        }
    }
    osc_cvec *copy = jm->frame.scratch[0], *inverse = jm->frame.scratch[1];
    osc_chebyshev_derive(panel->rule, count, jm->basis, jm->spare);
    for (size_t g = 0; g < OSC_GROUPS; g++) {
        memcpy(copy, jm->basis + g * count, count * sizeof *copy);
        osc_stack_invert(n, copy, inverse);
        osc_stack_multiply(OSC_SET, osc_whole(inverse, n, n),
                           osc_whole(jm->spare + g * count, n, n), jm->k + g * count);
    }
    for (size_t e = 0; e < count; e++) {
        if (!osc_panel_resolves(panel, jm->k + e, count, OSC_NODES * size) ||
            osc_ctail(panel->rule, jm->k + e, count) > 1e-5) {
            return false;
        }
    }
    return true;
}

/* The scaling of each eigenvector that removes the diagonal of k. */
static void find_scaling(jordan_magnus *jm, const osc_chebyshev *rule) {
    const size_t n = jm->spectrum.n;
    for (size_t e = 0; e < OSC_GROUPS * n; e++) {
        jm->spare[e] = jm->k[e / n * n * n + e % n * (n + 1)];
    }
    osc_chebyshev_integrate(rule, n, jm->spare, jm->scaling);
    for (size_t node = jm->coupled ? 0 : OSC_LAST_NODE; node < OSC_NODES; node++) {
        for (size_t i = 0; i < n; i++) {
            osc_cvec *scaling = &jm->scaling[node / OSC_LANES * n + i];
            cvec_set(scaling, node % OSC_LANES, cexp(-cvec_get(scaling, node % OSC_LANES)));
        }
    }
}

/* The frame at a node, in the problem's own variables. */
static void frame_at(const jordan_magnus *jm, size_t node, osc_complex *p) {
    const size_t n = jm->spectrum.n;
    for (size_t e = 0; e < n * n; e++) {
        const osc_complex scaling = node > 0 ? cvec_at(jm->scaling + e % n, n, node) : 1;
        p[e] = osc_nodal_to_x(&jm->nodal, e / n, scaling * cvec_at(jm->basis + e, n * n, node));
    }
}

/* Rewrites y and omega in the new panel's frame, which has the old one's columns in another order
 * and with other lengths: with c = new^-1 old, y becomes c y and omega becomes c omega c^-1. */
static bool change_frame(jordan_magnus *jm) {
    const size_t n = jm->spectrum.n, count = n * n;
    osc_complex *fresh = jm->scratch, *product = fresh + count, *c = jm->p, y[OSC_MAX_ORDER];
    frame_at(jm, 0, fresh);
    if (!jm->begun) {
        memcpy(jm->y, jm->x, n * sizeof *jm->y);
        memset(jm->omega, 0, count * sizeof *jm->omega);
        return osc_solve(n, fresh, 1, jm->y);
    }
    if (!osc_solve(n, fresh, n, c)) {
        return false;
    }
    osc_apply(n, c, jm->y, y);
    memcpy(jm->y, y, n * sizeof *y);
    if (!jm->coupled) {
        return true;
    }
    osc_complex *inverse = product + count;
    osc_multiply(n, c, jm->omega, product);
    for (size_t e = 0; e < count; e++) {
        inverse[e] = e % (n + 1) == 0;
    }
    const bool regular = osc_solve(n, c, n, inverse);
    osc_multiply(n, product, inverse, jm->omega);
    return regular;
}

static void integrate_panel(jordan_magnus *jm, const osc_chebyshev *rule) {
    const size_t n = jm->spectrum.n, count = n * n;
    for (size_t i = 0; i < n; i++) {
        const osc_complex phase = osc_ctotal(rule, jm->frame.b + i * (n + 1), count);
        if (jm->coupled) {
            jm->omega[i * (n + 1)] += phase;
        } else if (jm->y[i] != 0) {
            jm->y[i] *= cexp(phase);
        }
        for (size_t j = 0; jm->coupled && j < n; j++) {
            osc_cvec scaled[OSC_GROUPS];
            for (size_t g = 0; g < OSC_GROUPS; g++) {
                const osc_cvec ratio =
                    cvec_mul(jm->scaling[g * n + j], cvec_inverse(jm->scaling[g * n + i]));
                scaled[g] = cvec_mul(ratio, jm->k[g * count + i * n + j]);
            }
            jm->omega[i * n + j] -= i == j ? 0 : osc_ctotal(rule, scaled, 1);
        }
    }
    frame_at(jm, OSC_LAST_NODE, jm->p);
    jm->begun = true;
}

/* On the shortest panel: whether the eigenvectors are closing up, or A is merely not smooth. */
static bool modes_meet(const jordan_magnus *jm, double norm) {
    const size_t count = jm->spectrum.n * jm->spectrum.n;
    for (size_t e = 0; e < count; e++) {
        if (!(osc_peak(jm->k + e, count, 0, OSC_GROUPS) < 0.02)) {
            return true;
        }
    }
    return !(condition_at(jm, OSC_LAST_NODE, norm) < sqrt(worst_condition));
}

/* The size of a, on a panel that is this share of the range. One that could change nothing is made
 * zero, since its eigenvectors would underflow. */
static double settle_norm(osc_nodal *nodal, double share) {
    osc_sparse *a = &nodal->a;
    double norm = 0;
    for (size_t e = 0; e < a->row_start[a->n]; e++) {
        norm = osc_max(norm, nodal->peak[e]);
    }
    if (norm > 1e-30 * fabs(share)) {
        return norm;
    }
    for (size_t e = 0; e < a->row_start[a->n] * OSC_GROUPS; e++) {
        a->re[e] = a->im[e] = vec_all(0);
    }
    return 0;
}

static osc_verdict visit(osc_stepper *stepper, const osc_panel *panel, void *context) {
    jordan_magnus *jm = context;
    const osc_problem *problem = stepper->field.problem;
    const osc_verdict verdict =
        osc_nodal_sample(&jm->nodal, stepper, panel->rule, panel->t, panel->half,
                         fabs(problem->end - problem->start), jm->x);
    if (verdict != OSC_PANEL_TAKEN) {
        return verdict;
    }
    const double norm = settle_norm(&jm->nodal, panel->half / (problem->end - problem->start));
    if (!osc_spectrum_find(&jm->spectrum, &jm->nodal.a)) {
        return OSC_PANEL_SINGULAR;
    }
    osc_spectrum_cluster(&jm->spectrum, 0, 1e-13 * norm);
    osc_frame_split(&jm->frame);
    if (!(condition_at(jm, 0, norm) < worst_condition)) {
        if (!panel->shortest) {
            return OSC_PANEL_ROUGH; /* the cluster may be of modes that meet further on */
        }
        stepper->trouble_at = panel->from;
        stepper->trouble = "A has a Jordan block there, so its eigenvectors are no basis";
        return OSC_PANEL_BARRIER;
    }
    const double size = rounding_size(jm, panel, norm);
    const bool resolved = (size > 0 || panel->shortest) && find_coupling(jm, panel, size);
    if (!resolved && (!panel->shortest || modes_meet(jm, norm))) {
        return OSC_PANEL_ROUGH;
    }
    find_scaling(jm, panel->rule);
    if (!change_frame(jm)) {
        return OSC_PANEL_SINGULAR;
    }
    integrate_panel(jm, panel->rule);
    return OSC_PANEL_TAKEN;
}

static osc_status propagate(osc_stepper *stepper, double from, double to, const osc_complex *x,
                            osc_complex *y) {
    jordan_magnus *jm = stepper->work;
    jm->begun = false;
    jm->x = x;
    if (from == to) {
        memcpy(y, x, stepper->n * sizeof *y);
        return OSC_OK;
    }
    bool finite;
    stepper->trouble = "two eigenvalues of A meet there, and their eigenvectors stop being a basis";
    const osc_status status = osc_march(stepper, from, to, visit, jm, &finite);
    if (status != OSC_OK || !finite) {
        return status == OSC_OK ? osc_no_result(stepper, y) : status;
    }
    osc_complex modes[OSC_MAX_ORDER];
    if (jm->coupled) {
        osc_exp_apply(stepper->n, jm->omega, jm->y, modes, jm->scratch);
    }
    osc_apply(stepper->n, jm->p, jm->coupled ? modes : jm->y, y);
    return OSC_OK;
}

const osc_method osc_jm_diag = {
    .info = {.name = "jm_diag",
             .summary = "Jordan-Magnus, Lambda only; blind to its own error",
             .help =
                 "Carries each eigenvector of A along by the exponential of the integral of its "
                 "eigenvalue, and ignores the coupling K between them: WKB for systems. Two "
                 "half steps give exactly one whole step, so the step grows to hmax and no "
                 "tolerance changes the result. It stops where the eigenvectors stop being a "
                 "basis.",
             .blind = true},
    .nu = 2,
    .work_new = diag_work_new,
    .propagate = propagate,
};

const osc_method osc_jm = {
    .info = {.name = "jm",
             .summary = "Jordan-Magnus: first Magnus in the eigenbasis of A",
             .help = "Moves to the eigenvectors of A, where the matrix is a diagonal Lambda plus a "
                     "weak coupling K, and takes the exponential of the integral of both. Long "
                     "steps behave like WKB and short ones like Magnus, so it converges. It stops "
                     "where the eigenvectors stop being a basis, as at a turning point.",
             .order = 2},
    .nu = 2,
    .gap = 0.25,
    .creeps = true,
    .work_new = coupled_work_new,
    .propagate = propagate,
};
