$(eval $(call pim_program,calibration_kernels,experiments/calibration/module/kernels.c,-DNR_TASKLETS=24,simulated))
$(LIBEXPERIMENTS): $(BUILD)/programs/calibration_kernels.o

$(eval $(call pim_program,calibration_probe,experiments/calibration/module/probe.c,-DNR_TASKLETS=16 -DSTACK_SIZE_DEFAULT=256))
$(LIBEXPERIMENTS): $(BUILD)/programs/calibration_probe.o
