/* The panes of the step size and of the error. */
#include "view/stage.h"

#include <math.h>
#include <string.h>

enum { LABELS_ACROSS = 40 };

/* An error past this says no more than that the method has failed. */
static const double HOPELESS = 50;

/* Labels each stretch of steps of one kind, if it is long enough to be worth the room. */
static void label_kinds(const struct stage *stage, struct pane *pane, struct source source) {
    const struct column *columns = source.trace->columns;
    const struct span *spans = trace_spans(source.trace, CHANNEL_STEP);
    size_t first = 1;
    for (size_t i = 2; i <= source.count; i++) {
        if (i < source.count && strcmp(columns[i].kind, columns[first].kind) == 0) {
            continue;
        }
        size_t middle = (first + i) / 2;
        if (*columns[first].kind && (i - first) * LABELS_ACROSS > source.trace->window.columns) {
            figure_text(stage->figure, pane, columns[middle].t, spans[middle].last, source.style,
                        columns[middle].kind);
        }
        first = i;
    }
}

/* A method that switches has its Runge-Kutta steps marked apart, however short they are. */
static void mark_fallbacks(const struct stage *stage, struct pane *pane, struct source source,
                           struct series *markers) {
    struct series *fallbacks = NULL;
    size_t kept = 0;
    size_t column = 0;
    for (size_t i = 0; markers && i < markers->count; i++) {
        while (source.trace->columns[column].step_end != markers->points[i].x) {
            column++;
        }
        if (strcmp(source.trace->columns[column].end_kind, "rk") != 0) {
            markers->points[kept++] = markers->points[i];
            continue;
        }
        if (!fallbacks) {
            char name[FIGURE_NAME];
            figure_print(name, sizeof name, "%s rk steps", source.name);
            source.style.marker = MARKER_PLUS;
            fallbacks = figure_series(stage->figure, pane, SERIES_MARKERS, source.style, name,
                                      markers->count);
            stage_key(stage, source.style, false, "rk step", true);
        }
        series_add_point(fallbacks, markers->points[i]);
    }
    if (fallbacks) {
        markers->count = kept;
    }
}

static void flag_steps(const struct stage *stage, struct pane *pane, struct source source) {
    source.style.marker = MARKER_CROSS;
    if (stage_events(stage, pane, source, offsetof(struct column, rejected), "rejected")) {
        stage_key(stage, (struct style){.marker = MARKER_CROSS}, false, "rejected", true);
    }
    source.style.marker = MARKER_BANG;
    if (stage_events(stage, pane, source, offsetof(struct column, forced), "forced")) {
        stage_key(stage, (struct style){.marker = MARKER_BANG}, false, "forced", true);
    }
}

static void add_ghosts_bulk(const struct stage *stage, size_t channel, struct extent *extent) {
    for (size_t method = 0; method < OSC_METHOD_COUNT; method++) {
        const struct trace *trace = stage->sheet->ghosts[method].trace;
        if (trace && !stage->scene->display->hidden[method]) {
            trace_bulk(trace, channel, trace->count, extent);
        }
    }
}

void stage_steps(const struct stage *stage) {
    struct pane *pane = stage_pane(stage, "step", 1);
    scene_label(&pane->y, true, "step size h", "step");
    struct extent extent = extent_empty();
    add_ghosts_bulk(stage, CHANNEL_STEP, &extent);
    stage_ghosts(stage, pane, CHANNEL_STEP);
    for (size_t i = 0; i < stage->method_count; i++) {
        struct source source = stage_method(stage, stage->methods[i], CHANNEL_STEP);
        /* A scrap of a step before a landing is not worth decades of the axis. */
        const struct span *spans = trace_spans(source.trace, CHANNEL_STEP);
        for (size_t column = 1; column < source.trace->count; column++) {
            extent_add(&extent, spans[column].high);
        }
        stage_curve(stage, pane, source);
        mark_fallbacks(stage, pane, source, stage_markers(stage, pane, source));
        label_kinds(stage, pane, source);
    }
    for (size_t i = 0; i < stage->method_count; i++) {
        flag_steps(stage, pane, stage_method(stage, stage->methods[i], CHANNEL_STEP));
    }
    axis_fit(&pane->y, extent);
}

/* The relative error that a method's controller aims at in a step, or NaN if it has no such aim. */
static double tolerance_of(const struct segment *segment, size_t method) {
    const osc_settings *settings = &segment->settings[method];
    bool aims = segment->runs[method] && settings->steps == 0 && settings->rtol > 0;
    return aims ? settings->tolscale * settings->rtol : NAN;
}

/* One line where the methods agree, and else one in the colour of each that differs. */
static void draw_tolerances(const struct stage *stage, struct pane *pane,
                            const struct segment *segment, const char *label,
                            struct extent *extent) {
    double levels[OSC_METHOD_COUNT];
    for (size_t i = 0; i < stage->method_count; i++) {
        levels[i] = tolerance_of(segment, stage->methods[i]);
    }
    for (size_t i = 0; i < stage->method_count; i++) {
        size_t alike = 0;
        bool first = !isnan(levels[i]);
        for (size_t k = 0; k < stage->method_count; k++) {
            alike += levels[k] == levels[i];
            first &= k >= i || levels[k] != levels[i];
        }
        if (!first) {
            continue;
        }
        bool own = alike == 1 && stage->method_count > 1;
        struct style style = {.color = own ? run_style(stage->run->plan, stage->methods[i]).color
                                           : COLOR_GREY,
                              .dash = DASH_LONG};
        figure_level(stage->figure, pane, segment->from, segment->to, levels[i], style, label);
        extent_add(extent, levels[i]);
    }
}

/* How much of the window a segment covers; below 0 if it lies outside. */
static double overlap(const struct window *window, const struct segment *segment) {
    return fmin(fmax(window->from, window->to), fmax(segment->from, segment->to)) -
           fmax(fmin(window->from, window->to), fmin(segment->from, segment->to));
}

/* Only the segment with the most room gets a label. */
static void draw_all_tolerances(const struct stage *stage, struct pane *pane,
                                struct extent *extent) {
    const struct plan *plan = stage->run->plan;
    double widest = 0;
    for (size_t i = 0; i < plan_segment_count(plan); i++) {
        widest = fmax(widest, overlap(&stage->sheet->window, plan_segment(plan, i)));
    }
    for (size_t i = 0; i < plan_segment_count(plan); i++) {
        double width = overlap(&stage->sheet->window, plan_segment(plan, i));
        if (width > 0) {
            draw_tolerances(stage, pane, plan_segment(plan, i), width == widest ? "tolerance" : "",
                            extent);
        }
    }
}

void stage_errors(const struct stage *stage) {
    const struct plan *plan = stage->run->plan;
    bool pointwise = stage->scene->display->pointwise;
    size_t channel = pointwise ? trace_channel(stage->component, PART_ERROR) : CHANNEL_ERROR;
    struct pane *pane = stage_pane(stage, "error", 1);
    const char *name = plan_problem(plan)->names[stage->component];
    pane->y.log = true;
    figure_print(pane->y.label, sizeof pane->y.label, "relative error%s%s", pointwise ? " of " : "",
                 pointwise ? name : "");
    figure_print(pane->y.brief, sizeof pane->y.brief, "error%s%s", pointwise ? " of " : "",
                 pointwise ? name : "");
    /* A cell has one colour, so on a terminal one band of errors would hide all the others. */
    pane->peaks = stage->scene->columns > 0;
    struct extent extent = extent_empty();
    add_ghosts_bulk(stage, channel, &extent);
    stage_ghosts(stage, pane, channel);
    struct style dotted = {.color = COLOR_GREY, .dash = DASH_DOTTED};
    struct source floor = stage_whole(stage->sheet->reference, channel, dotted, "floor");

    stage_curve(stage, pane, floor);
    for (size_t i = 0; i < stage->method_count; i++) {
        struct source source = stage_method(stage, stage->methods[i], channel);
        trace_bulk(source.trace, channel, source.trace->count, &extent);

        stage_curve(stage, pane, source);
    }
    draw_all_tolerances(stage, pane, &extent);
    if (extent.high > HOPELESS) {
        extent.high = HOPELESS;
        extent.least_positive = fmin(extent.least_positive, 1);
    }
    axis_fit(&pane->y, extent);
    struct extent floors = extent_empty();
    trace_extent(floor.trace, channel, floor.count, &floors);
    if (floors.high > pane->y.from) {
        stage_key(stage, dotted, true, "floor", true);
    }
}
