#!/bin/sh
# gdb stops in a kernel's function, inlined or not, and at a line, and steps from line to line.
. tests/compiler/common.sh
build_host

cat >kernel.c <<'END'
#include <defs.h>
__host volatile unsigned first, second, third;
static void work(void)
{
    first = me();
    second = 2;
}
int main(void)
{
    work();
    third = 3;
    return 0;
}
END

for level in -O0 -O2; do
    "$pimcc" -g $level -c kernel.c
    "$pimcc" kernel.o -o program
    ASAN_OPTIONS=detect_leaks=0 DEBUGINFOD_URLS= gdb -nx -batch -ex 'set breakpoint pending on' \
        -ex 'break work if tasklet == 3' -ex run -ex next -ex next -ex next \
        -ex 'break kernel.c:11' -ex 'echo going on\n' -ex 'disable 1' -ex continue ./host >session 2>&1 || true
    if grep -Eq 'ptrace: |Could not trace' session; then
        echo "skipped: this system lets no process trace another"
        exit 0
    fi
    grep -Eq 'work \(tasklet=3\) at .*kernel.c:[45]' session || fail "$level: $(cat session)"
    grep -q '^6.*second = 2' session || fail "$level: $(cat session)"
    sed '1,/^going on/d' session | grep -q '^11.*third = 3' || fail "$level: $(cat session)"
done
