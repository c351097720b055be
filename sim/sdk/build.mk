# ---- UPMEM's SDK on the simulator, in the folder that `pimcc --sdk-path` prints ----

SDK := $(BUILD)/libexec/pimsim
SDK_OBJECTS := $(call objects,$(wildcard sim/sdk/*.c))
SDK_SIMULATOR := $(filter-out %/machine.c,$(wildcard sim/machine/*.c sim/core/*.c sim/text/*.c)) sim/support/error.c
SDK_UNSUPPORTED := $(patsubst %,$(SDK)/include/dpu/dpu_%.h,checkpoint config custom debug \
	description elf fifo loader memory probe profiler program runner transfer_matrix)
SDK_FILES := $(SDK)/lib/libdpu.so $(SDK)/include/dpu/dpu $(SDK_UNSUPPORTED) \
	$(patsubst sim/sdk/bin/%,$(SDK)/%,$(wildcard sim/sdk/bin/*)) \
	$(patsubst sim/sdk/include/%,$(SDK)/include/dpu/%,$(wildcard sim/sdk/include/*.h*))
all: $(SDK_FILES)

# It exports only UPMEM's names, so a program may link libpimsim beside it.
$(SDK)/lib/libdpu.so: $(SDK_OBJECTS) $(call objects,$(SDK_SIMULATOR)) \
		sim/sdk/exports.map
	@mkdir -p $(@D)
	$(call quiet,LINK)$(LINK) -shared -Wl,-soname,libdpu.so,--version-script=sim/sdk/exports.map \
		$(filter %.o,$^) $(SYSTEM_LIBS) -o $@

$(SDK)/dpu-%: sim/sdk/bin/dpu-%
	@mkdir -p $(@D) && cp $< $@
$(SDK)/include/dpu/%: sim/sdk/include/%
	@mkdir -p $(@D) && cp $< $@
$(SDK)/include/dpu/dpu: sim/sdk/include/dpu.hpp
	@mkdir -p $(@D) && cp $< $@
$(SDK_UNSUPPORTED): sim/sdk/include/unsupported.in
	@mkdir -p $(@D) && cp $< $@

LINT_FLAGS += -Isim/sdk/include

# ---- The UPMEM backend: make UPMEM_HOME=<UPMEM's SDK, or the folder above> ----

UPMEM_SOURCES := $(wildcard sim/backends/upmem*.c)
SYSTEM_LIBS := $(LDLIBS)

ifneq ($(UPMEM_HOME),)
ifeq ($(wildcard $(UPMEM_HOME)/include/dpu/dpu.h),)
$(error UPMEM_HOME is $(UPMEM_HOME), which has no include/dpu/dpu.h)
endif
UPMEM_CC := $(firstword $(wildcard $(UPMEM_HOME)/dpu-upmem-dpurte-clang) $(UPMEM_CC))
UPMEM_LIB := $(abspath $(firstword $(wildcard $(UPMEM_HOME)/lib64/libdpu.so) $(UPMEM_HOME)/lib/libdpu.so)/..)
LDLIBS += -L$(UPMEM_LIB) -Wl,-rpath,$(UPMEM_LIB) -ldpu
$(LIBPIMSIM): $(call objects,$(UPMEM_SOURCES))
$(call objects,$(UPMEM_SOURCES)): CPPFLAGS += -isystem $(UPMEM_HOME)/include/dpu
else
$(call objects,$(UPMEM_SOURCES)): CPPFLAGS += -Isim/sdk/include
endif

# A change of UPMEM_HOME rebuilds what depends on it: through pimcc, every PIM program too.
UPMEM_STAMP := $(BUILD)/upmem-home
$(call objects,sim/machine/machine.c sim/compiler/main.c $(UPMEM_SOURCES)): $(UPMEM_STAMP)
ifneq ($(shell cat $(UPMEM_STAMP) 2>/dev/null),$(UPMEM_HOME))
.PHONY: $(UPMEM_STAMP)
endif
$(UPMEM_STAMP):
	@mkdir -p $(@D) && echo '$(UPMEM_HOME)' >$@
