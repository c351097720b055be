// Calls into each installed header from C++: one round of double.pim.c, and then an index.
#include <pim.h>
#include <pim_batch.h>
#include <pimtree.h>

extern "C" const pim_program doubler;

static bool doubles(pim_machine *machine)
{
    batch_channel *channel;
    batch *b;
    if (batch_channel_open(machine, &doubler, nullptr, &channel, nullptr) ||
        batch_begin(channel, &b, nullptr))
        return false;
    uint32_t task = 21, reply = 0;
    batch_section section = {};
    section.route = BATCH_EVENLY;
    section.count = 1;
    section.tasks = &task;
    section.replies = &reply;
    section.task_bytes = section.reply_bytes = sizeof task;
    pim_error error = batch_round(b, &section, 1);
    batch_end(b);
    batch_channel_close(channel);
    return error == PIM_OK && reply == 42;
}

static bool indexes(pim_machine *machine)
{
    pimtree *index;
    if (pimtree_open(machine, nullptr, &index, nullptr))
        return false;
    uint64_t key = 7, value = 8;
    pimtree_answer answer = {};
    bool ran = !pimtree_insert(index, &key, &value, 1) && !pimtree_get(index, &key, 1, &answer);
    pimtree_close(index);
    return ran && answer.value == value;
}

int main()
{
    pim_config config = {};
    config.modules = 4;
    pim_machine *machine;
    bool passed = !PIM_Open(&config, &machine, nullptr) && doubles(machine) && indexes(machine);
    PIM_Close(machine);
    return !passed;
}
