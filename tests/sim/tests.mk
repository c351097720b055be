# sim_test_program TEST,SYMBOL,SOURCE,FLAGS. Only the contract runs on other backends too.
define sim_test_program
$(call pim_program,$(2),tests/sim/module/$(3),$(4),$(filter-out test_contract,$(1)))
$(BUILD)/tests/sim/$(1): $(BUILD)/programs/$(2).o
endef

ROOMY := --set iram_instructions=65535 -DSTACK_SIZE_DEFAULT=2048
$(eval $(call sim_test_program,test_translator,operations_plain,operations.c,-O0 $(ROOMY)))
$(eval $(call sim_test_program,test_translator,operations_fast,operations.c,-O2 $(ROOMY)))
$(eval $(call sim_test_program,test_translator,operations_small,operations.c,-Os $(ROOMY)))
$(eval $(call sim_test_program,test_timing,timing_program,timing.c,-DNR_TASKLETS=24))
$(eval $(call sim_test_program,test_timing,timing_of_12,timing.c,))
$(eval $(call sim_test_program,test_folding,folding_program,folding.c,-DNR_TASKLETS=1))
$(eval $(call sim_test_program,test_faults,faults_program,faults.c,-DNR_TASKLETS=4))
$(eval $(call sim_test_program,test_runtime,runtime_program,runtime.c,))
$(eval $(call sim_test_program,test_idle_skip,idle_program,idle_skip.c,))
$(eval $(call sim_test_program,test_contract,contract_program,contract.c,))
$(eval $(call sim_test_program,test_contract,contract_successor,contract.c,-DSUCCESSOR))
$(BUILD)/tests/sim/test_simulator: $(BUILD)/programs/contract_program.o \
	$(BUILD)/programs/runtime_program.o

SIM_TEST_SUPPORT := $(call objects,tests/sim/rig.c)
$(patsubst %.c,$(BUILD)/%,$(wildcard tests/sim/test_*.c)): $(SIM_TEST_SUPPORT)
