$(patsubst %.c,$(BUILD)/%,$(wildcard tests/dpu/*_sample.c tests/dpu/test_*.c)): \
	$(call objects,tests/dpu/assembler.c tests/sim/rig.c)

# An instruction's operands are written in order, as far as it has any.
$(BUILD)/obj/tests/dpu/%.o: WARNINGS += -Wno-missing-field-initializers
run-tests: $(BUILD)/tests/dpu/write_sample
