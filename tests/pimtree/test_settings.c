/* The conformance suite, in strict mode and with the invariant check after each batch, over the
 * shapes that a PIM-tree can take. Small fanouts reach deep levels with few keys. */
#include <stdio.h>

#include "tests/conformance/conformance.h"

static const struct shape {
    uint32_t modules;
    pimtree_options options;
    conformance_part parts;
    size_t keys;
} shapes[] = {
    {1, {.fanout = 2}, CONFORM_MEANING, 12000}, /* L3 has three levels */
    {1, {.fanout = 4}, CONFORM_MEANING, 0},
    {1, {.fanout = 16}, CONFORM_MEANING, 0},
    {3, {.fanout = 2}, CONFORM_ALL, 0},
    {3, {.fanout = 4}, CONFORM_MEANING, 0},
    {3, {.fanout = 16}, CONFORM_MEANING, 0},
    {3, {.fanout = 64}, CONFORM_ALL, 5000}, /* chunks become trees */
    {64, {.fanout = 2}, CONFORM_ALL, 0},
    {64, {.fanout = 4}, CONFORM_MEANING, 0},
    {64, {.fanout = 16}, CONFORM_MEANING, 0},
    {300, {.fanout = 2}, CONFORM_MEANING, 0},
    {300, {.fanout = 4}, CONFORM_MEANING, 0},
    {300, {.fanout = 16}, CONFORM_MEANING, 12000}, /* shadows become trees */
    {64, {.fanout = 3, .threshold = 1}, CONFORM_MEANING, 0},
    {64, {.fanout = 4, .threshold = UINT32_MAX}, CONFORM_MEANING, 0},
    {64, {.fanout = 2, .no_shadow = true}, CONFORM_MEANING, 0},
    {16, {.fanout = 2, .lazy_shadow = true}, CONFORM_ALL, 3000},
    {33, {.fanout = 2, .lazy_shadow = true, .threshold = 1}, CONFORM_MEANING, 10000},
    {17, {.fanout = 4, .lazy_shadow = true}, CONFORM_MEANING, 6000},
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
