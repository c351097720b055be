#include "experiments/paper/comparison.h"

#include <unistd.h>

static text_list find_corpus(const canvas *on)
{
    static const char *dictionary[] = {"/usr/share/dictd/gcide.dict.dz"};
    if (on->user->text.count || access(dictionary[0], R_OK) != 0)
        return on->user->text;
    return (text_list){dictionary, 1};
}

static void plot(canvas *on, text_list corpus, bool of_traffic)
{
    static const char *const indexes[] = {"pimtree", "abtree", "bst"};
    static const operation_kind ops[] = {OP_PREDECESSOR, OP_INSERT};
    for (size_t o = 0; o < COUNT_OF(ops); o++) {
        for (size_t i = 0; i < COUNT_OF(indexes); i++) {
            settings s = canvas_settings(on, indexes[i], ops[o], 0);
            s.text = corpus;
            s.keys = on->scale->words;
            s.batch *= 2; /* as in the paper, since about half of the keys repeat */
            s.batches = 0;
            sample got = canvas_run(on, s);
            canvas_plot(on,
                        of_traffic ? bus_traffic_bar(&got) : canvas_bar(&got, FIELD_THROUGHPUT));
        }
    }
}

static void draw(canvas *on)
{
    text_list corpus = find_corpus(on);
    if (corpus.count == 0) {
        on->excuse =
            "Not drawn, for lack of a corpus. Give one with --text FILE... (plain text, or "
            "WikiExtractor's output), or install the package dict-gcide.";
        return;
    }
    canvas_panel(on, (panel){PANEL_BARS, "Throughput", "", .y_label = THROUGHPUT_AXIS});
    plot(on, corpus, false);
    canvas_panel(on,
                 (panel){PANEL_BARS, "The memory bus: link and DRAM", "", .y_label = TRAFFIC_AXIS});
    plot(on, corpus, true);
}

const figure figure_wiki = {
    "wiki", "The text workload",
    "A key joins a word to its document, so the keys have the skew of real text. Five sixths of "
    "the words are loaded, and the rest are measured in their order. The corpus is that of "
    "--text, or else the GCIDE dictionary. The authors used 1.2G words of Wikipedia.",
    2, draw};
