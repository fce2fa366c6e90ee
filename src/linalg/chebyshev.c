#include "linalg/chebyshev.h"

#include <pthread.h>

/* The tables are worked out in extended precision: a phase of 1e9 radians shows every last bit. */
typedef long double wide;

static const wide pi = 3.141592653589793238462643383279502884L;

typedef struct {
    size_t last;
    wide cosine[2 * OSC_MAX_NODES];
} basis;

/* T_degree(u_node) */
static wide polynomial(const basis *b, size_t degree, size_t node) {
    return b->cosine[degree * (b->last - node) % (2 * b->last)];
}

/* The Chebyshev coefficient of the polynomial that is 1 at this node and 0 at the others. */
static wide coefficient(const basis *b, size_t degree, size_t node) {
    if (degree > b->last) {
        return 0;
    }
    const wide ends = (degree % b->last ? 1 : 0.5L) * (node % b->last ? 1 : 0.5L);
    return 2 * ends * polynomial(b, degree, node) / (wide)b->last;
}

static void set(osc_vec *values, size_t node, wide value) {
    values[node / OSC_LANES][node % OSC_LANES] = (double)value;
}

/* Works on the coefficients c of one column: the derivative has d[k-1] = d[k+1] + 2 k c[k], and
 * the integral has s[k] = (c[k-1] - c[k+1])/(2 k), where c[0] and d[0] count double. */
static void fill_column(osc_chebyshev *rule, const basis *b, size_t column) {
    wide c[OSC_MAX_NODES + 2] = {0}, d[OSC_MAX_NODES + 2] = {0}, s[OSC_MAX_NODES + 2] = {0};
    for (size_t k = 0; k <= b->last; k++) {
        c[k] = coefficient(b, k, column) * (k ? 1 : 2);
    }
    for (size_t k = b->last + 1; k > 0; k--) {
        d[k - 1] = d[k + 1] + 2 * (wide)k * c[k];
        s[k] = (c[k - 1] - c[k + 1]) / (2 * (wide)k);
    }
    for (size_t j = 0; j <= b->last; j++) {
        wide slope = d[0] / 2, area = 0;
        for (size_t k = 1; k <= b->last + 1; k++) {
            const wide value = polynomial(b, k, j);
            slope += d[k] * value;
            area += s[k] * (value - (k % 2 ? -1 : 1));
        }
        set(rule->derivative.column[column], j, slope);
        set(rule->integral.column[column], j, area);
        set(rule->weights, column, area);
    }
    set(rule->half_weights, column, osc_node(rule->integral.column[column], rule->nodes / 2));
    static const size_t from_last[] = {0, 1, 6, 7};
    for (size_t row = 0; row < 4; row++) {
        /* The last coefficient has no alias to add to it, so it is doubled to match the rest. */
        set(rule->tail[row], column, c[b->last - from_last[row]] * (row ? 1 : 2));
    }
}

static osc_chebyshev rules[3];

static void fill_rules(void) {
    for (size_t r = 0; r < 3; r++) {
        osc_chebyshev *rule = &rules[r];
        rule->nodes = 16 + 8 * r;
        rule->groups = rule->nodes / OSC_LANES;
        basis b = {.last = rule->nodes - 1};
        for (size_t k = 0; k < 2 * b.last; k++) {
            b.cosine[k] = cosl(pi * (wide)k / (wide)b.last);
        }
        for (size_t j = 0; j < rule->nodes; j++) {
            set(rule->u, j, polynomial(&b, 1, j));
            fill_column(rule, &b, j);
        }
    }
}

const osc_chebyshev *osc_chebyshev_rule(size_t nodes) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_rules);
    return &rules[(nodes - 16) / 8];
}

/* With `groups` a constant, the sums stay in registers. */
OSC_INLINE void map_fixed(size_t groups, const osc_nodal_map *map, const osc_vec *in,
                          size_t in_stride, double offset, osc_vec *out, size_t out_stride) {
    osc_vec shifted[OSC_MAX_GROUPS], sum[OSC_MAX_GROUPS];
#pragma GCC unroll 8
    for (size_t g = 0; g < groups; g++) {
        shifted[g] = in[g * in_stride] - offset;
        sum[g] = vec_all(0);
    }
#pragma GCC unroll 4
    for (size_t k = 0; k < groups * OSC_LANES; k++) {
        const osc_vec value = vec_all(((const double *)shifted)[k]);
#pragma GCC unroll 8
        for (size_t g = 0; g < groups; g++) {
            sum[g] += map->column[k][g] * value;
        }
    }
#pragma GCC unroll 8
    for (size_t g = 0; g < groups; g++) {
        out[g * out_stride] = sum[g];
    }
}

OSC_VECTORISED
void osc_chebyshev_map(const osc_chebyshev *rule, const osc_nodal_map *map, const osc_vec *in,
                       size_t in_stride, double offset, osc_vec *out, size_t out_stride) {
    if (rule->groups == 4) {
        map_fixed(4, map, in, in_stride, offset, out, out_stride);
    } else if (rule->groups == 6) {
        map_fixed(6, map, in, in_stride, offset, out, out_stride);
    } else {
        map_fixed(8, map, in, in_stride, offset, out, out_stride);
    }
}

void osc_chebyshev_derive(const osc_chebyshev *rule, size_t count, const osc_cvec *in,
                          osc_cvec *out) {
    const size_t stride = 2 * count;
    for (size_t part = 0; part < stride; part++) {
        const osc_vec *f = (const osc_vec *)in + part;
        osc_chebyshev_map(rule, &rule->derivative, f, stride, f[rule->groups / 2 * stride][0],
                          (osc_vec *)out + part, stride);
    }
}

OSC_VECTORISED
void osc_chebyshev_integrate(const osc_chebyshev *rule, size_t count, const osc_cvec *in,
                             osc_cvec *out) {
    const size_t stride = 2 * count;
    for (size_t part = 0; part < stride; part++) {
        const osc_vec *f = (const osc_vec *)in + part;
        osc_vec *area = (osc_vec *)out + part;
        const double middle = f[rule->groups / 2 * stride][0];
        osc_chebyshev_map(rule, &rule->integral, f, stride, middle, area, stride);
        for (size_t g = 0; g < rule->groups; g++) {
            area[g * stride] += middle * (rule->u[g] + 1);
        }
    }
}

/* The barycentric formula. */
OSC_VECTORISED
void osc_chebyshev_interpolation(const osc_chebyshev *rule, double u, osc_vec *weights) {
    osc_vec total = vec_all(0);
    for (size_t g = 0; g < rule->groups; g++) {
        const osc_vec sign = {g ? 1 : 0.5, -1, 1, g + 1 < rule->groups ? -1 : -0.5};
        const osc_vec distance = u - rule->u[g];
        weights[g] = sign / vec_select(distance == 0, vec_all(1e-100), distance);
        total += weights[g];
    }
    const double scale = 1 / vec_sum(total);
    for (size_t g = 0; g < rule->groups; g++) {
        weights[g] *= scale;
    }
}

OSC_VECTORISED
void osc_chebyshev_times(const osc_chebyshev *rule, double from, double to, double *t) {
    const double half = (to - from) / 2;
    for (size_t g = 0; g < rule->groups; g++) {
        const osc_vec u = rule->u[g];
        const osc_vec times = 2 * g < rule->groups ? from + half * (1 + u) : to - half * (1 - u);
        __builtin_memcpy(t + g * OSC_LANES, &times, sizeof times);
    }
}
