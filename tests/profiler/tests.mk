$(eval $(call pim_program,profiled_program,tests/profiler/module/kernel.c,-DNR_TASKLETS=16,simulated))
$(eval $(call pim_program,profiled_by_four,tests/profiler/module/kernel.c,-DNR_TASKLETS=4,simulated))
$(patsubst %.c,$(BUILD)/%,$(wildcard tests/profiler/test_*.c)): $(call objects,tests/sim/rig.c) \
	$(BUILD)/programs/profiled_program.o $(BUILD)/programs/profiled_by_four.o
