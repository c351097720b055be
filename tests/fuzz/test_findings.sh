#!/bin/sh
# What the fuzzers have found, each as the smallest input that a user could bring.
set -eu
cd "$TMPDIR"

# A shift whose result is overwritten before it is read crashed the folding of costs.
cat >dead_shift.c <<'END'
int main(void)
{
    __asm__ volatile("slli t0, a0, 2; lw t0, 0(sp); add a0, a0, t0" ::: "t0", "a0");
    return 0;
}
END
"$BUILD/bin/pimcc" --size dead_shift.c | grep -q '^IRAM'
