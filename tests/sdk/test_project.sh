#!/bin/sh
# A project written for UPMEM's SDK builds with its own Makefile, and runs on the simulator.
set -eu
. tests/sdk/common.sh

field() { sed "s/.*\"$2\": \([^,}]*\).*/\1/" "$1"; }

[ -x "$("$BUILD/bin/pimcc" --sdk-path)/dpu-pkg-config" ] || fail "--sdk-path lacks the wrappers"
install_in "it's here"
PATH="$home:$PATH"
make -s host FLAGS="$sanitizers"

PIMSIM_REPORT=a.json ./host 2560 0 >out 2>err
holds out '7.75 === DPU#0x270707 ==='
holds out 'launch 2'
holds err 'modelled on 2560 DPUs'
cycles=$(sed -n 's/^pimsim: launch 2: \([1-9][0-9]*\) cycles on 2560 DPUs.*/\1/p' err)
holds a.json "}, {\"dpus\": 2560, \"cycles\": $cycles, "
[ "$(field a.json launches)" = 2 ] || fail "$(cat a.json)"
awk "BEGIN { link = $(field a.json time_link_s); load = $(field a.json time_load_s)
    pim = $(field a.json time_pim_s); miss = link + load + pim - $(field a.json time_total_s)
    exit !(link > 0 && load > 0 && pim > 0 && miss * miss < 1e-18) }" || fail "$(cat a.json)"

PIMSIM_REPORT=a.json ./host 1 0 >out 2>err
PIMSIM_REPORT=b.json PIMSIM_MACHINE=v1B ./host 1 0 >out 2>err
awk "BEGIN { exit !($(field b.json time_pim_s) < $(field a.json time_pim_s)) }" ||
    fail "the faster chip is no faster"
PIMSIM_REPORT=/dev/full ./host 1 0 >out 2>err
holds err 'cannot write PIMSIM_REPORT'

# Hardware ignores the low bits of a DMA's address.
./host 3 4 2 1 >out 2>err
holds out '7.75'
[ "$(grep -c warning err)" = 1 ] || fail "not one warning: $(cat err)"
PIMSIM_STRICT=1 ./host 3 4 >out 2>err && fail "strict mode forgave a misaligned DMA"
holds err 'DPU Error (dpu fault'
holds err 'pimsim: fault: module 0'

./host 2561 0 2>err && fail "the machine has 2560 DPUs"
holds err 'only 2560 DPUs are free'
PIMSIM_MACHINE=nonesuch ./host 1 0 2>err && fail "an unknown machine was accepted"
holds err nonesuch

if command -v c++ >/dev/null; then
    make -s host++ CXX=c++ FLAGS="$sanitizers"
    ./host++ >out
    holds out '3 7'
    holds out 'blocks 2 1 4 3'
    holds out '=== DPU#0x100 ==='
    holds out 'unknown symbol'
else
    echo "no C++ compiler: the C++ host was not tried"
fi
