#!/bin/sh
# Each way to ask for the checker, when compiling or when linking; and objects that are out of date.
. tests/compiler/common.sh
unset PIMSIM_CHECK
build_host

echo 'volatile unsigned count; int main(void) { count++; return 0; }' >racy.c
"$pimcc" -c racy.c -o plain.o

# finds_race COMMAND...: the program that the command links is checked.
finds_race() {
    "$@" -o program
    refused 1 'data race' ./host
}

"$pimcc" plain.o -o program
./host >said 2>&1 || fail "a plain program was checked: $(cat said)"
finds_race "$pimcc" --check racy.c
finds_race "$pimcc" -fsanitize=thread plain.o
finds_race env PIMSIM_CHECK=1 "$pimcc" plain.o
"$pimcc" -fsanitize=address,memory -c racy.c
ar rcs libracy.a racy.o
finds_race "$pimcc" -L. -lracy
says "no sanitizer 'undefined'" "$pimcc" -fsanitize=undefined -c racy.c

# The twin of that race, with each width and kind of atomic operation.
cat >atomic.c <<'END'
#include <assert.h>
#include <barrier.h>
#include <defs.h>
#include <stdatomic.h>
BARRIER_INIT(all, NR_TASKLETS);
atomic_char count;
unsigned short seen, winners;
unsigned owner;
long sum;
int main(void)
{
    count++;
    __sync_fetch_and_or(&seen, 1u << me());
    __atomic_sub_fetch(&sum, 1L << 40, __ATOMIC_RELAXED);
    if (__sync_bool_compare_and_swap(&owner, 0, me() + 1))
        winners++;
    barrier_wait(&all);
    assert(count == 12 && seen == 0xfff && sum == -(12L << 40) && winners == 1);
    return 0;
}
END
silent "$pimcc" --check atomic.c -o program
./host >said 2>&1 || fail "$(cat said)"

# An earlier pimcc made objects with no stamp, in which `long` has 32 bits.
echo 'long twice(long x) { return 2 * x; }' >old.c
echo 'long twice(long); int main(void) { return (int)twice(1); }' >main.c
"$pimcc" -c old.c -o new.o
LC_ALL=C sed s/__pim_stamp/__pim_other/ new.o >old.o
ar rcs libold.a old.o
refused 1 'old.c is not from this version of pimcc: compile it again' "$pimcc" old.o main.c
refused 1 'old.c is not from this version of pimcc: compile it again' "$pimcc" main.c libold.a
