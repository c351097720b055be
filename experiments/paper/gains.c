#include "experiments/paper/gains.h"

void gains_add(gains *so_far, const mark *tree, const mark *baseline, double tuned)
{
    so_far->ours = spread_with(so_far->ours, tree->y / baseline->y);
    so_far->tuned = spread_with(so_far->tuned, tree->y / tuned);
    so_far->with_their_baseline =
        spread_with(so_far->with_their_baseline, tree->y / baseline->hardware);
    so_far->with_their_tree = spread_with(so_far->with_their_tree, tree->hardware / baseline->y);
}

static mark inverse(const mark *of)
{
    return (mark){.y = 1 / of->y, .hardware = 1 / of->hardware};
}

void gains_add_saving(gains *so_far, const mark *tree, const mark *baseline, double tuned)
{
    mark tree_rate = inverse(tree), baseline_rate = inverse(baseline);
    gains_add(so_far, &tree_rate, &baseline_rate, 1 / tuned);
}

claim gains_explain(claim made, const gains *found)
{
    made.needs_scale = true;
    if (!isnan(found->tuned.least))
        made.tuned = spread_text(found->tuned);
    pim_explain(&made.cause,
                "With the authors' measured baseline in place of ours, the ratio is %s. With their "
                "measured PIM-tree in place of ours, it is %s. %s",
                spread_text(found->with_their_baseline).text,
                spread_text(found->with_their_tree).text, made.cause.text);
    return made;
}
