/* Channels, batches, and the meters of the host's work. */
#include "sim/batch/batch.h"

#include <omp.h>

/* Each of the two task buffers takes at most this share of the MRAM. */
enum { BUFFER_SHARE = 16, MIN_PART_SHIFT = 10 };

/* The model's addresses: scratch from 0, then the wire buffers, then everything else. */
#define WIRE_BASE ((uint64_t)1 << 48)
#define FOREIGN_BASE ((uint64_t)2 << 48)

static pim_error load(batch_channel *channel, const pim_program *program, pim_message *why)
{
    pim_error error = PIM_LoadEmbedded(channel->machine, program);
    if (error == PIM_OK)
        error = PIM_Symbol(channel->machine, PIM_MRAM_HEAP, &channel->heap);
    if (error != PIM_OK)
        return FAIL(why, error, "%s", PIM_Message(channel->machine));
    if (channel->heap.size_bytes < BUFFER_SHARE << MIN_PART_SHIFT)
        return FAIL(why, PIM_ERROR_MODULE_MEMORY,
                    "the MRAM heap has %u bytes, and task buffers need a heap of %u",
                    channel->heap.size_bytes, BUFFER_SHARE << MIN_PART_SHIFT);
    while (2u << channel->part_shift <= channel->heap.size_bytes / BUFFER_SHARE)
        channel->part_shift++;
    return PIM_OK;
}

pim_error batch_channel_open(pim_machine *machine, const pim_program *program,
                             const pim_allocator *allocator, batch_channel **channel,
                             pim_message *why)
{
    *channel = NULL;
    batch_channel *opened = pim_allocate(allocator, sizeof *opened);
    if (!opened)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for a channel");
    double cycles_per_s =
        PIM_ProfileValue(machine, "host_cores") * PIM_ProfileValue(machine, "host_clock_hz");
    *opened = (batch_channel){
        .machine = machine,
        .allocator = allocator ? *allocator : (pim_allocator){0},
        .modules = PIM_Modules(machine),
        .seconds_per_item = PIM_ProfileValue(machine, "host_cycles_per_item") / cycles_per_s,
        .dram_bytes_per_s = PIM_ProfileValue(machine, "host_dram_bytes_per_s"),
        .cache_bytes = PIM_ProfileValue(machine, "host_cache_bytes"),
        .machine_lock = PTHREAD_MUTEX_INITIALIZER,
        .idle_lock = PTHREAD_MUTEX_INITIALIZER,
    };
    pim_error error = program ? load(opened, program, why) : PIM_OK;
    if (error == PIM_OK)
        *channel = opened;
    else
        batch_channel_close(opened);
    return error;
}

void batch_channel_close(batch_channel *channel)
{
    if (!channel)
        return;
    pim_allocator allocator = channel->allocator;
    for (batch *b = channel->idle, *next; b; b = next) {
        next = b->next_idle;
        arena_free(&b->scratch);
        arena_free(&b->wire);
        pim_release(&allocator, b);
    }
    pthread_mutex_destroy(&channel->machine_lock);
    pthread_mutex_destroy(&channel->idle_lock);
    pim_release(&allocator, channel);
}

batch_extent batch_channel_free_mram(const batch_channel *channel)
{
    if (channel->heap.size_bytes == 0)
        return (batch_extent){0, 0};
    return (batch_extent){2u << channel->part_shift, channel->heap.size_bytes};
}

pim_error batch_begin(batch_channel *channel, batch **started, pim_message *why)
{
    pthread_mutex_lock(&channel->idle_lock);
    batch *b = channel->idle;
    if (b)
        channel->idle = b->next_idle;
    pthread_mutex_unlock(&channel->idle_lock);
    if (!b) {
        if (!(b = pim_allocate(&channel->allocator, sizeof *b)))
            return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for a batch");
        arena empty = {.allocator = &channel->allocator};
        *b = (batch){.channel = channel, .scratch = empty, .wire = empty};
    }
    /* A cold cache makes a batch's cost the same whatever ran before it, on any thread. */
    b->cache = (host_cache){.capacity_bytes = (uint64_t)channel->cache_bytes};
    b->foreign_bytes = 0;
    b->why.text[0] = '\0';
    b->host_since_s = omp_get_wtime();
    *started = b;
    return PIM_OK;
}

void batch_end(batch *b)
{
    batch_channel *channel = b->channel;
    batch_take_machine(b);
    batch_leave_machine(b);
    arena_rewind(&b->scratch, 0);
    pthread_mutex_lock(&channel->idle_lock);
    b->next_idle = channel->idle;
    channel->idle = b;
    pthread_mutex_unlock(&channel->idle_lock);
}

void batch_take_machine(batch *b)
{
    batch_channel *channel = b->channel;
    pim_host_cost cost = b->uncharged;
    cost.measured_s = omp_get_wtime() - b->host_since_s;
    cost.modelled_s = (double)cost.work_items * channel->seconds_per_item +
                      (double)cost.dram_bytes / channel->dram_bytes_per_s;
    b->uncharged = (pim_host_cost){0};
    pthread_mutex_lock(&channel->machine_lock);
    PIM_ChargeHost(channel->machine, &cost);
}

void batch_leave_machine(batch *b)
{
    pthread_mutex_unlock(&b->channel->machine_lock);
    b->host_since_s = omp_get_wtime();
}

pim_message *batch_why(batch *b)
{
    return &b->why;
}

uint32_t batch_modules(const batch *b)
{
    return b->channel->modules;
}

void *batch_allocate_in(batch *b, arena *from, size_t count, size_t item_bytes)
{
    size_t bytes;
    bool fits = !__builtin_mul_overflow(count, item_bytes, &bytes) && bytes < SIZE_MAX / 4;
    void *memory = fits ? arena_allocate(from, bytes) : NULL;
    if (!memory)
        pim_explain(&b->why, "out of host memory for %zu items of %zu bytes", count, item_bytes);
    return memory;
}

void *batch_allocate(batch *b, size_t count, size_t item_bytes)
{
    return batch_allocate_in(b, &b->scratch, count, item_bytes);
}

size_t batch_mark(const batch *b)
{
    return b->scratch.top;
}

void batch_rewind(batch *b, size_t mark)
{
    arena_rewind(&b->scratch, mark);
}

static uint64_t model_address(batch *b, const batch_touch *touch)
{
    size_t offset;
    if (arena_locate(&b->scratch, touch->memory, &offset))
        return offset;
    if (arena_locate(&b->wire, touch->memory, &offset))
        return WIRE_BASE + offset;
    b->foreign_bytes += touch->bytes;
    return FOREIGN_BASE + b->foreign_bytes - touch->bytes;
}

void batch_count(batch *b, size_t items, const batch_touch *touches, size_t touch_count)
{
    b->uncharged.work_items += items;
    for (const batch_touch *touch = touches; touch < touches + touch_count; touch++)
        if (touch->memory && touch->bytes)
            b->uncharged.dram_bytes +=
                host_cache_sweep(&b->cache, model_address(b, touch), touch->bytes, touch->written);
}
