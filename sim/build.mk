PIMCC := $(BUILD)/bin/pimcc
PROFILES := $(wildcard sim/profiles/*.profile)

# pimcc finds these beside its own folder, here as in an installed tree.
DEVICE_FILES := $(patsubst sim/%,$(BUILD)/share/pimsim/%,$(wildcard sim/device/*/*))

SIMULATOR_FOLDERS := machine core debug dpu stepper check profiler
$(LIBPIMSIM): $(call objects,$(wildcard $(SIMULATOR_FOLDERS:%=sim/%/*.c)) sim/backends/simulated.c)
all: $(LIBPIMSIM) $(PIMCC) $(DEVICE_FILES)

# Only what pimcc uses, so that a change to the simulator recompiles no PIM program.
$(PIMCC): $(call objects,$(wildcard sim/compiler/*.c sim/compiler/*/*.c sim/debug/*.c) \
		sim/machine/program_file.c sim/machine/profile.c \
		sim/support/error.c $(addprefix sim/text/,file.c lines.c unicode.c)) | $(DEVICE_FILES)
	@mkdir -p $(@D)
	$(call quiet,LINK)$(LINK) $^ -lm -o $@

$(BUILD)/share/pimsim/device/%: sim/device/%
	@mkdir -p $(@D) && cp $< $@

# The built-in profiles, as the rows of a C table.
$(BUILD)/generated/profiles.inc: $(PROFILES) sim/profiles
	@mkdir -p $(@D)
	$(call quiet,GEN)for file in $(PROFILES); do \
		echo "{\"$$(basename $$file .profile)\","; \
		sed 's/ *#.*//; s/.*/"&\\n"/' $$file; \
		echo '},'; \
	done >$@
$(call objects,sim/machine/profile.c): $(BUILD)/generated/profiles.inc

# A change of PIMCC_CLANG recompiles every PIM program.
CLANG_STAMP := $(BUILD)/pimcc-clang
ifneq ($(shell cat $(CLANG_STAMP) 2>/dev/null),$(PIMCC_CLANG))
.PHONY: $(CLANG_STAMP)
endif
$(CLANG_STAMP):
	@mkdir -p $(@D) && echo '$(PIMCC_CLANG)' >$@

# $(eval $(call pim_program,SYMBOL,SOURCES,FLAGS)) makes $(BUILD)/programs/SYMBOL.o, which defines
# `const pim_program SYMBOL`. With UPMEM_HOME it holds the output of UPMEM's compiler too, unless
# a fourth argument says that it is only for the simulator.
# `make size-SYMBOL` shows what the program takes of a module.
UPMEM_CC ?= $(UPMEM_HOME)/bin/dpu-upmem-dpurte-clang
for_upmem = $(if $(1),,$(UPMEM_HOME))
define pim_program
$(BUILD)/programs/$(1).c: $(2) $(PIMCC) $(DEVICE_FILES) $(CLANG_STAMP)
	@mkdir -p $$(@D) $(BUILD)/obj/programs
	$(if $(call for_upmem,$(4)),$$(call quiet,DPU)$$(UPMEM_CC) -O2 \
		$(if $(findstring NR_TASKLETS,$(3)),,-DNR_TASKLETS=12) $(3) $(2) -o $$(@:.c=.dpu))
	$$(call quiet,PIMCC)$(PIMCC) $$(WARNINGS) $(3) $(2) --embed $(1) -o $$@ \
		--deps $(BUILD)/obj/programs/$(1).d $(if $(call for_upmem,$(4)),--upmem-image $$(@:.c=.dpu))

.PHONY: size-$(1)
size-$(1): $(PIMCC) $(DEVICE_FILES)
	@$(PIMCC) --size $(3) $(2)
endef

$(BUILD)/programs/%.o: $(BUILD)/programs/%.c
	$(call quiet,CC)$(COMPILE) -c $< -o $@

ifneq ($(UPMEM_HOME),)
$(call objects,sim/machine/machine.c): CPPFLAGS += -DPIM_WITH_UPMEM
endif
