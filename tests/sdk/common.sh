# What the scripts here share. They work in an install whose folder has an awkward name.
unset MAKEFLAGS MAKELEVEL UPMEM_PROFILE UPMEM_PROFILE_BASE

fail() {
    echo "FAILED: $*"
    exit 1
}
holds() { grep -qF -- "$2" "$1" || fail "no '$2' in: $(cat "$1")"; }

# install_in NAME: sets `home` to the SDK's folder there, and moves to a copy of the project.
install_in() {
    mkdir "$TMPDIR/$1"
    cp -R "$BUILD/libexec" "$TMPDIR/$1"
    ln -s "$BUILD/bin" "$TMPDIR/$1/bin"
    home="$TMPDIR/$1/libexec/pimsim"
    cp -R tests/sdk/project "$TMPDIR"
    cd "$TMPDIR/project" || exit
}

sanitizers=${SANITIZE:+-fsanitize=$SANITIZE}
