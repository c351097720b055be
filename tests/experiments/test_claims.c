/* The claims' tests, tried on the authors' own measurements and on results that contradict them. */
#include "tests/support/test.h"

#include "experiments/command/options.h"
#include "experiments/figures/canvas.h"
#include "experiments/figures/publish.h"
#include "experiments/system/files.h"
#include <pim_baselines.h>

#include <stdlib.h>
#include <string.h>

static void draw(canvas *on, const figure *f, const settings *user, sweep *runs)
{
    *on = (canvas){
        .of = f, .user = user, .scale = preset_at(user->preset), .runs = runs, .planning = true};
    assert_int_equal(canvas_draw(on, NULL), PIM_OK);
}

/* The verdicts of `throughput` on the hardware's results, with PIM-tree's multiplied. */
static void check_verdicts(char *preset, double pimtree_factor, const verdict expected[4])
{
    const figure *f = NULL;
    for (size_t i = 0; figure_at(i); i++)
        f = strcmp(figure_at(i)->name, "throughput") == 0 ? figure_at(i) : f;
    settings user;
    assert_int_equal(options_parse(COMMAND_FIGURES, 2, (char *[]){"--preset", preset}, &user, NULL),
                     PIM_OK);
    sweep runs = {0};
    canvas on;
    draw(&on, f, &user, &runs);
    canvas_free(&on);
    for (size_t i = 0; i < runs.count; i++) {
        point *p = runs.points[i];
        p->serial.of[FIELD_THROUGHPUT] =
            (p->s.kind == pimtree_default_kind() ? pimtree_factor : 1) *
            hardware_at_alpha(FIELD_THROUGHPUT, p->s.index, operation_name(p->s.op), p->s.alpha);
    }
    draw(&on, f, &user, &runs);
    assert_int_equal(on.claim_count, 4);
    for (size_t c = 0; c < 4; c++)
        assert_int_equal(on.claims[c].found, expected[c]);
    if (pimtree_factor == 1)
        assert_string_equal(on.claims[3].ours.text, on.claims[3].paper);
    canvas_free(&on);
    sweep_free(&runs);
    options_free(&user);
}

static void the_authors_results_bear_out_their_claims(void **state)
{
    (void)state;
    check_verdicts("paper", 1, (const verdict[]){HOLDS, HOLDS, HOLDS, HOLDS});
}

static void other_results_do_not(void **state)
{
    (void)state;
    check_verdicts("paper", 0.5, (const verdict[]){HOLDS, HOLDS, DOES_NOT_HOLD, SMALLER_GAIN});
    check_verdicts("paper", 0.2, (const verdict[]){HOLDS, HOLDS, DOES_NOT_HOLD, DOES_NOT_HOLD});
    check_verdicts("paper", 2, (const verdict[]){HOLDS, DOES_NOT_HOLD, DOES_NOT_HOLD, HOLDS});
}

static void a_smaller_preset_cannot_refute_what_needs_scale(void **state)
{
    (void)state;
    check_verdicts("laptop", 0.5, (const verdict[]){HOLDS, HOLDS, NEEDS_SCALE, NEEDS_SCALE});
    check_verdicts("laptop", 2, (const verdict[]){HOLDS, DOES_NOT_HOLD, NEEDS_SCALE, HOLDS});
}

static bool page_shows_the_cause(verdict found)
{
    settings user;
    assert_int_equal(options_parse(COMMAND_FIGURES, 0, NULL, &user, NULL), PIM_OK);
    canvas on = {.of = figure_at(0), .user = &user, .scale = preset_at(user.preset), .excuse = ""};
    canvas_claim(&on, (claim){"A claim", "2x", "A test.", .found = found, .cause = {"A cause."}});
    test_path folder = test_temporary_path();
    file_path page;
    assert_non_null(mkdtemp(folder.text));
    assert_int_equal(publish_page(&on, 1, folder.text, NULL), PIM_OK);
    assert_int_equal(path_format(&page, NULL, "%s/index.html", folder.text), PIM_OK);
    char *text = test_file_text(page.text);
    assert_in_range(strlen(text), 1, 16382);
    bool is_shown = strstr(text, "A cause.") != NULL;
    free(text);
    options_free(&user);
    return is_shown;
}

static void the_page_explains_each_claim_that_does_not_hold(void **state)
{
    (void)state;
    assert_false(page_shows_the_cause(HOLDS));
    assert_true(page_shows_the_cause(DOES_NOT_HOLD));
    assert_true(page_shows_the_cause(SMALLER_GAIN));
    assert_true(page_shows_the_cause(NEEDS_SCALE));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_authors_results_bear_out_their_claims),
        cmocka_unit_test(other_results_do_not),
        cmocka_unit_test(a_smaller_preset_cannot_refute_what_needs_scale),
        cmocka_unit_test(the_page_explains_each_claim_that_does_not_hold),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
