#!/bin/sh
# pimtree run, as a user calls it.
# shellcheck source=tests/experiments/common.sh
. tests/experiments/common.sh

run() { "$pimtree" run --modules 16 --keys 20K --batch 5K --batches 2 --quiet "$@"; }

echo "Every operation under every kind of skew equals the oracle"
for op in get update predecessor insert delete scan scan-count; do
    for skew in --alpha=1.2 same-key same-gap sequential low-bits; do
        case $skew in --*) ;; *) skew=--adversary=$skew ;; esac
        run --keys 5K --batch 2K --scan-batch 50 --op $op "$skew" --verify --format json >run.json
        holds run.json '.operations > 0 and .batches == 2'
    done
done

echo "One thread and two give the same output"
for index in pimtree range jump-push push-pull abtree bst; do
    for threads in 1 2; do
        OMP_NUM_THREADS=$threads run --index $index --mix paper-a --alpha 0.99 --batches 4 \
            --pipeline --verify --format json >run.json
        jq 'del(.host)' run.json >$threads.json
    done
    cmp 1.json 2.json
    holds 1.json '.operations == 20000 and .keys == 30000'
done

echo "Range partitioning has the traffic that the authors measured, within 10%"
for case in 0:28.0 0.99:5784; do
    "$pimtree" run --index range --modules 2048 --keys 100K --batch 1M --batches 1 \
        --alpha "${case%:*}" --format json --quiet >run.json
    holds run.json "(.link_bytes_per_op / ${case#*:} - 1) | fabs < 0.1"
done

echo "The host's one fitted constant still gives the row that it was fitted to, within 1%"
"$pimtree" run --index range-classic --modules 2048 --keys 100K --batch 1M --batches 1 \
    --op predecessor --format json --quiet >run.json
holds run.json '(.time_cpu_s / .operations / 13.28e-9 - 1) | fabs < 0.01'

echo "Deletes repeat only if they are asked to"
run --op delete --format json >run.json
holds run.json '.keys == 10000'
run --op delete --repeat-deletes --verify --format json >run.json
holds run.json '.keys > 11000 and .keys < 11600'

echo "To scale, a small (a,b)-tree copies a leaf to a node that is still cached, as a large one does"
for op in predecessor insert; do
    "$pimtree" run --index abtree --op $op --keys 4M --batch 50K --batches 1 --to-scale --format json --quiet
done | jq -s 'map({missed: .dram_miss_bytes_per_op}) | {search: .[0].missed, insert: .[1].missed}' >run.json
holds run.json '.insert > .search and .insert < 1.1 * .search'

echo "Pipelining changes only the time, and the trace shows it"
run --batches 4 --format json --trace serial.trace >serial.json
run --batches 4 --format json --trace piped.trace --pipeline >piped.json
holds serial.json '.time_overlap_s == 0'
holds piped.json ".time_overlap_s > 0 and .instructions == $(jq .instructions serial.json) and
    ((.time_total_s + .time_overlap_s - $(jq .time_total_s serial.json)) | fabs < 1e-9)"
for name in serial piped; do
    holds $name.trace "[.traceEvents[] | select(.ph == \"X\") | .ts + .dur] | max / 1e6
        - $(jq .time_total_s $name.json) | fabs < 1e-8"
    holds $name.trace "[.traceEvents[] | select(.name == \"launch\")] | length ==
        $(jq '.rounds_per_batch * 4' $name.json)"
done

echo "The three formats agree, and what is absent is not zero"
run --format csv >run.csv
run --format json --profile-functions >run.json
run >run.txt
[ "$(wc -l <run.csv)" -eq 2 ] || fail "the CSV is not a header and a row"
for name in operations instructions; do
    column=$(head -1 run.csv | tr , '\n' | grep -nx $name | cut -d: -f1)
    value=$(tail -1 run.csv | cut -d, -f"$column")
    holds run.json ".$name == $value"
    grep -q "^$name  *$value " run.txt || fail "the table lacks $name $value"
done
holds run.json '([.functions[].instructions] | add) == .instructions'
holds run.json '.host | keys == ["cpu_s", "index_cpu_s", "peak_rss_bytes", "setup_s", "wall_s"]'
run --index bst --format json >run.json
holds run.json 'has("io_imbalance") | not'

echo "Files: duplicates are counted, a mixed file is queued by kind, and names stay text"
printf '5\n7\n5\n9\n' >"$awkward"
printf 'get 5\ninsert 1 1\nget 7\nget 1\nscan 0 8\n' >ops.txt
"$pimtree" run --modules 4 --keys-from "$awkward" --ops-from ops.txt --batch 2 --verify \
    --format json >run.json 2>message
grep -q '3 distinct keys and 1 duplicates' message || fail "$(cat message)"
holds run.json '.batches == 4 and .operations == 7 and .keys == 4'
[ "$(jq -r .config.keys_from run.json)" = "$awkward" ] || fail "the name changed in JSON"
run --keys-from "$awkward" --format csv | grep -qF "\"$(printf %s "$awkward" | sed 's/"/""/g')\""
refused 2 'would overwrite' run --ops-from ops.txt --trace ./ops.txt
holds run.json '.config.compiler | test("^clang [0-9]+[.][0-9]+[.][0-9]+$")'

echo "Errors"
refused 2 'the choices are run, replay' "$pimtree" rnu
refused 2 'choose one' run --alpha 1 --adversary same-key
refused 2 'missing.txt' run --keys-from missing.txt
refused 2 'no_such_key' run --set no_such_key=1
refused 1 'GiB of host memory' run --keys 100G
refused 1 'ulimit -m' limited -m 500000 run --keys 50M
refused 1 'No space left' run --trace /dev/full
run >/dev/full 2>message && fail "a full standard output went unnoticed"
"$pimtree" --version | grep -q '^pimtree [0-9]'
[ ! -e ran ] || fail "a file's name ran as a command"
