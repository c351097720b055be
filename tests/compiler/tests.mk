define compiler_test_program
$(call pim_program,$(2),tests/compiler/module/$(3),-DNR_TASKLETS=1 $(4),simulator)
$(BUILD)/tests/compiler/$(1): $(BUILD)/programs/$(2).o $(call objects,tests/sim/rig.c)
endef

MEANING_FLAGS := --set iram_instructions=65535 -DSTACK_SIZE_DEFAULT=4096
$(eval $(call compiler_test_program,test_meaning,meaning_plain,meaning.c,-O0 $(MEANING_FLAGS)))
$(eval $(call compiler_test_program,test_meaning,meaning_fast,meaning.c,-O2 $(MEANING_FLAGS)))
$(eval $(call compiler_test_program,test_meaning,meaning_small,meaning.c,-Oz --check $(MEANING_FLAGS)))
$(eval $(call compiler_test_program,test_costs,costs_program,costs.c,))
$(BUILD)/tests/compiler/test_tokens: $(call objects,sim/compiler/tokens.c)

# These use what only pimcc has: its macros, and the builtin memcpy on MRAM.
$(BUILD)/lint/tests/compiler/module/%.ok $(BUILD)/lint/tests/sim/module/runtime.c.ok: \
	MODULE_LINT_FLAGS += -fhosted -nostdlibinc -D__dpu_v1A__ -include sim/device/include/pim_target.h
