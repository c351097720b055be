/* Short runs, of which some change nothing and others only a little, for test_rest.c. */
#include <alloc.h>
#include <defs.h>
#include <mram.h>
#include <perfcounter.h>
#include <stdio.h>

#include "scene.h"

__host scene cue;
__host uint64_t results[2];
__mram uint64_t input;

STDOUT_BUFFER_INIT(64);

int main(void)
{
    if (me() > 0)
        return 0;
    if (cue.name == ECHO)
        mram_read(&input, results, sizeof input);
    else if (cue.name == ECHO_BY_POINTER)
        results[0] = input;
    else if (cue.name == COUNT_IN_WRAM)
        results[1]++;
    else if (cue.name == COUNT_IN_MRAM)
        input++;
    else if (cue.name == TAKE_HEAP)
        mem_alloc(8);
    else if (cue.name == TIME)
        perfcounter_config(COUNT_CYCLES, false);
    else
        puts("");
    if (cue.a) {
        results[0] = (uintptr_t)mem_alloc(0);
        results[1] += perfcounter_config(COUNT_NOTHING, true);
    }
    return 0;
}
