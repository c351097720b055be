#include "experiments/paper/comparison.h"

static const char *const indexes[] = {"pimtree", "range"};

static void shrink_keys(settings *s, size_t step)
{
    s->keys /= (const uint64_t[MACHINE_STEPS]){50, 25, 10, 5, 1}[step];
}

static void plot(canvas *on, const char *title, field f, bool by_modules)
{
    bool is_traffic = f == FIELD_LINK_BYTES;
    canvas_panel(on, (panel){PANEL_LINES, title, by_modules ? "modules" : "keys",
                             is_traffic ? TRAFFIC_AXIS : "rounds a batch", .log_x = true,
                             .ticks_at_marks = by_modules});
    for (size_t i = 0; i < COUNT_OF(indexes); i++) {
        for (size_t step = 0; step < MACHINE_STEPS; step++) {
            settings s = canvas_settings(on, indexes[i], OP_PREDECESSOR, 0);
            (by_modules ? shrink_machine : shrink_keys)(&s, step);
            sample got = canvas_run(on, s);
            mark m = canvas_mark(&got, f);
            m.x = (double)(by_modules ? s.modules : s.keys);
            m.hardware = NAN;
            canvas_plot(on, m);
        }
    }
}

static void draw(canvas *on)
{
    plot(on, "Rounds against modules", FIELD_ROUNDS_PER_BATCH, true);
    plot(on, "Link traffic against modules", FIELD_LINK_BYTES, true);
    plot(on, "Rounds against keys", FIELD_ROUNDS_PER_BATCH, false);
    plot(on, "Link traffic against keys", FIELD_LINK_BYTES, false);
}

const figure figure_scaling = {
    "scaling", "Scaling of uniform predecessor queries",
    "Above, the machine grows while each module keeps the same keys and queries. Below, the keys "
    "grow on one machine. The paper bounds PIM-tree's rounds by O(log_B P) and its traffic by "
    "O(log_B log_B P) an operation, whatever the number of keys. With few keys a batch crowds the "
    "chunks, and they are pulled even without skew. The classic range baseline has the same rounds "
    "and traffic as the one drawn.",
    2, draw};
