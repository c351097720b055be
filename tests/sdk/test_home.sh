#!/bin/sh
# The SDK's folder serves as UPMEM_HOME: its tools, its headers, its CMake files and its library.
set -eu
. tests/sdk/common.sh

install_in "an install"
settings=$(bash -c '. "$1/upmem_env.sh"; printf "%s\n" "$UPMEM_HOME" "${PATH%%:*}"' - "$home")
[ "$settings" = "$(printf '%s\n' "$home" "$home/bin")" ] || fail "upmem_env.sh set $settings"
export UPMEM_HOME="$home" PATH="$home/bin:$PATH"

# ---- Tools ----

clang --target=dpu-upmem-dpurte -DNR_TASKLETS=4 -O2 sum.pim.c -o sum
echo 'int main(void) { return 0; }' >quiet.c
clang quiet.c -o for_host && ./for_host
dpu-lldb sum 2>err && fail "dpu-lldb ran"
holds err 'lacks dpu-lldb'
dpu-pkg-config --exists 'dpu >= 2023.2' || fail "2025.1 is too old"
dpu-pkg-config --exists 'dpu>2025.1.0' 2>err && fail "2025.1 is too new"
dpu-pkg-config --cflags nonesuch 2>err && fail "an unknown package was accepted"

# ---- Every header can be included, and what cannot work is refused by name ----

include="$home/include/dpu"
(cd "$include" && find . -name '*.h') | while read -r header; do
    echo "#include <$header>" | cat - quiet.c |
        cc -std=c11 -Wall -Wextra -Wpedantic -Werror -I"$include" -fsyntax-only -x c -
done
printf '#include <dpu_probe.h>\nint main(void) { return dpu_probe_start(0); }\n' >probe.c
cc -I"$include" -c probe.c 2>err && fail "a call that needs hardware compiled"
holds err 'lacks dpu_probe_start: only hardware'

device="$BUILD/share/pimsim/device/include"
(cd "$device" && printf '#include <%s>\n' *.h | grep -v pim_) | cat - quiet.c >all.c
echo 'extern __host int elsewhere; extern __mram int far;' >>all.c
dpu-clang -Wall -Wextra -Werror all.c -o quiet
for call in '__builtin_addc_rrr(a, a, a)' '__builtin_sub_rrrc(a, a, a, "xgts")' 'input_fifo_pop(0)'; do
    printf '#include <built_ins.h>\n#include <wramfifo.h>\nint a;\nint main(void) { %s; }\n' "$call" >lacking.c
    dpu-clang -c lacking.c 2>err && fail "$call compiled"
    holds err 'pimcc lacks'
done

# Each builtin that is not refused compiles.
{
    printf '#include <built_ins.h>\nint rc, ra, rb;\nlong long pair;\nvoid all(void)\n{\n'
    sed -n '/__PIM_LACKS/d; s/^#define \(__builtin_[a-z0-9_]*([^)]*)\).*/\1;/p' "$device/pim_built_in_names.h" |
        sed 's/endian/"!big"/; s/offset\|shift/"8"/; s/, cc/, "z"/; /_[su]_\|_ld_/s/\<rc\>/pair/
            /_\(rri\|rki\|e[rs]ii\)[cf]\?(/s/rb/"5"/; /_rir[cf]\?(/s/ra/"5"/'
    echo '}'
} >forms.c
[ "$(grep -c __builtin forms.c)" -gt 400 ] || fail "too few builtins"
dpu-clang -O1 -c forms.c

# ---- A host that was linked against a library with the real one's name ----

mkdir real
for name in dpu_alloc dpu_load dpu_launch dpu_log_read dpu_checkpoint_save pim_sdk_complain \
    dpu_set_dpu_iterator_from dpu_set_dpu_iterator_next; do
    echo "void $name(void) {}"
done | cc -shared -Wl,-soname,libdpu.so.2025.1 -x c - -o real/libdpu.so
cc -shared -Wl,-soname,libdpuverbose.so.2025.1 -x c /dev/null -o real/libdpuverbose.so
ln -s libdpu.so real/libdpu.so.2025.1
# shellcheck disable=SC2086
cc $sanitizers -I"$include" launch.c -Lreal -Wl,--no-as-needed -ldpu -ldpuverbose -o launch
cc -I"$include" launch.c -Lreal -ldpu -Wl,--disable-new-dtags,-rpath,"$PWD/real" -o with_run_path
export LD_LIBRARY_PATH="$home/lib"
./launch sum >out 2>err
holds out 'launch 1'
./launch sum and-save >out 2>err && fail "a checkpoint was saved"
holds err 'lacks dpu_checkpoint_save'
if [ -z "$sanitizers" ]; then # their runtime must be loaded first
    ln -s "$home/lib" ours # LD_PRELOAD splits at spaces
    LD_PRELOAD=ours/libdpu.so.2025.1 ./with_run_path sum >out 2>err
    holds out 'launch 1'
fi

# ---- Logs that hardware cannot read: a warning, or in strict mode its error ----

printf '#include <stdio.h>\nSTDOUT_BUFFER_INIT(16)\nint main(void) { printf("%%40d", 1); puts("more than fits"); }\n' >loud.c
dpu-clang loud.c -o loud
for case in 'quiet:log context missing' 'loud:log buffer too small'; do
    ./launch "${case%:*}" >out 2>err
    holds err 'an error on hardware'
    PIMSIM_STRICT=1 ./launch "${case%:*}" >out 2>err && fail "strict mode read the log of $case"
    holds err "${case#*:}"
done

# ---- Hardware ends a launch whose tasklets all sleep, but not one in which a tasklet spins ----

cat >stuck.c <<'END'
#include <barrier.h>
#include <defs.h>
#include <mutex.h>
#include <stdio.h>
BARRIER_INIT(all, 2);
MUTEX_INIT(held);
int main(void)
{
    if (me() == 0)
        return printf("leaves early\n"), 0;
    WAIT;
}
END
dpu-clang -DNR_TASKLETS=2 -DWAIT='barrier_wait(&all)' stuck.c -o asleep
dpu-clang -DNR_TASKLETS=2 -DWAIT='mutex_lock(held), mutex_lock(held)' stuck.c -o spinning
./launch asleep >out 2>err
holds out 'leaves early'
grep -q "warning: .*deadlock.*'all'" err || fail "$(cat err)"
PIMSIM_STRICT=1 ./launch asleep >out 2>err && fail "strict mode forgave a deadlock"
./launch spinning >out 2>err && fail "an endless spin ended"
grep -q "fault: .*deadlock.*'held'" err || fail "$(cat err)"
unset LD_LIBRARY_PATH

# ---- CMake ----

command -v cmake >/dev/null || { echo "no cmake: its files were not tried" && exit; }
cmake -S . -B for_dpu -DCMAKE_TOOLCHAIN_FILE="$home/share/upmem/cmake/dpu.cmake" >log
cmake --build for_dpu >log
cmake -S . -B hosts -DCMAKE_C_FLAGS="$sanitizers" >log
cp for_dpu/sum hosts
cmake --build hosts >log
for host in host other_host; do
    hosts/$host 2 0 >out 2>err
    holds out 7.75
done
