#!/bin/sh
# pimtree figures: drawing, resuming, spreading over processes, and failing.
# shellcheck source=tests/experiments/common.sh
. tests/experiments/common.sh

figures() { "$pimtree" figures --preset smoke --text "$awkward.txt" --quiet "$@"; }
same_csvs() { for csv in "$1"/*.csv; do cmp "$csv" "serial/${csv##*/}"; done; }
awk 'BEGIN { for (i = 1; i <= 6000; i++)
    printf "%c%c%s", 97 + i * i % 26, 97 + i % 23, i % 40 ? " " : "\n\n" }' >"$awkward.txt"

echo "Every figure has its data, its script and its picture, and the page holds them all"
figures --out serial >claims.txt
names=$("$pimtree" figures --list | cut -d' ' -f1)
for name in $names; do
    grep -q ',ok,' "serial/$name.csv" || fail "$name has no data"
    ! grep ',absent,' "serial/$name.csv" || fail "$name lacks values"
    grep -q '</svg>' "serial/$name.svg" || fail "$name has no picture"
    grep -q "<section id=\"$name\">" serial/index.html || fail "the page lacks $name"
done
[ "$(grep -c 'src="data:image/svg' serial/index.html)" -eq "$(echo "$names" | wc -l)" ]
[ "$(grep -c '<td class=' serial/index.html)" -eq "$(grep -c '(paper: ' claims.txt)" ]
! grep -qF '<i>' serial/index.html || fail "a file's name became markup"
gnuplot serial/io-time.gp
cmp io-time.svg serial/io-time.svg

echo "Jobs through GNU parallel give the same CSVs"
some="throughput scaling wiki"
# shellcheck disable=SC2086 # a list of words
{
    figures $some --out "$awkward" --print-jobs >jobs.txt
    [ "$(wc -l <jobs.txt)" -gt 4 ] || fail "too few jobs"
    (cd / && PARALLEL_HOME=$TMPDIR OMP_NUM_THREADS=1 parallel --will-cite -j2 --halt now,fail=1) <jobs.txt
    [ -z "$(figures $some --out "$awkward" --print-jobs)" ] || fail "jobs remain"
    figures $some --out "$awkward" >/dev/null
}
same_csvs "$awkward"

echo "A sweep resumes past lost and damaged points, and reruns only their jobs"
cp -r serial resumed
rm "$(grep -l 'index range .*op delete.*alpha 0.4' resumed/points/*)"
truncate -s -9 "$(grep -l 'threshold 24' resumed/points/*)"
[ "$(figures --out resumed --print-jobs | wc -l)" -eq 2 ] || fail "not two jobs to redo"
figures throughput threshold --out resumed >/dev/null
same_csvs resumed

echo "A point is kept under its whole configuration"
[ -z "$(figures --out serial --print-jobs)" ] || fail "finished jobs are listed"
[ -n "$(figures --out serial --print-jobs --seed 2)" ] || fail "the seed is not in the key"
[ -n "$(PIMSIM_COMPILER=upmem figures --out serial --print-jobs)" ] || fail "nor the compiler"
[ -n "$(figures --out serial --print-jobs --set mram_bytes=33554432)" ] || fail "nor the profile"
echo more words >>"$awkward.txt"
[ -n "$(figures wiki --out serial --print-jobs)" ] || fail "nor the corpus"

echo "A full module is a marked point"
figures throughput --out small --set mram_bytes=393216 >/dev/null
grep -q '^Insert,range,.*,1.2,.*module memory full' small/throughput.csv || fail "no marked point"
grep -q '^Insert,pimtree,.*,1.2,.*,ok,' small/throughput.csv || fail "PIM-tree filled a module"
grep -q 'module memory full' small/throughput.svg || fail "the mark has no legend"

echo "A full disk is an error, and leaves no short file"
refused 1 'cannot write' limited -f 8 figures io-time --out resumed
cmp resumed/io-time.csv serial/io-time.csv
[ -z "$(find resumed -name '*.part')" ] || fail "a partial file was left"
ln -sf /dev/full resumed/io-time.svg
refused 1 'No space left' figures io-time --out resumed

echo "Without gnuplot the CSVs are still written"
rm resumed/*.csv
refused 0 'gnuplot is not installed' env PATH=/nowhere "$pimtree" figures energy --preset smoke \
    --out resumed
same_csvs resumed
[ ! -e resumed/energy.svg ] || fail "a stale picture was left"

echo "Errors"
refused 2 'the choices are io-time, load-balance' figures iotime
refused 2 'the choices are smoke, demo, quick, laptop, paper' figures --preset huge
refused 1 'this preset needs about' limited -m 4000000 figures --preset paper --out paper
[ ! -e paper ] || fail "a refused sweep made its folder"
[ ! -e ran ] || fail "a file's name ran as a command"
