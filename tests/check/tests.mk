# bugs_program SYMBOL,FLAGS
define bugs_program
$(call pim_program,$(1),tests/check/module/bugs.c,-DNR_TASKLETS=4 $(2),simulated)
$(BUILD)/tests/check/test_bugs: $(BUILD)/programs/$(1).o
endef

$(eval $(call bugs_program,bugs_program,))
$(eval $(call bugs_program,bugs_checked,--check))
$(eval $(call bugs_program,bugs_unoptimised,-fsanitize=thread -O0))
$(BUILD)/tests/check/test_bugs: $(call objects,tests/sim/rig.c)
