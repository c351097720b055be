#!/bin/sh
# A build with UPMEM_HOME embeds what UPMEM's compiler makes, and PIMSIM_COMPILER=upmem runs that.
# A script stands in for the compiler, so this tests the way from the Makefile to the interpreter.
root=$PWD
. tests/experiments/common.sh

mkdir -p sdk/bin
cat >sdk/bin/dpu-upmem-dpurte-clang <<'END'
#!/bin/sh
for output; do :; done
"$SAMPLE" >"$output"
END
chmod +x sdk/bin/dpu-upmem-dpurte-clang
echo 'int main(void) { return 0; }' >empty.c
cat >Makefile <<'END'
include sim/build.mk
PIMCC := $(TOOLS)/bin/pimcc
DEVICE_FILES :=
$(eval $(call pim_program,program,empty.c,))
END
ln -s "$root/sim" sim
SAMPLE="$BUILD/tests/dpu/write_sample" MAKEFLAGS='' make -s BUILD=made TOOLS="$BUILD" \
    UPMEM_HOME="$PWD/sdk" made/programs/program.c

cat >host.c <<'END'
#include <pim.h>
#include <stdio.h>
extern const pim_program program;
int main(void)
{
    pim_machine *machine;
    pim_symbol ids;
    if (PIM_Open(&(pim_config){.modules = 1}, &machine, NULL) ||
        PIM_LoadEmbedded(machine, &program) || PIM_Launch(machine) || PIM_Wait(machine))
        return 1;
    puts(PIM_Symbol(machine, "ids", &ids) == PIM_OK ? "upmem" : "pimcc");
    PIM_Close(machine);
    return 0;
}
END
cc ${SANITIZE:+-fsanitize=$SANITIZE} -Isim/include host.c made/programs/program.c \
    "$BUILD/lib/libpimsim.a" -fopenmp -lm -ldl -o host
for compiler in pimcc upmem; do
    [ "$(PIMSIM_COMPILER=$compiler ./host)" = $compiler ] || fail "$compiler's output did not run"
done

PIMSIM_COMPILER=upmem "$BUILD/bin/pimtree" run --modules 2 --keys 100 >printed 2>&1 &&
    fail "an index ran without the output of UPMEM's compiler"
grep -q UPMEM_HOME printed || fail "the refusal does not say what to do: $(cat printed)"
