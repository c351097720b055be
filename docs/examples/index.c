/* cc index.c $(pkg-config --cflags --libs pimtree) */
#include <inttypes.h>
#include <pimtree.h>
#include <stdio.h>

int main(void)
{
    pim_machine *machine;
    pimtree *index;
    pim_message why;
    if (PIM_Open(&(pim_config){.modules = 2048}, &machine, &why) ||
        pimtree_open(machine, NULL, &index, &why))
        return fprintf(stderr, "%s\n", why.text), 1;

    uint64_t keys[] = {30, 10, 20}, values[] = {300, 100, 200}, query = 25, left = 15, right = 99;
    pimtree_answer answer;
    pimtree_scans scans;
    if (pimtree_insert(index, keys, values, 3) || pimtree_predecessor(index, &query, 1, &answer) ||
        pimtree_scan(index, &left, &right, 1, &scans))
        return fprintf(stderr, "%s\n", pimtree_message(index).text), 1;

    printf("predecessor of 25: %" PRIu64 " -> %" PRIu64 "\n", answer.key, answer.value);
    for (size_t i = 0; i < scans.spans[0].count; i++)
        printf("in 15 to 99: %" PRIu64 "\n", scans.pairs[scans.spans[0].first + i].key);

    pimtree_scans_free(&scans);
    pimtree_close(index);
    PIM_Close(machine);
    return 0;
}
