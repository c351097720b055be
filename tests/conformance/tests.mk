$(LIBTESTS): $(call objects,$(filter-out %/test_conformance.c,$(wildcard tests/conformance/*.c)))

# Tests take trial_end from here, not from the command.
$(BUILD)/tests/%: private LDFLAGS += -Wl,-u,trial_end
