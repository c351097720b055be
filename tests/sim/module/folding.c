/* Runs idiom number cue.name. */
#include <attributes.h>
#include <pim_instructions.h>

#include "scene.h"

__host scene cue;
__host uint64_t results[SCENE_RESULTS];

typedef void idiom(void *memory, int one, int two, int three, int four);

#define IDIOM(name, instructions, code)                                                            \
    idiom name;                                                                                    \
    __asm__(".text\n.type " #name ", @function\n" #name ":\n" code "\nret");
#include "idioms.h"
#undef IDIOM

int main(void)
{
    static idiom *const idioms[] = {
#define IDIOM(name, instructions, code) name,
#include "idioms.h"
#undef IDIOM
    };
    idioms[cue.name](results, 1, 2, 3, 4);
    return 0;
}
