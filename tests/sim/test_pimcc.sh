#!/bin/sh
# pimcc as a command: what it makes, and what it refuses.
. tests/experiments/common.sh
pimcc=$BUILD/bin/pimcc

mkdir "$awkward"
echo '#define ANSWER 42' >"$awkward/answer.h"
cat >"$awkward/main.c" <<'END'
#include <attributes.h>
#include "answer.h"
__host char room[ROOM];
int other(int);
int main(void) { return other(ANSWER + NR_TASKLETS); }
END
echo 'int other(int x) { return x * x; }' >other.c

# Several files, in one step or in two, under any name.
"$pimcc" -DROOM=8 "$awkward/main.c" other.c -o "$awkward/program" --deps deps --keep-c kept.c
"$pimcc" -c other.c
"$pimcc" -D ROOM=8 "$awkward/main.c" other.o -o program
cmp program "$awkward/program" || fail "the program depends on how it was built"
grep -q answer.h deps || fail "no header among the dependencies"
grep -q pim_translated kept.c || fail "the translation was not kept"
[ ! -e ran ] || fail "a name was run as a command"

size() { "$pimcc" --size "$awkward/main.c" other.c "$@"; }
size -DROOM=1016 -DNR_TASKLETS=3 -DSTACK_SIZE_DEFAULT=256 -DSTACK_SIZE_TASKLET_1=512 >sizes
grep -Eq '^WRAM +2048 of +65536' sizes || fail "$(cat sizes)"
grep -Eq '^IRAM +[0-9]+ of +4096' sizes || fail "$(cat sizes)"
size -DROOM=8 --sdk --machine v1B | grep -Eq '^Tasklets +1 of +16' || fail "--sdk or --machine"
[ ! -e a.out ] || fail "--size alone wrote a program"

size -DROOM=53240 >/dev/null
refused 1 'needs 65544 bytes of WRAM' size -DROOM=53241
refused 1 'instructions of IRAM' size -DROOM=8 --set iram_instructions=20
refused 2 'from 1 to 24' size -DROOM=8 -DNR_TASKLETS=25
refused 2 'from 1 to 24' size -DROOM=8 -DNR_TASKLETS

cat >mixed.c <<'END'
#include <mram.h>
int main(void) { char *wram = DPU_MRAM_HEAP_POINTER; return *wram; }
END
refused 1 'address space' "$pimcc" mixed.c
echo 'int missing(void); int main(void) { return missing(); }' >missing.c
refused 1 'undefined symbol: missing' "$pimcc" missing.c
refused 1 'undefined symbol: main' "$pimcc" other.c
echo 'int main(void) { return 0; } __attribute__((constructor)) void early(void) { *(volatile int *)8 = 0; }' >early.c
refused 1 'not supported' "$pimcc" early.c

cp program binary.c
gzip -c other.c >packed.c
head -c 100 other.o >short.o
refused 2 'not C source' "$pimcc" binary.c
refused 2 'zip' "$pimcc" packed.c
refused 2 'neither C source' "$pimcc" program
refused 2 'neither C source' "$pimcc" "$pimcc"
refused 1 'cannot link' "$pimcc" short.o
refused 2 'absent.c' "$pimcc" absent.c
refused 2 'folder' "$pimcc" "$awkward"
refused 2 'no file to compile' "$pimcc"
refused 2 "'--sise' is not supported" "$pimcc" --sise other.c
refused 2 'needs a value' "$pimcc" other.c -o
refused 2 'needs a C name' "$pimcc" other.c --embed 'a;b'
refused 2 'would be overwritten' "$pimcc" other.c -o ./other.c
refused 1 'No space left' "$pimcc" -DROOM=8 "$awkward/main.c" other.o -o /dev/full
refused 1 'needs clang and lld' env PIMCC_CLANG=no-such-clang "$pimcc" other.c

# The list of constants is a profile.
"$pimcc" --constants --machine v1B --set locks=3 >mine.profile
"$pimcc" --constants --machine mine.profile | cmp - mine.profile || fail "--constants is no profile"

# A signal ends pimcc and its compiler, and leaves no folder.
printf '#!/bin/sh\nkill -TERM $PPID\nexec sleep 600\n' >interrupting
chmod +x interrupting
status=0
PIMCC_CLANG=./interrupting "$pimcc" other.c || status=$?
[ $status -eq 143 ] || fail "pimcc ended with $status, not by the signal"

for left in pimcc-*; do [ ! -e "$left" ] || fail "$left was left behind"; done
