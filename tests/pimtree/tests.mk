$(BUILD)/examples/index: $(call objects,docs/examples/index.c) $(LIBPIMTREE) $(LIBPIMSIM)
	@mkdir -p $(@D)
	$(call quiet,LINK)$(LINK) $^ $(LDLIBS) -o $@

run-tests: $(BUILD)/examples/index
