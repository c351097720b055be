$(eval $(call pim_program,interpreter_program,tests/bench/interpreter_module.c,,simulated))

$(BUILD)/bench/interpreter: $(call objects,tests/bench/interpreter.c tests/bench/bench.c \
		tests/dpu/assembler.c) $(BUILD)/programs/interpreter_program.o \
		$(LIBEXPERIMENTS) $(LIBBASELINES) $(LIBPIMTREE) $(LIBPIMSIM)
	@mkdir -p $(@D)
	$(call quiet,LINK)$(LINK) $^ $(LDLIBS) -o $@
$(call objects,tests/bench/interpreter.c): WARNINGS += -Wno-missing-field-initializers

.PHONY: bench-interpreter
bench-interpreter: $(BUILD)/bench/interpreter
	@OMP_WAIT_POLICY=passive $<
