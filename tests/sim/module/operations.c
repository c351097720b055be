/* Fills in the results of cue.a trials. */
#include <defs.h>
#include <mram.h>

#include "operations.h"
#include "scene.h"

__host scene cue;

int main(void)
{
    __mram_ptr trial *trials = DPU_MRAM_HEAP_POINTER;
    for (uint32_t i = me(); i < cue.a; i += NR_TASKLETS)
        for (uint32_t j = 0; j < OPERATION_COUNT; j++)
            trials[i].results[j] = operations[j].run(trials[i].a, trials[i].b);
    return 0;
}
