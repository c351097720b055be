#!/bin/sh
# replay and generate, as a user runs them.
# shellcheck source=tests/experiments/common.sh
. tests/experiments/common.sh
PATH="$BUILD/bin:$PATH"

same() {
    [ "$1" = "$2" ] || { printf 'FAILED: expected\n%s\nbut got\n%s\n' "$2" "$1" && exit 1; }
}

cat >"it's \`odd\`.txt" <<'END'
get 1
insert 0 5
insert 0xffffffffffffffff 6
insert 9 1
insert 9 2
update 9 3
update 10 4
get 9
get 10
predecessor 8
scan 0 18446744073709551615
scan 9 0
delete 0
scan-count 0 1
predecessor 8
END
answers='none
9 3
none
0 5
3 0 5 9 3 18446744073709551615 6
0
1 9 3
none'
same "$(pimtree replay --modules 4 --verify "it's \`odd\`.txt")" "$answers"
same "$(pimtree replay --modules 3 --index range --batch 1 - <"it's \`odd\`.txt")" "$answers"
same "$(: | pimtree replay --modules 1 -)" ''

printf 'get 1\nget -1\n' >bad
refused 2 "bad:2: '-1' is negative" pimtree replay --modules 1 bad
refused 2 'is a folder' pimtree replay .
refused 2 'one file of operations' pimtree replay

# Counts and modelled times, without the settings and the host's own figures.
counts() {
    pimtree run --modules 8 --batch 500 "$@" --format csv |
        awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) wanted[i] = $i ~ /^(operations|rounds|io_|pim_|link_|instr)/ }
                 NR == 2 { for (i = 1; i <= NF; i++) if (wanted[i]) print $i }'
}
for op in get update predecessor insert delete scan; do
    workload="--keys 5K --op $op --alpha 0.9 --batches 2"
    # shellcheck disable=SC2086
    direct=$(counts $workload)
    [ -n "$direct" ]
    for format in text 2022; do
        # shellcheck disable=SC2086
        pimtree generate --modules 8 --batch 500 $workload --file-format $format --keys-out keys --out ops
        same "$(counts --keys-from keys --ops-from ops)" "$direct"
    done
done

pimtree generate --modules 8 --keys 300 --op get --batch 100 --batches 1 --keys-out both --out both
same "$(pimtree replay --modules 8 both | grep -cv none)" 100

refused 2 'would overwrite the keys' pimtree generate --keys 300 --keys-out twice --out ./twice
refused 1 'No space left' pimtree generate --keys 1K --batch 10K --out /dev/full
printf 'recordcount=9\noperationcount=99\nscanproportion=1\n' >scans
refused 2 'has no scan-count' pimtree generate --ycsb scans --file-format 2022 --out both
same "$(wc -l <both) $(echo both*)" '400 both'
