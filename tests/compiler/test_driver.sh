#!/bin/sh
# The flags that a project's Makefile gives a compiler, and the search for clang.
. tests/compiler/common.sh
build_host

echo 'long twice(long x) { return 2 * x; }' >twice.c
echo 'int missing(void); int unused(void) { return missing(); }' >unused.c
echo '#define BIG (1L << 40)' >big.h
cat >main.c <<'END'
#include "big.h"
long twice(long);
int main(void) { printf("%ld\n", twice(BIG)); return 0; }
END
mkdir objects libraries
"$pimcc" --std=gnu99 -c twice.c unused.c
ar rcs libraries/libmine.a twice.o unused.o
"$pimcc" --std c11 -w -pg -MMD -c main.c -o objects/main.c.obj
grep -q '^objects/main.c.obj: main.c' objects/main.c.d && grep -q big.h objects/main.c.d ||
    fail "-MMD wrote: $(cat objects/*.d)"
echo '-L libraries "-lmine" -lm' >flags
"$pimcc" objects/main.c.obj @flags -s -pthread -Wl,-s,--gc-sections,--defsym=NR_TASKLETS=2 -o program
[ "$(./host 2>/dev/null | grep -c '^2199023255552$')" -eq 2 ] || fail "$(./host 2>&1)"
"$pimcc" -g -w main.c libraries/libmine.a -o program
"$pimcc" -g -w main.c libraries/libmine.a -o again
cmp program again || fail "two builds of one program differ"
refused 1 'unable to find library' "$pimcc" objects/main.c.obj -labsent
refused 2 'absent' "$pimcc" @absent
printf '#include <barrier.h>\nBARRIER_INIT(all, 1);\nlong wide = 1L << 40;\n' >strict.c
silent "$pimcc" -fsyntax-only -std=c99 -pedantic-errors -Wall strict.c
[ ! -e strict.o ] || fail "-fsyntax-only wrote an object"

# No output replaces anything that is read.
cp big.h "$awkward.h"
ln -s big.h link
"$pimcc" --constants >mine.profile
for flags in '-o link' '-c -MD -MF big.h' '-E -o ./big.h' '--deps big.h' '--keep-c link' \
    '@flags -o libraries/libmine.a' '@flags -o flags' '--machine mine.profile -o mine.profile' \
    '--embed it --upmem-image again -o again'; do
    # shellcheck disable=SC2086 # a list of words
    refused 2 'would be overwritten' "$pimcc" main.c $flags
done
echo '#include NAMED' >named.c
refused 2 'would be overwritten' "$pimcc" -I. -DNAMED='<big.h>' named.c -o big.h
cmp big.h "$awkward.h" || fail "a header was overwritten"

says 'twice((1L << 40))' "$pimcc" -E main.c
says 'main.o: main.c' "$pimcc" -MM main.c
says '#define __dpu_v1B__ 1' "$pimcc" -mcpu=v1B -E -dM main.c
says '#define DPU_NR_THREADS 16' "$pimcc" --machine v1B -E -dM main.c
says '#define __dpu_v1A__ 1' "$pimcc" -E -dM main.c

echo 'int main(void) { __asm__("sub r0, r1, r2, z, 0"); return 0; }' >assembly.c
echo 'stop' >whole.S
refused 1 'give its executable to dpu_load' "$pimcc" assembly.c
[ "$(wc -l <message)" -eq 1 ] && grep -q '^pimcc: assembly.c:1: ' message || fail "$(cat message)"
refused 2 'give its executable to dpu_load' "$pimcc" whole.S
cp twice.c twice.cpp
refused 2 'cannot compile C++' "$pimcc" twice.cpp
refused 2 'no DPU assembly' "$pimcc" -S twice.c

# UPMEM's clang and lld come first on its machines, and know no RISC-V.
mkdir upmem
printf '#!/bin/sh\necho "clang version 12.0.0"\ncase "$*" in *riscv*) exit 1 ;; esac\n' >upmem/clang
printf '#!/bin/sh\necho "LLD 12.0.0"\n' >upmem/ld.lld
chmod +x upmem/*
env -u PIMCC_CLANG -u PIMCC_LLD PATH="$PWD/upmem:$PATH" "$pimcc" twice.c -w main.c --embed it -o it.c
grep -Eq 'it_compiler\[\] = "clang (1[4-9]|[2-9][0-9])\.' it.c || fail "$(tail -1 it.c)"
refused 1 'apt-get install clang lld' env -u PIMCC_CLANG PATH="$PWD/upmem" "$pimcc" twice.c
refused 1 'found no ld.lld' env PIMCC_LLD=upmem/ld.lld "$pimcc" twice.c
