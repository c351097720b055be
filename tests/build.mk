# Each tests/**/test_*.c is a cmocka program, and each tests/**/test_*.sh a script. A folder's
# tests.mk adds what its tests need. `make test ONLY=tests/sim` runs those whose path starts so.

ONLY ?= tests
CHOSEN_TESTS := $(filter $(addsuffix %,$(ONLY:./%=%)),$(sort $(shell find tests -name 'test_*')))
TEST_SOURCES := $(filter %.c,$(CHOSEN_TESTS))
TEST_SCRIPTS := $(filter %.sh,$(CHOSEN_TESTS))
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(TEST_SOURCES))
LIBTESTS := $(BUILD)/lib/libtests.a

$(LIBTESTS): $(call objects,$(wildcard tests/support/*.c))

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(LIBTESTS) $(LIBEXPERIMENTS) $(LIBBASELINES) \
		$(LIBPIMTREE) $(LIBPIMSIM)
	@mkdir -p $(@D)
	$(call quiet,LINK)$(LINK) $(filter %.o,$^) $(filter %.a,$^) -lcmocka $(LDLIBS) -o $@

-include $(shell find tests -name tests.mk)

.PHONY: test run-tests
test:
	@mk/packages build test
	@$(MAKE) --no-print-directory -j$(JOBS) run-tests

run-tests: all $(TEST_PROGRAMS)
	@BUILD='$(abspath $(BUILD))' SANITIZE='$(SANITIZE)' tests/run $(JOBS) $(TEST_PROGRAMS) $(TEST_SCRIPTS)
