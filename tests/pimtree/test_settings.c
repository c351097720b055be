/* The conformance suite, in strict mode and with the invariant check after each batch, over the
 * shapes that a PIM-tree can take. Small fanouts reach deep levels with few keys. */
#include <stdio.h>

#include "tests/conformance/conformance.h"

static const struct shape {
    uint32_t modules;
    conformance_part parts;
    pimtree_options options;
    size_t keys;
} shapes[] = {
    {1, CONFORM_MEANING, {.fanout = 2}, 12000}, /* L3 has three levels */
    {1, CONFORM_MEANING, {.fanout = 4}, 0},
    {1, CONFORM_MEANING, {.fanout = 16}, 0},
    {3, CONFORM_ALL, {.fanout = 2}, 0},
    {3, CONFORM_MEANING, {.fanout = 4}, 0},
    {3, CONFORM_MEANING, {.fanout = 16}, 0},
    {3, CONFORM_ALL, {.fanout = 64}, 5000}, /* chunks become trees */
    {64, CONFORM_ALL, {.fanout = 2}, 0},
    {64, CONFORM_MEANING, {.fanout = 4}, 0},
    {64, CONFORM_MEANING, {.fanout = 16}, 0},
    {300, CONFORM_MEANING, {.fanout = 2}, 0},
    {300, CONFORM_MEANING, {.fanout = 4}, 0},
    {300, CONFORM_MEANING, {.fanout = 16}, 12000}, /* shadows become trees */
    {64, CONFORM_MEANING, {.fanout = 3, .threshold = 1}, 0},
    {64, CONFORM_MEANING, {.fanout = 4, .threshold = UINT32_MAX}, 0},
    {64, CONFORM_MEANING, {.fanout = 2, .no_shadow = true}, 0},
    {16, CONFORM_ALL, {.fanout = 2, .lazy_shadow = true}, 3000},
    {33, CONFORM_MEANING, {.fanout = 2, .lazy_shadow = true, .threshold = 1}, 10000},
    {17, CONFORM_MEANING, {.fanout = 4, .lazy_shadow = true}, 6000},
};

int main(void)
{
    uint64_t seed = test_seed();
    int failed = 0;
    for (const struct shape *s = shapes; s < shapes + COUNT_OF(shapes); s++) {
        char name[80];
        (void)snprintf(name, sizeof name, "P=%u B=%u k=%u%s%s", s->modules, s->options.fanout,
                       s->options.threshold, s->options.no_shadow ? " no shadows" : "",
                       s->options.lazy_shadow ? " lazy" : "");
        trial_setting setting = {name, {.modules = s->modules}, s->options, s->keys};
        failed += conformance_run(setting, s->parts, seed);
    }
    return failed > 0;
}
