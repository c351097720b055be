#!/bin/sh
# No output replaces an input, a signal leaves no partial file, and nothing is ignored in silence.
# shellcheck source=tests/experiments/common.sh
. tests/experiments/common.sh
small='--modules 2 --batch 4 --batches 1'

echo 'No output replaces an input, under any name'
mkdir folder
printf '10\n20\n30\n' >keys
printf 'get 10\n' >ops
printf 'recordcount=5\n' >workload
printf 'some words to read\n' >prose
printf 'format = 1\n' >profile
cksum keys ops workload prose profile >sums
# shellcheck disable=SC2086
for input in '--keys-from keys' '--ops-from ops' '--ycsb workload' '--text prose'; do
    file=${input#* }
    ln -s "$file" "soft-$file"
    ln "$file" "hard-$file"
    for name in "$file" "folder/../$file" "soft-$file" "hard-$file"; do
        refused 2 'would overwrite the input' "$pimtree" generate $small $input --out "$name" --keys-out new
        refused 2 'would overwrite the input' "$pimtree" generate $small $input --keys-out "$name"
        refused 2 'would overwrite the input' "$pimtree" run $small $input --trace "$name"
    done
done
[ ! -e new ] || fail 'a refused command wrote its other file'
# shellcheck disable=SC2086,SC2094
{
    refused 2 'on standard input' "$pimtree" generate $small --keys-from - keys <keys
    "$pimtree" generate $small --keys-from keys >>keys 2>message && fail 'generate appended to its input'
    "$pimtree" replay --modules 2 ops >>ops 2>message && fail 'replay appended to its input'
}
refused 2 'would overwrite the input' "$pimtree" calibrate --modules 1 --machine ./profile --out profile
cksum keys ops workload prose profile | cmp - sums

echo 'A signal leaves the old file, and no other'
mkdir signals
echo old >signals/target
ln -s target signals/link
for signal in INT TERM HUP; do
    for name in target link; do
        timeout -s $signal 0.2 "$pimtree" generate --modules 2 --keys 1K --batch 1K --batches 1G \
            --out signals/$name && fail 'generate ended by itself'
        [ "$(cd signals && echo *) $(cat signals/link)" = 'link target old' ] || fail "$signal left $(ls signals)"
    done
done
# shellcheck disable=SC2086
"$pimtree" generate $small --keys 9 --out signals/link
[ -L signals/link ] && [ "$(wc -l <signals/target)" -eq 4 ] || fail 'a link was not written through'

# warned TEXT COMMAND...: the command succeeds, and warns. An empty TEXT means that it says nothing.
warned() {
    text=$1
    shift
    "$pimtree" "$@" --quiet >/dev/null 2>message || fail "$*: $(cat message)"
    if [ -z "$text" ]; then
        [ ! -s message ] || fail "$* said $(cat message)"
    else
        grep -F warning message | grep -qF -- "$text" || fail "$* did not say '$text': $(cat message)"
    fi
}

echo 'What is skipped or has no effect is mentioned'
: >empty
printf '# none yet\nop,key\n' >headed
printf 'March \033[2Jexport\n5\n' >titled
printf 'recordcount=5\nfieldcount=3\nmaxexecutiontime=60\n' >limited
# shellcheck disable=SC2086
{
    warned 'empty: there are no operations' replay --modules 1 empty
    warned 'headed: there are no operations' run $small --ops-from headed
    warned "titled: skipped 1 line above the data as a title: line 1 'March  [2Jexport'" run $small --keys-from titled
    warned 'maxexecutiontime (line 3)' generate $small --ycsb limited
    warned '--fanout has no effect: the index range' run $small --keys 9 --index range --fanout 16
    warned '--lazy-shadow has no effect' replay --modules 1 --index bst --lazy-shadow ops
    warned '--pipeline has no effect' run $small --keys 9 --index abtree --pipeline
    warned '--op has no effect' run $small --ops-from ops --op insert
    warned '--scan-length has no effect' generate $small --keys 9 --scan-length 5
    warned '--repeat-deletes has no effect' run $small --keys 9 --repeat-deletes
    warned '' run $small --keys 9 --op delete --repeat-deletes --verify
    warned '' run $small --keys-from keys --fanout 4 --op scan --scan-length 2 --pipeline
    warned '' generate $small --ycsb workload
}

echo 'Binary keys with no header'
printf '\007\0\0\0\001\0\0\0\003\0\0\0\0\0\0\0' >plain
# loaded OPTION...: the keys and values that set-up would insert.
loaded() {
    "$pimtree" generate --modules 1 --batch 1 --batches 1 --out /dev/null --keys-out - "$@" |
        cut -d' ' -f2- | sort -n | xargs
}
[ "$(loaded --keys-from plain --keys-format uint32)" = '0 3 1 1 3 2 7 0' ] || fail uint32
[ "$(loaded --keys-from plain --keys-format uint32 --keys 2)" = '3 2 7 0' ] || fail 'an even sample'
# shellcheck disable=SC2002
[ "$(cat plain | loaded --keys-from - --keys-format uint64)" = '3 1 4294967303 0' ] || fail uint64
head -c 15 plain >short
refused 2 'not a multiple of 4' "$pimtree" run --keys-from short --keys-format uint32
head -c 15 plain | refused 2 'truncated after key 1' "$pimtree" run --keys-from - --keys-format uint64
refused 2 '--keys-format uint32 or uint64' "$pimtree" run --keys-from plain
printf '1000000\n2000000\n' >digits
# shellcheck disable=SC2086
warned 'looks like text' run $small --keys-from digits --keys-format uint64
