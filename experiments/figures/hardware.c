/* The figures here were measured by Hongbo Kang, Yiwei Zhao, Guy E. Blelloch, Laxman Dhulipala,
 * Yan Gu, Charles McGuffey and Phillip B. Gibbons, for "PIM-tree: A Skew-resistant Index for
 * Processing-in-Memory" (PVLDB 16). Their source is figure/result.csv in the repository
 * Loremkang/pim_tree_test_driver, rounded to four digits.
 *
 * They are of 2048 DPUs, 500M keys and 100M operations in batches of 1M; the wiki rows are of 1.2G
 * words in batches of 2M. Times and energies are without pipelining. The range baseline's inserts
 * ran out of module memory at alpha 1.2. The (a,b)-tree's wiki-insert throughput is the value that
 * the authors plot, a tenth of that in their table.
 */
#include "experiments/figures/hardware.h"

#include <math.h>
#include <pim_fail.h>
#include <string.h>

const double paper_alphas[ALPHA_COUNT] = {0, 0.2, 0.4, 0.6, 0.8, HIGH_ALPHA, 1.2};

/* A value of 0 was not measured. The wiki rows have no skew to choose, and stand at alpha 0. */
static const struct {
    field measured;
    const char *index, *workload;
    double at_alpha[ALPHA_COUNT];
} by_alpha[] = {
    {FIELD_DRAM_MISS_BYTES, "abtree", "insert", {3637, 0, 0, 0, 0, 3298}},
    {FIELD_DRAM_MISS_BYTES, "abtree", "predecessor", {1265, 0, 0, 0, 0, 1077}},
    {FIELD_DRAM_MISS_BYTES, "abtree", "wiki-insert", {973.4}},
    {FIELD_DRAM_MISS_BYTES, "abtree", "wiki-predecessor", {636.8}},
    {FIELD_DRAM_MISS_BYTES, "bst", "insert", {2906, 0, 0, 0, 0, 2961}},
    {FIELD_DRAM_MISS_BYTES, "bst", "predecessor", {2508, 0, 0, 0, 0, 2162}},
    {FIELD_DRAM_MISS_BYTES, "bst", "wiki-insert", {2045}},
    {FIELD_DRAM_MISS_BYTES, "bst", "wiki-predecessor", {884.2}},
    {FIELD_DRAM_MISS_BYTES, "pimtree", "insert", {985.1, 0, 0, 0, 0, 1020}},
    {FIELD_DRAM_MISS_BYTES, "pimtree", "predecessor", {498.6, 0, 0, 0, 0, 534.9}},
    {FIELD_DRAM_MISS_BYTES, "pimtree", "wiki-insert", {661.1}},
    {FIELD_DRAM_MISS_BYTES, "pimtree", "wiki-predecessor", {355.7}},
    {FIELD_DRAM_MISS_BYTES, "range-classic", "insert", {216.2, 0, 0, 0, 0, 219.9}},
    {FIELD_DRAM_MISS_BYTES, "range-classic", "predecessor", {163.2, 0, 0, 0, 0, 140.2}},
    {FIELD_ENERGY_CPU, "pimtree", "insert", {4070, 0, 0, 4378, 0, 4542}},
    {FIELD_ENERGY_CPU, "pimtree", "predecessor", {1709, 0, 0, 1884, 0, 2182}},
    {FIELD_ENERGY_CPU, "pimtree", "scan", {2086, 0, 0, 1979, 0, 2143}},
    {FIELD_ENERGY_CPU, "range-classic", "insert", {695.9, 0, 0, 10860, 0, 63470}},
    {FIELD_ENERGY_CPU, "range-classic", "predecessor", {535.6, 0, 0, 7014, 0, 40550}},
    {FIELD_ENERGY_CPU, "range-classic", "scan", {378.3, 0, 0, 2077, 0, 9722}},
    {FIELD_ENERGY_MEMORY, "pimtree", "insert", {1131, 0, 0, 1188, 0, 1218}},
    {FIELD_ENERGY_MEMORY, "pimtree", "predecessor", {395.8, 0, 0, 513.1, 0, 568.6}},
    {FIELD_ENERGY_MEMORY, "pimtree", "scan", {492.4, 0, 0, 446.7, 0, 462.5}},
    {FIELD_ENERGY_MEMORY, "range-classic", "insert", {201, 0, 0, 2897, 0, 16760}},
    {FIELD_ENERGY_MEMORY, "range-classic", "predecessor", {148.4, 0, 0, 1963, 0, 11250}},
    {FIELD_ENERGY_MEMORY, "range-classic", "scan", {94.87, 0, 0, 560.5, 0, 2719}},
    {FIELD_ENERGY_PIM, "pimtree", "insert", {3539, 0, 0, 3430, 0, 3068}},
    {FIELD_ENERGY_PIM, "pimtree", "predecessor", {2332, 0, 0, 2279, 0, 2102}},
    {FIELD_ENERGY_PIM, "pimtree", "scan", {68.89, 0, 0, 86.47, 0, 72.64}},
    {FIELD_ENERGY_PIM, "range-classic", "insert", {230, 0, 0, 231.2, 0, 191.8}},
    {FIELD_ENERGY_PIM, "range-classic", "predecessor", {87.44, 0, 0, 87.23, 0, 73.37}},
    {FIELD_ENERGY_PIM, "range-classic", "scan", {38.2, 0, 0, 38.42, 0, 37.51}},
    {FIELD_LINK_BYTES, "pimtree", "insert", {331.5, 0, 0, 0, 0, 355.8}},
    {FIELD_LINK_BYTES, "pimtree", "predecessor", {102.4, 0, 0, 0, 0, 129.3}},
    {FIELD_LINK_BYTES, "pimtree", "wiki-insert", {130.6}},
    {FIELD_LINK_BYTES, "pimtree", "wiki-predecessor", {40.21}},
    {FIELD_LINK_BYTES, "range-classic", "insert", {28.23, 0, 0, 0, 0, 5781}},
    {FIELD_LINK_BYTES, "range-classic", "predecessor", {28.03, 0, 0, 0, 0, 5784}},
    {FIELD_THROUGHPUT, "abtree", "insert", {2.633, 0, 0, 0, 0, 2.777}},
    {FIELD_THROUGHPUT, "abtree", "predecessor", {18.9, 0, 0, 0, 0, 20.63}},
    {FIELD_THROUGHPUT, "abtree", "wiki-insert", {8.659}},
    {FIELD_THROUGHPUT, "abtree", "wiki-predecessor", {27.9}},
    {FIELD_THROUGHPUT, "bst", "insert", {2.759, 0, 0, 0, 0, 2.947}},
    {FIELD_THROUGHPUT, "bst", "predecessor", {6.394, 0, 0, 0, 0, 6.981}},
    {FIELD_THROUGHPUT, "bst", "wiki-insert", {5.141}},
    {FIELD_THROUGHPUT, "bst", "wiki-predecessor", {17.84}},
    {FIELD_THROUGHPUT, "jump-push", "insert", {0.2099, 0, 0, 0, 0, 0.2075}},
    {FIELD_THROUGHPUT, "jump-push", "predecessor", {0.2316, 0, 0, 0, 0, 0.2072}},
    {FIELD_THROUGHPUT, "pimtree", "delete", {5.321, 5.147, 4.974, 5.005, 4.905, 4.702, 4.663}},
    {FIELD_THROUGHPUT, "pimtree", "get", {42.09, 39.4, 40.17, 40.51, 40.01, 40.32, 41.12}},
    {FIELD_THROUGHPUT, "pimtree", "insert", {5.47, 5.185, 4.937, 4.874, 5.079, 5.181, 5.25}},
    {FIELD_THROUGHPUT, "pimtree", "predecessor", {15.38, 15.25, 14.2, 13.82, 13.98, 14.44, 14.39}},
    {FIELD_THROUGHPUT, "pimtree", "scan", {15.99, 16.42, 16.04, 14.04, 13.98, 13.17, 13.24}},
    {FIELD_THROUGHPUT, "pimtree", "wiki-insert", {10.86}},
    {FIELD_THROUGHPUT, "pimtree", "wiki-predecessor", {22.72}},
    {FIELD_THROUGHPUT, "pimtree", "paper-a", {8.406, 0, 0, 0, 0, 8.059}},
    {FIELD_THROUGHPUT, "pimtree", "paper-b", {16.04, 0, 0, 0, 0, 15.11}},
    {FIELD_THROUGHPUT, "pimtree", "paper-c", {16.54, 0, 0, 0, 0, 14.53}},
    {FIELD_THROUGHPUT, "pimtree", "paper-d", {5.274, 0, 0, 0, 0, 5.338}},
    {FIELD_THROUGHPUT, "pimtree", "paper-e", {24.05, 0, 0, 0, 0, 22.18}},
    {FIELD_THROUGHPUT, "push-pull", "insert", {0.8935, 0, 0, 0, 0, 1.013}},
    {FIELD_THROUGHPUT, "push-pull", "predecessor", {1.173, 0, 0, 0, 0, 1.418}},
    {FIELD_THROUGHPUT, "chunks", "insert", {4.873, 0, 0, 0, 0, 5.221}},
    {FIELD_THROUGHPUT, "chunks", "predecessor", {10.59, 0, 0, 0, 0, 10.79}},
    {FIELD_THROUGHPUT, "shadows", "insert", {5.25, 0, 0, 0, 0, 5.209}},
    {FIELD_THROUGHPUT, "shadows", "predecessor", {12.62, 0, 0, 0, 0, 11.77}},
    {FIELD_THROUGHPUT,
     "range-classic",
     "delete",
     {64.47, 42.66, 18.61, 7.436, 3.397, 1.859, 1.206}},
    {FIELD_THROUGHPUT, "range-classic", "get", {59.5, 47.62, 27.98, 12, 4.921, 2.336, 1.26}},
    {FIELD_THROUGHPUT, "range-classic", "insert", {36.7, 16.64, 5.549, 1.842, 0.6872, 0.3128}},
    {FIELD_THROUGHPUT,
     "range-classic",
     "predecessor",
     {41.09, 22.29, 7.891, 2.644, 0.9919, 0.4593, 0.2434}},
    {FIELD_THROUGHPUT, "range-classic", "scan", {54.15, 45.49, 22.42, 8.388, 3.574, 1.918, 1.085}},
    {FIELD_THROUGHPUT, "range-classic", "paper-a", {37.84, 0, 0, 0, 0, 0.8523}},
    {FIELD_THROUGHPUT, "range-classic", "paper-b", {47.6, 0, 0, 0, 0, 0.9084}},
    {FIELD_THROUGHPUT, "range-classic", "paper-c", {41.79, 0, 0, 0, 0, 0.4588}},
    {FIELD_THROUGHPUT, "range-classic", "paper-d", {35.77, 0, 0, 0, 0, 0.3006}},
    {FIELD_THROUGHPUT, "range-classic", "paper-e", {54.32, 0, 0, 0, 0, 1.969}},
    {FIELD_TIME_CPU, "pimtree", "insert", {11.53, 0, 0, 12.08}},
    {FIELD_TIME_CPU, "pimtree", "predecessor", {3.928, 0, 0, 4.495}},
    {FIELD_TIME_CPU, "range-classic", "insert", {1.521, 0, 0, 1.196}},
    {FIELD_TIME_CPU, "range-classic", "predecessor", {1.328, 0, 0, 1.108}},
    {FIELD_TIME_LINK, "pimtree", "insert", {2.065, 0, 0, 2.859}},
    {FIELD_TIME_LINK, "pimtree", "predecessor", {1.362, 0, 0, 2.119}},
    {FIELD_TIME_LINK, "range-classic", "insert", {0.4748, 0, 0, 3.851}},
    {FIELD_TIME_LINK, "range-classic", "predecessor", {0.693, 0, 0, 6.807}},
    {FIELD_TIME_LOAD, "pimtree", "insert", {2.15, 0, 0, 2.155}},
    {FIELD_TIME_LOAD, "pimtree", "predecessor", {0.01393, 0, 0, 0.02078}},
    {FIELD_TIME_PIM, "pimtree", "insert", {3.602, 0, 0, 2.907}},
    {FIELD_TIME_PIM, "pimtree", "predecessor", {2.886, 0, 0, 2.618}},
    {FIELD_TIME_PIM, "range-classic", "insert", {1.631, 0, 0, 51.6}},
    {FIELD_TIME_PIM, "range-classic", "predecessor", {1.021, 0, 0, 30.18}},
};

typedef struct sweep_row {
    double setting, link_bytes, dram_bytes, throughput_mops;
} sweep_row;

static const sweep_row by_batch[] = {
    {20e3, 284.7, 174.4, NAN},  {50e3, 197.5, 163.2, NAN},  {100e3, 157.4, 200.5, NAN},
    {200e3, 131.2, 271.7, NAN}, {500e3, 111.1, 388.2, NAN}, {1e6, 102.4, 498.6, NAN},
};

static const sweep_row by_threshold[] = {
    {8, 144, 557, 12.02},
    {16, 129.8, 533.5, 12.12},
    {24, 124.5, 525.9, 12.05},
    {32, 121.4, 523.1, 12.23},
};

double hardware_at_alpha(field f, const char *index, const char *workload, double alpha)
{
    for (size_t row = 0; row < COUNT_OF(by_alpha); row++) {
        if (by_alpha[row].measured != f || strcmp(by_alpha[row].index, index) != 0 ||
            strcmp(by_alpha[row].workload, workload) != 0)
            continue;
        for (size_t i = 0; i < ALPHA_COUNT; i++)
            if (paper_alphas[i] == alpha && by_alpha[row].at_alpha[i] != 0)
                return by_alpha[row].at_alpha[i];
    }
    return NAN;
}

static double look_up(const sweep_row *rows, size_t count, field f, double setting)
{
    for (const sweep_row *row = rows; row < rows + count; row++) {
        if (row->setting != setting)
            continue;
        if (f == FIELD_LINK_BYTES)
            return row->link_bytes;
        if (f == FIELD_DRAM_MISS_BYTES)
            return row->dram_bytes;
        if (f == FIELD_THROUGHPUT)
            return row->throughput_mops;
    }
    return NAN;
}

double hardware_at_batch(field f, double batch)
{
    return look_up(by_batch, COUNT_OF(by_batch), f, batch);
}

double hardware_at_threshold(field f, double threshold)
{
    return look_up(by_threshold, COUNT_OF(by_threshold), f, threshold);
}
