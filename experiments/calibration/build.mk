$(eval $(call pim_program,calibration_kernels,experiments/calibration/module/kernels.c,-DNR_TASKLETS=24,simulated))
$(LIBEXPERIMENTS): $(BUILD)/programs/calibration_kernels.o
