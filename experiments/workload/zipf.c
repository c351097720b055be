/* Rejection-inversion (Hormann and Derflinger, 1996). The area under x^-alpha from k - 1/2 to
 * k + 1/2 is at least k^-alpha, since the curve is convex. So draw a point of the whole area by
 * inversion, and keep it if it falls in the last k^-alpha of its strip. Nearly all do. */
#include "experiments/workload/zipf.h"

#include <math.h>
#include <pim_random.h>

/* Under the curve, from 1 to x. */
static double area_to(double x, double alpha)
{
    return alpha == 1 ? log(x) : expm1((1 - alpha) * log(x)) / (1 - alpha);
}

static double end_of_area(double area, double alpha)
{
    return exp(alpha == 1 ? area : log1p(fmax((1 - alpha) * area, -1)) / (1 - alpha));
}

/* The first strip is cut to its exact weight, or a steep curve would have most points rejected. */
zipf_law zipf_law_of(uint64_t items, double alpha)
{
    return (zipf_law){items, alpha, area_to(1.5, alpha) - 1, area_to((double)items + 0.5, alpha)};
}

uint64_t zipf_draw(const zipf_law *law, uint64_t *random)
{
    for (;;) {
        double uniform = (double)(random_next(random) >> 11) * 0x1p-53;
        double area = law->least_area + uniform * (law->most_area - law->least_area);
        double rank = fmin(round(end_of_area(area, law->alpha)), (double)law->items);
        if (rank <= 1)
            return 0;
        if (area >= area_to(rank + 0.5, law->alpha) - pow(rank, -law->alpha))
            return (uint64_t)rank - 1;
    }
}
