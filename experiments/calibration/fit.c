/* Levenberg-Marquardt on the logarithms of the constants and of the times. The model takes maxima,
 * so it has flat stretches and local minima, and the search starts from several places. */
#include "experiments/calibration/fit.h"

#include <math.h>
#include <pim_random.h>

#include "sim/machine/link.h"

enum { STARTS = 40, MOST_STEPS = 60, N = FIT_MOST_CONSTANTS };

#define PULL_TO_START 1e-5 /* the weight of each constant's first value, where a sample has 1 */
#define CLOSE_ENOUGH 1e-6  /* a mean square */
#define NUDGE 1e-4

typedef struct problem {
    pim_profile profile;
    const fit_constant *constants;
    size_t count;
    const samples *measured;
    sample_kind kind;
} problem;

typedef struct point {
    double logs[N];
    double loss;
} point;

static double modelled(const pim_profile *p, const sample *s)
{
    double bytes = (double)s->bytes;
    pim_transfer transfer = {.kind = s->direction,
                             .address = s->kind == SAMPLE_MRAM ? PIM_MRAM_BASE : 0,
                             .longest_bytes = s->bytes};
    switch (s->kind) {
    case SAMPLE_DMA_LATENCY:
        return p->dma_latency_cycles + p->dma_latency_cycles_per_byte * bytes;
    case SAMPLE_DMA_BUSY:
        return fmax(p->dma_busy_cycles + p->dma_busy_cycles_per_byte * bytes,
                    p->dma_stream_cycles_per_byte * bytes);
    case SAMPLE_LAUNCH:
        return pim_link_launch_s(p, s->modules);
    case SAMPLE_LOAD:
        return pim_link_load_s(p, s->modules);
    default:
        return pim_link_copy_s(p, &transfer, s->modules);
    }
}

static pim_profile profile_at(const problem *p, const point *at)
{
    pim_profile profile = p->profile;
    for (size_t i = 0; i < p->count; i++)
        *fit_field(&profile, p->constants[i].offset) = exp(at->logs[i]);
    return profile;
}

/* Brings the point within the ranges, and works out its loss. */
static void settle(const problem *p, const point *start, point *at)
{
    at->loss = 0;
    for (size_t i = 0; i < p->count; i++) {
        const fit_constant *c = &p->constants[i];
        at->logs[i] = fmin(fmax(at->logs[i], log(c->least)), log(c->most));
        at->loss += PULL_TO_START * pow(at->logs[i] - start->logs[i], 2);
    }
    pim_profile profile = profile_at(p, at);
    for (const sample *s = p->measured->items; s < p->measured->items + p->measured->count; s++)
        if (s->kind == p->kind)
            at->loss += pow(log(modelled(&profile, s) / s->value), 2);
}

/* The normal equations, with their right side as a last column. */
typedef struct equations {
    double rows[N][N + 1];
} equations;

static equations linearise(const problem *p, const point *start, const point *at)
{
    equations e = {0};
    pim_profile here = profile_at(p, at), nudged[N];
    for (size_t i = 0; i < p->count; i++) {
        nudged[i] = here;
        *fit_field(&nudged[i], p->constants[i].offset) *= exp(NUDGE);
        e.rows[i][i] = PULL_TO_START;
        e.rows[i][N] = PULL_TO_START * (start->logs[i] - at->logs[i]);
    }
    for (const sample *s = p->measured->items; s < p->measured->items + p->measured->count; s++) {
        if (s->kind != p->kind)
            continue;
        double value = modelled(&here, s), miss = log(s->value / value), slopes[N];
        for (size_t i = 0; i < p->count; i++)
            slopes[i] = (modelled(&nudged[i], s) / value - 1) / NUDGE;
        for (size_t i = 0; i < p->count; i++) {
            e.rows[i][N] += slopes[i] * miss;
            for (size_t j = 0; j < p->count; j++)
                e.rows[i][j] += slopes[i] * slopes[j];
        }
    }
    return e;
}

/* Gauss-Jordan elimination, which needs no pivoting as the matrix is positive definite. */
static point step_from(point at, equations e, size_t count, double damping)
{
    for (size_t i = 0; i < count; i++)
        e.rows[i][i] += damping;
    for (size_t pivot = 0; pivot < count; pivot++)
        for (size_t i = 0; i < count; i++) {
            double factor = i == pivot ? 0 : e.rows[i][pivot] / e.rows[pivot][pivot];
            for (size_t j = 0; j <= N; j++)
                e.rows[i][j] -= factor * e.rows[pivot][j];
        }
    for (size_t i = 0; i < count; i++)
        at.logs[i] += e.rows[i][N] / e.rows[i][i];
    return at;
}

static point descend(const problem *p, const point *start, point at)
{
    settle(p, start, &at);
    equations e = linearise(p, start, &at);
    double damping = 1;
    for (int i = 0; i < MOST_STEPS && damping < 1e6; i++) {
        point next = step_from(at, e, p->count, damping);
        settle(p, start, &next);
        bool gains = next.loss < at.loss * (1 - 1e-6);
        damping *= gains ? 0.25 : 8;
        if (gains) {
            at = next;
            e = linearise(p, start, &at);
        }
    }
    return at;
}

void fit(pim_profile *profile, const fit_constant *constants, size_t count, const samples *measured,
         sample_kind kind)
{
    problem p = {*profile, constants, count, measured, kind};
    point start = {0};
    double sample_count = 0;
    for (size_t i = 0; i < count; i++)
        start.logs[i] = log(fmax(*fit_field(profile, constants[i].offset), constants[i].least));
    for (size_t i = 0; i < measured->count; i++)
        sample_count += measured->items[i].kind == kind;
    point best = descend(&p, &start, start);
    uint64_t seed = 1;
    for (int i = 0; i < STARTS && best.loss > CLOSE_ENOUGH * sample_count; i++) {
        point other = i % 2 ? best : start;
        for (size_t j = 0; j < count; j++)
            other.logs[j] += (double)scale_below(random_next(&seed), 1001) / 250 - 2;
        other = descend(&p, &start, other);
        best = other.loss < best.loss ? other : best;
    }
    *profile = profile_at(&p, &best);
}

calibration_error fit_error(const pim_profile *profile, const samples *measured, sample_kind kind)
{
    calibration_error error = {0};
    for (const sample *s = measured->items; s < measured->items + measured->count; s++)
        if (s->kind == kind)
            calibration_error_add(&error, modelled(profile, s), s->value);
    return error;
}
