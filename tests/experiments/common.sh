# What the tests of the command share. Each starts in an empty folder.
set -eu
pimtree=$BUILD/bin/pimtree
cd "$TMPDIR"

# A name that would break, or run a command, in any language that did not quote it.
# shellcheck disable=SC2016
awkward='a "b" '\''c'\'' `touch ran` $(touch ran) <i>&,\'

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# holds FILE CONDITION: the jq condition is true of the JSON file.
holds() {
    jq -e "$2" "$1" >/dev/null || fail "$2, of $(jq -c 'del(.config)' "$1" | head -c 2000)"
}

# refused STATUS TEXT COMMAND...: the command exits with STATUS, and its message holds TEXT.
refused() {
    wanted=$1 text=$2 status=0
    shift 2
    "$@" >/dev/null 2>message || status=$?
    [ "$status" -eq "$wanted" ] || fail "$* exited with $status, not $wanted: $(cat message)"
    grep -qF -- "$text" message || fail "$* did not say '$text': $(cat message)"
}

# limited FLAG AMOUNT COMMAND...: runs the command under a ulimit.
limited() (
    ulimit "$1" "$2"
    shift 2
    "$@"
)
