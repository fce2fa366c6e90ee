/* Finds narrow features and poles in an even scan of A(t).
 *
 * The eighth difference of a function that its samples resolve grows 256-fold when their spacing
 * doubles. Where it grows far less, that spacing only just sees a feature, however faint, and
 * steps there must sample at least as densely. */
#include "problem/survey.h"

#include "linalg/arena.h"
#include "linalg/scalar.h"
#include "problem/probe.h"
#include "problem/terrain.h"
#include "support/array.h"
#include "support/error.h"

#include <stdlib.h>
#include <string.h>

enum {
    SCAN_CELLS = 1 << 14,
    MOST_CELLS = 1 << 21,
    FEWEST_CELLS = 32,
    WINDOW = 8, /* cells under one eighth difference */
    RESOLVED_GROWTH = 16,
    SMOOTH = 255 /* the level of a cell with no feature */
};

/* Differences below this share of the signal are taken for rounding in its formula. */
static const double rounding_share = 2e-11;

typedef struct {
    const osc_problem *problem;
    osc_survey *survey;
    osc_probe *probe;
    size_t pole_room, most_cells;
    bool out_of_memory;

    osc_piece piece; /* being scanned */
    bool crowded;    /* it is a second look at close rows of a table */
    size_t cells;
    double spacing;
    double *signals, *detail, *coarser_detail;
    unsigned char *level; /* per cell, the finest level whose samples only just see a feature */
} scan;

void osc_survey_free(osc_survey *survey) {
    if (survey) {
        free(survey->zones.items);
        free(survey->poles);
        free(survey);
    }
}

static void add_pole(scan *s, double t) {
    osc_survey *survey = s->survey;
    if (OSC_RESERVE(survey->poles, s->pole_room, survey->pole_count + 1)) {
        survey->poles[survey->pole_count++] = t;
    } else {
        s->out_of_memory = true;
    }
}

static double time_of(const scan *s, size_t point) {
    return point == s->cells ? s->piece.high : s->piece.low + s->spacing * (double)point;
}

OSC_INLINE double eighth_difference(const double *p, size_t step) {
    return (p[0] + p[8 * step]) - 8 * (p[step] + p[7 * step]) + 28 * (p[2 * step] + p[6 * step]) -
           56 * (p[3 * step] + p[5 * step]) + 70 * p[4 * step];
}

/* Replaces values that are not finite. A lone one inside the piece is left for the pole search to
 * judge, since sin(t)/t has one too; a run of them, or one at an end, cannot be passed. */
static void mend(scan *s, double *f) {
    for (size_t j = 0; j <= s->cells; j++) {
        if (isfinite(f[j])) {
            continue;
        }
        size_t last = j;
        while (last < s->cells && !isfinite(f[last + 1])) {
            last++;
        }
        const bool lone = last == j, inside = j > 0 && last < s->cells;
        if (!lone || !inside) {
            add_pole(s, time_of(s, lone || j == 0 ? j : j - 1));
            add_pole(s, time_of(s, lone || last == s->cells ? last : last + 1));
        }
        if (lone && j >= 4 && j + 4 <= s->cells) { /* the value that leaves no eighth difference */
            f[j] = 0;
            f[j] = -eighth_difference(f + j - 4, 1) / 70;
            if (isfinite(f[j])) {
                continue;
            }
        }
        const double before = j > 0 ? f[j - 1] : 0, after = last < s->cells ? f[last + 1] : 0;
        for (; j <= last; j++) {
            f[j] = inside ? before / 2 + after / 2 : before + after;
        }
    }
}

static double bend(const scan *s, const double *f, size_t j) {
    return j > 0 && j < s->cells ? fabs(f[j - 1] - 2 * f[j] + f[j + 1]) : 0;
}

/* Whether the signal bends more at j than anywhere near, and far more than a little way off. */
static bool is_spike(const scan *s, const double *f, size_t j) {
    const double here = bend(s, f, j);
    for (size_t d = 1; d <= 6; d++) {
        const double most = d < 5 ? here : here / 4;
        if (bend(s, f, j + d) > most || (j > d && bend(s, f, j - d) >= most)) {
            return false;
        }
    }
    return here > 0;
}

static void find_poles(scan *s, size_t signal, const double *f) {
    for (size_t j = 1; j < s->cells; j++) {
        if (s->level[j] == 0 && is_spike(s, f, j)) {
            const double pole = osc_probe_find_pole(s->probe, signal, time_of(s, j), s->spacing,
                                                    s->piece.low, s->piece.high);
            if (!isnan(pole)) {
                add_pole(s, pole);
            }
        }
    }
}

/* The eighth differences of every 2^level-th point, over 256. */
static void differences(const scan *s, const double *f, unsigned level, double *detail) {
    const size_t step = (size_t)1 << level;
    for (size_t k = 0; k + WINDOW <= s->cells >> level; k++) {
        detail[k] = fabs(eighth_difference(f + k * step, step)) / 256;
    }
}

/* An interpolated table is not smooth at its rows, but has no detail between them. */
static bool only_table_rows(const scan *s, size_t first, size_t last) {
    const osc_problem *problem = s->problem;
    const size_t rows = osc_count_below(problem->knots, problem->knot_count, time_of(s, last)) -
                        osc_count_below(problem->knots, problem->knot_count, time_of(s, first));
    return !s->crowded && rows > 0 && rows < 4;
}

static void mark_level(scan *s, const double *f, unsigned level) {
    const size_t last = (s->cells >> level) - WINDOW,
                 last_coarse = (s->cells >> level) / 2 - WINDOW;
    for (size_t k = 0; k <= last; k++) {
        const size_t first = k << level, end = (k + WINDOW) << level;
        const double size = fabs(f[first]) + fabs(f[(first + end) / 2]) + fabs(f[end]);
        if (s->detail[k] <= rounding_share * size + 1e-14) {
            continue;
        }
        double coarser = 0; /* of the windows one level up that cover this one */
        for (size_t c = k > WINDOW ? (k - WINDOW) / 2 : 0; c <= k / 2 && c <= last_coarse; c++) {
            coarser = osc_max(coarser, s->coarser_detail[c]);
        }
        if (coarser < RESOLVED_GROWTH * s->detail[k] && !only_table_rows(s, first, end)) {
            for (size_t cell = first; cell < end; cell++) {
                s->level[cell] = s->level[cell] < level ? s->level[cell] : (unsigned char)level;
            }
        }
    }
}

static void mark_features(scan *s, const double *f) {
    differences(s, f, 0, s->detail);
    for (unsigned level = 0; s->cells >> (level + 1) >= WINDOW; level++) {
        differences(s, f, level + 1, s->coarser_detail);
        mark_level(s, f, level);
        double *held = s->detail;
        s->detail = s->coarser_detail;
        s->coarser_detail = held;
    }
}

static void add_zones(scan *s) {
    for (size_t first = 0, end = 0; first < s->cells; first = end) {
        const unsigned level = s->level[first];
        while (end < s->cells && s->level[end] == level) {
            end++;
        }
        if (level != SMOOTH) {
            /* A feature that only the finest level sees may be narrower still. */
            const double spacing = level ? ldexp(s->spacing, (int)level) : s->spacing / 2;
            osc_zones_add(&s->survey->zones, time_of(s, first), time_of(s, end), spacing);
        }
    }
}

static bool scan_piece(scan *s, double low, double high, double wanted_cells);

/* Scans afresh each run of a table's rows that are too close together for this spacing. */
static bool scan_crowded_rows(scan *s, double low, double high, double spacing) {
    const double *rows = s->problem->knots;
    const size_t end = osc_count_below(rows, s->problem->knot_count, high);
    for (size_t first = osc_count_below(rows, end, low), last; first < end; first = last + 1) {
        last = first;
        while (last + 1 < end && last - first < s->most_cells &&
               rows[last + 1] - rows[last] < spacing / 4) {
            last++;
        }
        s->crowded = true;
        if (last > first + 1 &&
            !scan_piece(s, osc_max(rows[first] - spacing, low), osc_min(rows[last] + spacing, high),
                        (double)(last - first))) {
            return false;
        }
    }
    return true;
}

/* False if it was interrupted. */
static bool scan_piece(scan *s, double low, double high, double wanted_cells) {
    s->piece = osc_piece_between(s->problem, low, high);
    s->cells = FEWEST_CELLS;
    while ((double)s->cells < wanted_cells && s->cells < s->most_cells) {
        s->cells *= 2;
    }
    s->spacing = (s->piece.high - s->piece.low) / (double)s->cells;
    if (s->spacing <= 64 * DBL_EPSILON * osc_max(fabs(low), fabs(high))) {
        return true;
    }
    if (!osc_probe_read(s->probe, s->piece.low, s->piece.high, s->cells + 1, s->signals)) {
        return false;
    }
    memset(s->level, SMOOTH, s->cells);
    for (size_t signal = 0; signal < osc_probe_signals(s->probe); signal++) {
        double *f = s->signals + signal * (s->cells + 1);
        mend(s, f);
        mark_features(s, f);
        find_poles(s, signal, f);
    }
    add_zones(s);
    return scan_crowded_rows(s, low, high, s->spacing);
}

static osc_status scan_range(scan *s, osc_arena *arena) {
    const osc_problem *problem = s->problem;
    size_t cells = SCAN_CELLS;
    while (cells < problem->knot_count && cells < MOST_CELLS) {
        cells *= 2;
    }
    s->most_cells = cells;
    s->signals = OSC_CLAIM(arena, double, (cells + 1) * osc_probe_signals(s->probe));
    s->detail = OSC_CLAIM(arena, double, cells);
    s->coarser_detail = OSC_CLAIM(arena, double, cells);
    s->level = OSC_CLAIM(arena, unsigned char, cells);
    if (arena->failed) {
        return OSC_MEMORY;
    }
    double low = osc_min(problem->start, problem->end);
    for (size_t j = 0; j <= problem->jump_count; j++) {
        const double high =
            j < problem->jump_count ? problem->jumps[j] : osc_max(problem->start, problem->end);
        const double share = (high - low) / fabs(problem->end - problem->start);
        s->crowded = false;
        if (high > low && !scan_piece(s, low, high, share * (double)cells)) {
            return OSC_INTERRUPTED;
        }
        low = high;
    }
    osc_survey *survey = s->survey;
    survey->pole_count = osc_sort_unique(survey->poles, survey->pole_count);
    osc_zones_add_landmarks(&survey->zones, problem);
    osc_zones_flatten(&survey->zones);
    return s->out_of_memory || survey->zones.out_of_memory ? OSC_MEMORY : OSC_OK;
}

osc_status osc_problem_survey(osc_problem *problem, const atomic_bool *cancel, osc_error *error) {
    scan s = {.problem = problem, .survey = calloc(1, sizeof(osc_survey))};
    osc_status status = s.survey ? OSC_OK : OSC_MEMORY;
    if (status == OSC_OK && problem->start != problem->end) {
        osc_arena arena = {0};
        s.probe = osc_probe_new(problem, cancel);
        status = !s.probe                     ? OSC_MEMORY
                 : osc_probe_signals(s.probe) ? scan_range(&s, &arena)
                                              : OSC_OK;
        osc_probe_free(s.probe);
        osc_arena_release(&arena);
    }
    if (status != OSC_OK) {
        osc_survey_free(s.survey);
        return OSC_FAIL(error, status, "%s",
                        status == OSC_MEMORY ? "out of memory" : "the scan of A was interrupted");
    }
    osc_survey_free(problem->survey);
    problem->survey = s.survey;
    return OSC_OK;
}
