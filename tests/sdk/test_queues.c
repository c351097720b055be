/* Asynchronous calls and callbacks: the order in which they run, and their modelled times. */
#include "tests/support/test.h"

#include <dpu_runner.h>
#include <math.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <time.h>

#include "sim/sdk/sets.h"

#define HEAP DPU_MRAM_HEAP_POINTER_NAME
#define assert_ok(call) assert_int_equal(call, DPU_OK)
#define assert_near(value, wanted) assert_true(fabs((value) / (wanted)-1) < 1e-6)

enum { RANKS = 8, DPUS = 64 * RANKS, BYTES = 4096 };

static struct dpu_set_t set;
static sem_t gate;
static uint8_t block[BYTES];

static int allocate(void **state)
{
    (void)state;
    return sem_init(&gate, 0, 0) || dpu_alloc(DPUS, NULL, &set) || dpu_load(set, SUM_PROGRAM, NULL);
}

static int release(void **state)
{
    (void)state;
    return dpu_free(set) || sem_destroy(&gate);
}

static struct dpu_set_t rank_at(uint32_t position)
{
    return dpu_set_from_rank(set.list.ranks + position);
}

static struct dpu_set_t first_dpu(struct dpu_set_t of)
{
    return dpu_set_dpu_iterator_from(&of).next;
}

static uint32_t word_of(struct dpu_set_t rank, const char *name)
{
    uint32_t word;
    assert_ok(dpu_copy_from(first_dpu(rank), name, 0, &word, sizeof word));
    return word;
}

/* The limit only turns a deadlock into a failure. */
static dpu_error_t wait_at_gate(struct dpu_set_t part, uint32_t position, void *context)
{
    (void)part, (void)position, (void)context;
    struct timespec limit = {time(NULL) + 60, 0};
    return sem_timedwait(&gate, &limit) == 0 ? DPU_OK : DPU_ERR_TIMEOUT;
}

static dpu_error_t open_gate(struct dpu_set_t part, uint32_t position, void *context)
{
    (void)part, (void)position, (void)context;
    return sem_post(&gate) == 0 ? DPU_OK : DPU_ERR_SYSTEM;
}

static void calls_wait_behind_a_callback_but_the_host_does_not(void **state)
{
    (void)state;
    uint32_t word = 2;
    bool done, fault;
    assert_ok(dpu_callback(rank_at(3), wait_at_gate, NULL, DPU_CALLBACK_ASYNC));
    assert_ok(dpu_broadcast_to(rank_at(3), "count", 0, &word, sizeof word, DPU_XFER_ASYNC));
    assert_ok(dpu_launch(set, DPU_ASYNCHRONOUS));
    assert_true(word_of(rank_at(2), "launches") == 1 && word_of(rank_at(4), "launches") == 1);
    assert_true(dpu_status_rank(set.list.ranks[3], &done, &fault) == DPU_OK && !done);
    word = 4;
    sem_post(&gate);
    assert_true(word_of(rank_at(3), "count") == 4 && word_of(rank_at(3), "launches") == 1);
    assert_true(dpu_status_rank(set.list.ranks[3], &done, &fault) == DPU_OK && done && !fault);
}

static void a_nonblocking_callback_holds_nothing_up(void **state)
{
    (void)state;
    for (unsigned single = 0; single <= DPU_CALLBACK_SINGLE_CALL;
         single += DPU_CALLBACK_SINGLE_CALL) {
        assert_ok(dpu_callback(set, wait_at_gate, NULL,
                               DPU_CALLBACK_ASYNC | DPU_CALLBACK_NONBLOCKING | single));
        assert_ok(dpu_callback(set, open_gate, NULL, DPU_CALLBACK_ASYNC | single));
        assert_ok(dpu_sync(set));
    }
    assert_int_equal(dpu_callback(set, open_gate, NULL, DPU_CALLBACK_NONBLOCKING),
                     DPU_ERR_NONBLOCKING_SYNC_CALLBACK);
}

static dpu_error_t first_waits_for_last(struct dpu_set_t rank, uint32_t position, void *name)
{
    SDK_TRY(position == 0 ? wait_at_gate(rank, 0, NULL) : DPU_OK);
    SDK_TRY(position == RANKS - 1 ? open_gate(rank, 0, NULL) : DPU_OK);
    SDK_TRY(dpu_prepare_xfer(rank, &position));
    return dpu_push_xfer(rank, DPU_XFER_TO_DPU, name, 0, sizeof position, DPU_XFER_DEFAULT);
}

static void ranks_are_called_back_side_by_side_with_buffers_of_their_own(void **state)
{
    (void)state;
    uint32_t word = 9;
    assert_ok(dpu_prepare_xfer(set, &word));
    assert_ok(dpu_callback(set, first_waits_for_last, "count", DPU_CALLBACK_DEFAULT));
    assert_ok(dpu_push_xfer(set, DPU_XFER_TO_DPU, "launches", 0, sizeof word, DPU_XFER_DEFAULT));
    assert_true(word_of(rank_at(5), "count") == 5 && word_of(rank_at(5), "launches") == 9);
    assert_int_equal(dpu_callback(set, first_waits_for_last, "absent", DPU_CALLBACK_DEFAULT),
                     DPU_ERR_UNKNOWN_SYMBOL);
    assert_ok(dpu_sync(set));
}

static dpu_error_t count_members(struct dpu_set_t part, uint32_t position, void *total)
{
    uint32_t launches;
    struct dpu_set_t one;
    DPU_FOREACH (part, one) {
        SDK_TRY(dpu_copy_from(one, "launches", 0, &launches, sizeof launches));
        *(uint32_t *)total += launches;
    }
    return position == UINT32_MAX ? DPU_OK : DPU_ERR_INTERNAL;
}

static void a_single_call_follows_every_rank_and_gets_the_set(void **state)
{
    (void)state;
    uint32_t total = 0;
    assert_ok(dpu_launch(set, DPU_ASYNCHRONOUS));
    assert_ok(
        dpu_callback(set, count_members, &total, DPU_CALLBACK_ASYNC | DPU_CALLBACK_SINGLE_CALL));
    assert_ok(dpu_launch(set, DPU_ASYNCHRONOUS));
    assert_ok(dpu_callback(first_dpu(set), count_members, &total, DPU_CALLBACK_DEFAULT));
    assert_int_equal(total, DPUS + 2);
}

static dpu_error_t launch_again(struct dpu_set_t rank, uint32_t position, void *left)
{
    (void)position;
    if (atomic_fetch_sub((atomic_int *)left, 1) <= 0)
        return DPU_OK;
    SDK_TRY(dpu_launch(rank, DPU_ASYNCHRONOUS));
    return dpu_callback(rank, launch_again, left, DPU_CALLBACK_ASYNC);
}

static void freeing_waits_for_the_jobs_that_callbacks_add(void **state)
{
    (void)state;
    atomic_int left = 20;
    assert_ok(dpu_callback(set, launch_again, &left, DPU_CALLBACK_ASYNC));
    assert_ok(dpu_free(set));
    assert_int_equal(left, -RANKS);
    assert_ok(dpu_alloc(1, NULL, &set));
}

static dpu_error_t fail_after_gate(struct dpu_set_t rank, uint32_t position, void *context)
{
    SDK_TRY(wait_at_gate(rank, position, context));
    return DPU_ERR_DRIVER;
}

static void an_error_drops_the_later_jobs_of_its_rank_alone(void **state)
{
    (void)state;
    int opened;
    assert_ok(dpu_callback(rank_at(1), fail_after_gate, NULL, DPU_CALLBACK_ASYNC));
    assert_ok(dpu_launch(set, DPU_ASYNCHRONOUS));
    assert_ok(dpu_callback(rank_at(1), open_gate, NULL, DPU_CALLBACK_ASYNC));
    sem_post(&gate);
    assert_int_equal(dpu_sync(set), DPU_ERR_DRIVER | DPU_ERR_ASYNC_JOBS);
    assert_true(sem_getvalue(&gate, &opened) == 0 && opened == 0);
    assert_int_equal(word_of(rank_at(0), "launches"), 1);
}

/* ---- Modelled time ---- */

/* The time since the last call to this. */
static double lap_s(void)
{
    static double last_s;
    sdk_clock end;
    assert_ok(dpu_sync(set));
    sdk_lock();
    assert_true(sdk_timeline_end(&end));
    sdk_unlock();
    double time_s = sdk_clock_total_s(end) - last_s;
    last_s += time_s;
    return time_s;
}

static double modelled_s(uint32_t dpus)
{
    return pim_link_transfer_s(set.list.ranks[0]->allocation->profile, PIM_EVENT_SCATTER, dpus,
                               BYTES);
}

static dpu_error_t push(struct dpu_set_t part, uint32_t position, void *flags)
{
    (void)position;
    SDK_TRY(dpu_prepare_xfer(part, block));
    return dpu_push_xfer(part, DPU_XFER_TO_DPU, HEAP, 0, BYTES, *(dpu_xfer_flags_t *)flags);
}

static void ranks_that_transfer_together_share_the_bus(void **state)
{
    (void)state;
    dpu_xfer_flags_t waits = DPU_XFER_DEFAULT, returns = DPU_XFER_ASYNC;
    lap_s();
    assert_ok(push(set, 0, &waits));
    assert_near(lap_s(), modelled_s(DPUS));
    for (uint32_t i = 0; i < RANKS; i++)
        assert_ok(push(rank_at(i), 0, &waits));
    assert_near(lap_s(), RANKS * modelled_s(64));
    for (uint32_t i = 0; i < RANKS; i++)
        assert_ok(push(rank_at(i), 0, &returns));
    assert_near(lap_s(), modelled_s(DPUS));
    assert_ok(dpu_callback(set, push, &waits, DPU_CALLBACK_DEFAULT));
    assert_near(lap_s(), modelled_s(DPUS));
    assert_true(modelled_s(DPUS) > 2 * modelled_s(64));
}

static void launches_overlap_each_other_and_transfers(void **state)
{
    (void)state;
    dpu_xfer_flags_t waits = DPU_XFER_DEFAULT;
    lap_s();
    assert_ok(dpu_launch(rank_at(0), DPU_SYNCHRONOUS));
    double one_s = lap_s();
    for (uint32_t i = 1; i < RANKS; i++)
        assert_ok(dpu_launch(rank_at(i), DPU_ASYNCHRONOUS));
    assert_ok(push(rank_at(0), 0, &waits));
    assert_near(lap_s(), fmax(one_s, modelled_s(64)));
}

static void a_long_run_of_calls_adds_up(void **state)
{
    (void)state;
    enum { CALLS = 10000 };
    lap_s();
    for (int i = 0; i < CALLS; i++)
        assert_ok(dpu_copy_to(first_dpu(set), HEAP, 0, block, BYTES));
    assert_near(lap_s(), CALLS * modelled_s(1));
}

static void a_push_that_splits_a_pair_of_lines_takes_two_passes(void **state)
{
    (void)state;
    lap_s();
    assert_ok(dpu_prepare_xfer(rank_at(0), block));
    assert_ok(dpu_prepare_xfer(first_dpu(set), NULL));
    assert_ok(dpu_push_xfer(set, DPU_XFER_TO_DPU, HEAP, 0, BYTES, DPU_XFER_DEFAULT));
    assert_near(lap_s(), modelled_s(31) + modelled_s(32));
}

#define ON_A_SET(test) cmocka_unit_test_setup_teardown(test, allocate, release)

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_A_SET(calls_wait_behind_a_callback_but_the_host_does_not),
        ON_A_SET(a_nonblocking_callback_holds_nothing_up),
        ON_A_SET(ranks_are_called_back_side_by_side_with_buffers_of_their_own),
        ON_A_SET(a_single_call_follows_every_rank_and_gets_the_set),
        ON_A_SET(freeing_waits_for_the_jobs_that_callbacks_add),
        ON_A_SET(an_error_drops_the_later_jobs_of_its_rank_alone),
        ON_A_SET(ranks_that_transfer_together_share_the_bus),
        ON_A_SET(launches_overlap_each_other_and_transfers),
        ON_A_SET(a_long_run_of_calls_adds_up),
        ON_A_SET(a_push_that_splits_a_pair_of_lines_takes_two_passes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
