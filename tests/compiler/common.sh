# What the tests of pimcc as a command share.
. tests/experiments/common.sh
pimcc=$BUILD/bin/pimcc

# Builds ./host, which runs ./program on one module and prints its log.
build_host() {
    cat >host.c <<'END'
#include <dpu.h>
int main(void)
{
    struct dpu_set_t set, dpu;
    DPU_ASSERT(dpu_alloc(1, NULL, &set));
    DPU_ASSERT(dpu_load(set, "program", NULL));
    DPU_ASSERT(dpu_launch(set, DPU_SYNCHRONOUS));
    DPU_FOREACH(set, dpu) (void)dpu_log_read(dpu, stdout);
    DPU_ASSERT(dpu_free(set));
    return 0;
}
END
    eval "${CC:-cc} ${SANITIZE:+-fsanitize=$SANITIZE} host.c -o host \
        $("$("$pimcc" --sdk-path)/dpu-pkg-config" --cflags --libs dpu)"
}

# says TEXT COMMAND...: the command succeeds, and prints TEXT.
says() {
    text=$1
    shift
    "$@" >said 2>&1 || fail "$* failed: $(cat said)"
    grep -qF -- "$text" said || fail "$* did not say '$text': $(cat said)"
}

# silent COMMAND...: the command succeeds, and prints nothing.
silent() {
    "$@" >said 2>&1 && [ ! -s said ] || fail "$* said: $(cat said)"
}
