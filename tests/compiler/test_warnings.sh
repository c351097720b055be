#!/bin/sh
# What UPMEM's toolchain would refuse or garble gets a warning, and its correct twin gets none.
. tests/compiler/common.sh

# compile STATEMENTS
compile() {
    cat >case.c <<END
#include <inttypes.h>
#include <mram.h>
#include <stdio.h>
#define SAME(a, b) ((a) == (b))
__mram uint32_t far[2];
void use(void *);
void test(int n, uint64_t wide, double real, __mram_ptr uint32_t *place)
{
    (void)n, (void)wide, (void)real, (void)place;
    $1
}
END
    "$pimcc" -Wall -Wextra -Werror -c case.c
}

says 'case.c:10: warning: UPMEM'\''s compiler refuses a variable-length' compile 'int a[n]; use(a);'
says "garbles '%g'" compile 'printf("%f %g", real, real);'
says "garbles '%hd'" compile 'printf("%hd", n);'
says "garbles '%*d'" compile 'printf("%*d", n, n);'
says "'%lu' takes 64 bits on a DPU, and is given 32" compile 'printf("%lu", (unsigned)n);'
says "'%d' takes 32 bits on a DPU, and is given nothing" compile 'printf("%d %d", n);'
silent compile 'int a[4]; use(a); long b = 1L << 40; if (SAME(b, n)) use(far == place ? a : 0);
    printf("%%g %lu %" PRIx64 " %5.2f %zu %b %s\n", wide, wide, real, sizeof a, n, "%g");'

# Handshakes take 24 of the 56 locks, and mem_alloc one.
locks() {
    cat >locks.c <<END
#include <alloc.h>
#include <handshake.h>
__keep __atomic_bit char mine[$1];
int main(void) { handshake_notify(); return mem_alloc(8) != 0; }
END
    "$pimcc" locks.c
}
silent locks 31
says 'needs 57 locks' locks 32
refused 1 'needs 57 locks' locks 57
