/* Channels, batches, and the meters of the host's work. */
#include "sim/batch/batch.h"

#include <omp.h>
#include <time.h>

/* Each of the two task buffers takes at most this share of the MRAM. */
enum { BUFFER_SHARE = 16, MIN_PART_SHIFT = 10 };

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
    *opened = (batch_channel){
        .machine = machine,
        .allocator = allocator ? *allocator : (pim_allocator){0},
        .modules = PIM_Modules(machine),
        .host = host_constants_of(machine),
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
    b->account = host_account_open(&channel->host);
    b->why.text[0] = '\0';
    b->host_cpu_s = 0;
    batch_start_clocks(b);
    *started = b;
    return PIM_OK;
}

void batch_end(batch *b)
{
    batch_channel *channel = b->channel;
    batch_take_machine(b);
    batch_leave_machine(b);
    arena_rewind(&b->scratch, 0);
    batch_stop_clocks(b);
    b->host_wall_s = 0;
    pthread_mutex_lock(&channel->idle_lock);
    channel->host_cpu_s += b->host_cpu_s;
    b->next_idle = channel->idle;
    channel->idle = b;
    pthread_mutex_unlock(&channel->idle_lock);
}

double batch_channel_host_cpu_s(batch_channel *channel)
{
    pthread_mutex_lock(&channel->idle_lock);
    double cpu_s = channel->host_cpu_s;
    pthread_mutex_unlock(&channel->idle_lock);
    return cpu_s;
}

static double process_cpu_s(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void batch_start_clocks(batch *b)
{
    b->host_since_s = omp_get_wtime();
    b->host_since_cpu_s = process_cpu_s();
}

void batch_stop_clocks(batch *b)
{
    b->host_wall_s += omp_get_wtime() - b->host_since_s;
    b->host_cpu_s += process_cpu_s() - b->host_since_cpu_s;
}

void batch_take_machine(batch *b)
{
    batch_channel *channel = b->channel;
    pim_host_cost cost = host_account_settle(&b->account, &channel->host);
    batch_stop_clocks(b);
    cost.measured_s = b->host_wall_s;
    b->host_wall_s = 0;
    pthread_mutex_lock(&channel->machine_lock);
    PIM_ChargeHost(channel->machine, &cost);
    batch_start_clocks(b);
}

void batch_leave_machine(batch *b)
{
    pthread_mutex_unlock(&b->channel->machine_lock);
}

pim_message *batch_why(batch *b)
{
    return &b->why;
}

uint32_t batch_modules(const batch *b)
{
    return b->channel->modules;
}

void batch_map_pages(batch *b, void *memory, size_t bytes)
{
    enum { PAGE_BYTES = 4096, PART_BYTES = 1 << 20, LEAST_BYTES = 1 << 16 };
    if (bytes < LEAST_BYTES)
        return;
    double began_cpu_s = process_cpu_s();
    PARALLEL_PARTS (part, (bytes + PART_BYTES - 1) / PART_BYTES)
        for (size_t at = part * PART_BYTES; at < bytes && at < (part + 1) * PART_BYTES;
             at += PAGE_BYTES)
            ((volatile uint8_t *)memory)[at] = 0;
    b->host_cpu_s -= process_cpu_s() - began_cpu_s;
}

void *batch_allocate_in(batch *b, arena *from, size_t count, size_t item_bytes)
{
    size_t bytes, fresh_bytes;
    bool fits = !__builtin_mul_overflow(count, item_bytes, &bytes) && bytes < SIZE_MAX / 4;
    void *memory = fits ? arena_allocate(from, bytes, &fresh_bytes) : NULL;
    if (!memory)
        pim_explain(&b->why, "out of host memory for %zu items of %zu bytes", count, item_bytes);
    else
        batch_map_pages(b, (uint8_t *)memory + bytes - fresh_bytes, fresh_bytes);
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
