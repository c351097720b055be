#!/bin/sh
# An index in a shared object: the example, faulty and partial ones, and files that are no index.
root=$PWD
. tests/experiments/common.sh
example=$root/docs/examples/arrays
small='--modules 8 --keys 5K --batch 1K --batches 2 --quiet'

# build NAME EDIT: the example, with its host half edited by sed.
build() {
    sed "$2" "$example/arrays.c" >"$1.c"
    ${CC:-cc} -O1 -shared -fPIC -fopenmp -I"$example" -I"$root/sim/include" -I"$root/sim/batch" \
        -I"$root/pimtree/include" "$1.c" program.o -o "$1.so"
}

"$BUILD/bin/pimcc" -I"$root/sim/batch/module" "$example/arrays.pim.c" \
    "$root/sim/batch/module/pim_tasks.c" --embed arrays_program -o program.c
${CC:-cc} -c -fPIC -I"$root/sim/include" program.c

echo "The example conforms, and gives every field that PIM-tree's modules and host give"
build whole ''
"$pimtree" conform --index ./whole.so >log || fail "$(cat log)"
grep -q ' 0 failed, 0 skipped' log || fail "$(cat log)"
# shellcheck disable=SC2086 # a list of words
{
    "$pimtree" run --index whole.so --op insert --verify --format json $small >run.json
    holds run.json '.keys == 7000 and .rounds_per_batch == 1 and .time_cpu_s > 0 and
        .pim_time_cycles > 0 and .host.index_cpu_s > 0 and .config.index == "whole.so"'
    printf 'insert 5 50\npredecessor 9\n' | "$pimtree" replay --index ./whole.so --modules 4 - >answers
    [ "$(cat answers)" = "5 50" ] || fail "replay gave $(cat answers)"

    echo "What an index leaves out is an error to ask for, and is skipped by the suite"
    build partial '/^    \.\(scan\|scan_count\|remove\|describe\) =/d'
    refused 2 'arrays does not implement scan' "$pimtree" run --index ./partial.so --op scan $small
    echo 'delete 5' | refused 2 'does not implement delete' "$pimtree" replay --index ./partial.so -
    "$pimtree" run --index ./partial.so --op insert --verify --format json $small >run.json
    holds run.json 'has("keys") | not'
    "$pimtree" conform --index ./partial.so >log || fail "$(cat log)"
    grep -q 'skipped: the index does not implement scan' log || fail "$(cat log)"

    echo "A wrong answer is found"
    build wrong 's/: earlier\[modules\[i\]\]/: replies[i]/'
    refused 1 'does not conform' "$pimtree" conform --index ./wrong.so

    echo "Files that are no index"
    build unmarked '/^PIMTREE_EXPORT_KIND/d'
    refused 2 'no PIMTREE_EXPORT_KIND' "$pimtree" run --index ./unmarked.so
    build other 's/^PIMTREE_EXPORT_KIND.*/const pimtree_export pimtree_exported_kind = {999, 0};/'
    refused 2 'recompile' "$pimtree" run --index ./other.so
    head -c 9000 whole.so >short.so
    for file in ./short.so ./whole.c ./; do
        refused 2 'is not an index' "$pimtree" run --index $file
    done
    refused 2 'No such file' "$pimtree" run --index ./absent.so
    refused 2 'whole.so' "$pimtree" run --index ./whole.so --trace whole.so $small
}
