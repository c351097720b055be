# ---- UPMEM's SDK on the simulator, laid out as theirs, in the folder that `pimcc --sdk-path` prints ----

SDK := $(BUILD)/libexec/pimsim
SDK_OBJECTS := $(call objects,$(wildcard sim/sdk/*.c))

# $(call sdk_copies,SOURCE,PLACES): the file under each of those names.
define sdk_copy_rule
SDK_FILES += $(SDK)/$(2)
$(SDK)/$(2): sim/sdk/$(1)
	@mkdir -p $$(@D) && cp $$< $$@
endef
sdk_copies = $(foreach place,$(2),$(eval $(call sdk_copy_rule,$(1),$(place))))

# $(call sdk_aliases,HEADER,NAMES): headers of UPMEM's whose contents we keep in another.
define sdk_alias_rule
SDK_FILES += $(SDK)/include/dpu/$(2).h
$(SDK)/include/dpu/$(2).h: sim/sdk/build.mk
	@mkdir -p $$(@D) && echo '#include "$(1).h"' >$$@
endef
sdk_aliases = $(foreach name,$(2),$(eval $(call sdk_alias_rule,$(1),$(name))))

$(foreach file,$(notdir $(wildcard sim/sdk/include/*)),$(call sdk_copies,include/$(file),include/dpu/$(file)))
$(call sdk_copies,include/dpu.hpp,include/dpu/dpu)
$(call sdk_aliases,dpu_description,dpu_chip_id dpu_hw_description)
$(call sdk_aliases,dpu_target,dpu_target_macros)
$(call sdk_aliases,dpu_log,dpu_log_internals)
$(call sdk_aliases,dpu_elf,dpu_loader)
$(call sdk_aliases,dpu_debug,dpu_probe dpu_profiler)
$(call sdk_aliases,dpu_custom,dpu_vpd dpu_vpd_structures)
$(call sdk_aliases,../dpu_custom,ufi/ufi $(addprefix ufi/ufi_,bank_interface_pmc bit_config ci \
	ci_commands ci_types config debug dma_wavegen_config memory runner))

# The first two are also at the top, so that the folder itself can go on PATH.
$(call sdk_copies,bin/dpu-pkg-config,dpu-pkg-config bin/dpu-pkg-config)
$(call sdk_copies,bin/dpu-upmem-dpurte-clang,dpu-upmem-dpurte-clang bin/dpu-upmem-dpurte-clang bin/dpu-clang)
$(call sdk_copies,bin/clang,bin/clang bin/clang++)
$(call sdk_copies,bin/llvm-ar,bin/llvm-ar bin/llvm-ranlib)
$(call sdk_copies,bin/lacking,$(addprefix bin/,dpu-diag dpu-lldb dpu-lldb-attach-dpu dpu-profiling \
	dpu_stack_analyzer dpugrind dputrace))
$(call sdk_copies,upmem_env.sh,upmem_env.sh)
$(call sdk_copies,dpu.pc,share/pkgconfig/dpu.pc)
$(call sdk_copies,cmake/dpu.cmake,share/upmem/cmake/dpu.cmake)
$(call sdk_copies,cmake/DpuHost.cmake,share/upmem/cmake/include/host/DpuHost.cmake)

SDK_FILES += $(SDK)/share/upmem/version
$(SDK)/share/upmem/version:
	@mkdir -p $(@D) && echo 'UPMEM DPU SDK version 2025.1.0, simulated by pimsim' >$@

# It exports only UPMEM's names, so a program may link libpimsim beside it. Its own calls stay inside
# it, and it is never unloaded, as its threads outlive a dlclose.
SDK_FILES += $(SDK)/lib/libdpu.so
$(SDK)/lib/libdpu.so: $(SDK_OBJECTS) $(LIBPIMSIM) sim/sdk/exports.map
	@mkdir -p $(@D)
	$(call quiet,LINK)$(LINK) -shared -Wl,-soname,libdpu.so,--version-script=sim/sdk/exports.map \
		-Wl,-Bsymbolic,-z,nodelete $(filter %.o %.a,$^) $(SYSTEM_LIBS) -o $@

# A program that was linked against UPMEM's library asks for it by version, and some link
# its companion too. These lead to ours.
SDK_VERSIONS := $(SDK)/lib/libdpuverbose.so $(foreach name,dpu dpuverbose, \
	$(addprefix $(SDK)/lib/lib$(name).so.,2021.3 2021.4 2023.1 2023.2 2024.1 2024.2 2025.1))
SDK_FILES += $(SDK_VERSIONS)
$(SDK_VERSIONS): | $(SDK)/lib/libdpu.so
	@$(CC) -shared -Wl,-soname,$(@F),-rpath,'$$ORIGIN',--no-as-needed -x c /dev/null -L$(@D) -ldpu -o $@

all: $(SDK_FILES)

LINT_FLAGS += -Isim/sdk/include

# ---- The device headers that are not written out ----

DEVICE_INCLUDE := $(BUILD)/share/pimsim/device/include
DEVICE_ALIASES := $(patsubst %,$(DEVICE_INCLUDE)/%.h,fp_extend fp_lib fp_trunc int_endianness int_lib \
	int_math int_util)
DEVICE_FILES += $(DEVICE_ALIASES) $(DEVICE_INCLUDE)/pim_built_in_names.h
$(PIMCC): | $(DEVICE_FILES)
all: $(DEVICE_FILES)

$(DEVICE_ALIASES):
	@mkdir -p $(@D) && echo '#include <int_types.h>' >$@
$(DEVICE_INCLUDE)/pim_built_in_names.h: sim/sdk/built_ins.awk
	@mkdir -p $(@D)
	$(call quiet,GEN)awk -f $< >$@

# ---- The UPMEM backend: make UPMEM_HOME=<UPMEM's SDK, or the folder above> ----

UPMEM_SOURCES := $(wildcard sim/backends/upmem*.c)
SYSTEM_LIBS := $(LDLIBS)

ifneq ($(UPMEM_HOME),)
ifeq ($(wildcard $(UPMEM_HOME)/include/dpu/dpu.h),)
$(error UPMEM_HOME is $(UPMEM_HOME), which has no include/dpu/dpu.h)
endif
UPMEM_CC := $(firstword $(wildcard $(UPMEM_HOME)/dpu-upmem-dpurte-clang) $(UPMEM_CC))
UPMEM_LIB := $(abspath $(firstword $(wildcard $(UPMEM_HOME)/lib64/libdpu.so) $(UPMEM_HOME)/lib/libdpu.so)/..)
# Their libdpu.so needs libraries beside it, and has no run path. The old kind of ours serves it too.
LDLIBS += -L$(UPMEM_LIB) -Wl,--disable-new-dtags,-rpath,$(UPMEM_LIB) -ldpu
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
