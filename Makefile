# make         builds the libraries and the commands into build/, and installs nothing
# make demo    draws the IO-time and load-balance curves
# make test    runs the tests; with SANITIZE=address,undefined, under those sanitizers
# make bench   prints each speed and memory figure beside its target
#
# Each folder's build.mk adds its sources and its rules.

SANITIZE ?=
BUILD ?= $(if $(SANITIZE),build/sanitize,build)
# Line tables are all that a sanitizer's report needs, and they compile much sooner.
CFLAGS ?= -O2 $(if $(SANITIZE),-g1,-g)
WARNINGS ?= -Wall -Wextra
JOBS ?= $(shell nproc 2>/dev/null || echo 2)

SANITIZER_FLAGS := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all)
INCLUDES := -I. -Isim/include -Isim/batch -Ipimtree/include -Ibaselines/include -I$(BUILD)/generated
LANGUAGE := -std=c11 -D_GNU_SOURCE -fopenmp -ffp-contract=off
COMPILE = $(CC) $(LANGUAGE) $(INCLUDES) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) $(SANITIZER_FLAGS) \
	-fPIC -fvisibility=hidden
LINK = $(CC) -fopenmp $(CFLAGS) $(SANITIZER_FLAGS) $(LDFLAGS)
LDLIBS += -lm -ldl -lpthread

# The objects of a list of sources.
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

# One short line for each step, or the whole command with V=1.
quiet = $(if $(V),,@printf '  %-6s %s\n' '$(1)' '$@';)

# In link order: each depends only on those after it.
LIBEXPERIMENTS := $(BUILD)/lib/libexperiments.a
LIBBASELINES := $(BUILD)/lib/libpimbaselines.a
LIBPIMTREE := $(BUILD)/lib/libpimtree.a
LIBPIMSIM := $(BUILD)/lib/libpimsim.a

.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all clean
all:

include sim/build.mk sim/batch/build.mk sim/text/build.mk sim/sdk/build.mk
include pimtree/build.mk baselines/build.mk experiments/build.mk
include tests/build.mk tests/fuzz/build.mk tests/bench/build.mk mk/lint.mk mk/install.mk

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(call quiet,CC)$(COMPILE) -MMD -MP -c $< -o $@

$(BUILD)/lib/%.a:
	@mkdir -p $(@D) && rm -f $@
	$(call quiet,AR)$(AR) rcs $@ $^

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
