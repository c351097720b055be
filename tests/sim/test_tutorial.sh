#!/bin/sh
# Runs the commands of docs/tutorial.md on docs/examples, with the build in place of an install.
root=$PWD
. tests/experiments/common.sh
cp "$root"/docs/examples/sum* .

sanitizers=${SANITIZE:+-fsanitize=$SANITIZE}
ln -s "$root/sim/include" include
cat >pimsim.pc <<END
Name: pimsim
Description: the build tree
Version: 0
Cflags: -Iinclude $sanitizers
Libs: lib/libpimsim.a -fopenmp -lm -ldl $sanitizers
END
ln -s "$BUILD/lib" lib

sed -n '/^```sh$/,/^```$/{/^```/!p;}' "$root/docs/tutorial.md" >commands
PATH="$BUILD/bin:$PATH" PKG_CONFIG_PATH=$PWD sh -e commands >printed 2>&1 || fail "$(cat printed)"

# The other lines that the page shows depend on the version of clang.
grep -E '^(sum|WRAM|pimsim: bound) ' "$root/docs/tutorial.md" >promised
[ "$(wc -l <promised)" -eq 3 ] || fail "the page no longer shows three lines to check"
while IFS= read -r line; do
    grep -qxF -- "$line" printed || fail "no line '$line' in: $(cat printed)"
done <promised
grep -q '^add_up ' printed || fail "no profile in: $(cat printed)"
grep -q "in main at racy.c:32: data race on offset . of 'total'" printed || fail "no race in: $(cat printed)"
grep -q 'hot lines.*spinning  add_up at slow.c:17' printed || fail "no hot line in: $(cat printed)"
