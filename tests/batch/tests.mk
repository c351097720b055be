$(eval $(call pim_program,echo_program,tests/batch/module/echo.c $(TASK_KIT),$(TASK_KIT_FLAGS)))
$(BUILD)/tests/batch/test_round: $(BUILD)/programs/echo_program.o
