#!/bin/sh
# pimtree sweep: its numbers, its files, resuming, and failing.
# shellcheck source=tests/experiments/common.sh
. tests/experiments/common.sh

sweep() { "$pimtree" sweep --modules 4 --batch 300 --batches 2 --quiet "$@"; }
# column NAME FILE: the cells of a CSV file that has no commas inside them.
column() { awk -F, -v name="$1" 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) at = i } NR > 1 && at { print $at }' "$2" | xargs; }
# The names and values of one row, from the first result field to the last setting.
fields() {
    awk -F, -v row="$1" 'NR == 1 { split($0, names) }
        NR == row + 1 { for (i = 1; i <= NF; i++)
            if ((on = on || names[i] == "operations") && names[i] !~ /^host\.|format|quiet/) print names[i], $i }'
}

echo 'Each point has the numbers and the settings of its run'
grid='--vary op=delete,get,insert --vary index=pimtree,bst --vary pipeline=off,on --keys 3K --alpha 0.9 --to-scale'
# shellcheck disable=SC2086
sweep $grid --y throughput_mops,keys host.wall_s --out grid >table 2>/dev/null
row=0
for pipeline in '' --pipeline; do
    for index in pimtree bst; do
        for op in delete get insert; do
            row=$((row + 1))
            "$pimtree" run --modules 4 --batch 300 --batches 2 --keys 3K --alpha 0.9 --to-scale \
                --op $op --index $index $pipeline --format csv 2>/dev/null | fields 1 >alone
            [ -s alone ] && fields $row <grid/sweep.csv | diff alone - || fail "row $row differs"
        done
    done
done
[ "$(grep -c '^set title' grid/sweep.gp)" -eq 3 ] || fail 'not a panel for each field'
grep -q 'bst, pipeline true' grid/sweep.svg || fail 'a series has no name'
grep -q 'src="data:image/svg' grid/index.html || fail 'the page has no picture'
gnuplot grid/sweep.gp
cmp sweep.svg grid/sweep.svg

echo 'A key of the profile is an axis, and a full module is a marked point'
sweep --vary mram_bytes=8Ki,64Ki,1Mi --vary keys=2K,20K --index range --out full >table
[ "$(column mram_bytes full/sweep.csv)" = '8192 65536 1048576 8192 65536 1048576' ]
[ "$(column config.profile.mram_bytes full/sweep.csv)" = "$(column mram_bytes full/sweep.csv)" ]
[ "$(column keys full/sweep.csv)" = '2000 2000 20000' ]
[ "$(column status full/sweep.csv | sed 's/module memory //g')" = 'full ok ok full full ok' ]
for file in full/sweep.svg full/index.html; do grep -q 'module memory full' $file; done
[ -z "$(head -1 full/sweep.csv | tr , '\n' | sort | uniq -d)" ] || fail 'two columns have one name'

echo 'Jobs run apart, points are kept, and names stay text'
seq 500 >"$awkward"x
seq 900 >other
files() { sweep --vary "keys-from=other,$(printf %s "$awkward"x | sed 's/,/\\,/')" --out "$awkward" "$@"; }
files --vary seed=1,2 --print-jobs >jobs.txt
[ "$(wc -l <jobs.txt)" -eq 4 ] && [ ! -e "$awkward" ] || fail 'not four jobs, unrun'
(cd / && sh) <jobs.txt
[ -z "$(files --vary seed=1,2 --print-jobs)" ] || fail 'jobs remain'
[ "$(files --vary seed=2,3,1 --print-jobs | wc -l)" -eq 2 ] || fail 'kept points would run again'
files --vary seed=1,2 >table
grep -q '</svg>' "$awkward/sweep.svg"
! grep -qF '<i>' "$awkward/index.html" "$awkward/sweep.svg" || fail "a file's name became markup"
echo 901 >>other
[ "$(files --vary seed=1,2 --print-jobs | wc -l)" -eq 2 ] || fail 'a changed input is not read again'
[ ! -e ran ] || fail "a file's name ran as a command"

echo 'What is wrong is refused before anything runs'
wrong() {
    text=$1
    shift
    refused 2 "$text" sweep --keys 1K --out unmade "$@"
}
wrong 'needs --vary'
wrong 'did you mean alpha?' --vary alhpa=0,1
wrong 'did you mean dma_busy_cycles?' --vary alpha=0 --vary dma_busy_cycle=1,2
wrong "no index 'rnage'" --vary alpha=0 --vary index=pimtree,rnage
wrong "from 0 to 100, not '101'" --vary alpha=0,101
wrong 'mram_bytes' --vary mram_bytes=1Mi,lots
wrong 'true or false' --vary pipeline=yes,maybe
wrong 'empty value' --vary alpha=0,,1
wrong "'0.50' twice" --vary alpha=0.5,0.50
wrong 'varied twice' --vary scan-length=1 --vary scan_length=2
wrong 'cannot be varied' --vary format=csv,json
wrong 'did you mean throughput_mops?' --vary alpha=0 --y throughput
wrong 'choose one (at alpha 1, adversary same-key)' --vary alpha=0,1 --vary adversary=none,same-key
wrong 'absent: No such file' --vary keys-from=other,absent
wrong 'v1C' --vary machine=v1A,v1C
wrong 'must be a regular file' --vary alpha=0 --keys-from -
wrong '65 series' --vary alpha=0 --vary "seed=$(seq -s, 65)"
refused 1 'the point at keys 100G needs about' sweep --vary keys=1K,100G --out unmade
[ ! -e unmade ] || fail 'a refused sweep made its folder'
cp other full/sweep.csv
refused 2 'would overwrite the input' sweep --vary keys-from=other,full/sweep.csv --out full
cmp other full/sweep.csv
