$(eval $(call pim_program,engine_program,tests/bench/engine_module.c,,simulated))

$(BUILD)/bench/engine: $(call objects,tests/bench/engine.c tests/bench/bench.c) \
		$(BUILD)/programs/engine_program.o $(LIBEXPERIMENTS) $(LIBBASELINES) $(LIBPIMTREE) $(LIBPIMSIM)
	@mkdir -p $(@D)
	$(call quiet,LINK)$(LINK) $^ $(LDLIBS) -o $@

.PHONY: bench-engine
bench-engine: $(BUILD)/bench/engine
	@$<
