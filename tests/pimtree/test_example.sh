#!/bin/sh
# The example in the docs prints what the docs say.
set -eu
"$BUILD/examples/index" >"$TMPDIR/printed"
diff - "$TMPDIR/printed" <<'END'
predecessor of 25: 20 -> 200
in 15 to 99: 20
in 15 to 99: 30
END
