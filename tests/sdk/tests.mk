$(BUILD)/tests/sdk/sum: tests/sdk/project/sum.pim.c $(PIMCC) $(DEVICE_FILES)
	@mkdir -p $(@D)
	$(call quiet,PIMCC)$(PIMCC) --sdk -O2 -DNR_TASKLETS=4 $< -o $@

$(BUILD)/obj/tests/sdk/%.o: CPPFLAGS += -Isim/sdk/include
$(BUILD)/tests/sdk/test_traps: $(SDK_OBJECTS) | $(BUILD)/tests/sdk/sum
