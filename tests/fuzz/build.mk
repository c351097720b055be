# `make fuzz` runs each tests/fuzz/*.c under libFuzzer, one at a time, for FUZZ_SECONDS each.
# `make fuzz-keys` runs one. What a target has learnt stays in build/fuzz for the next run, and so
# does an input that breaks it.

FUZZ_SECONDS ?= 120
FUZZ_BUILD := build/fuzz
FUZZ_TARGETS := $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZ_MAKE = $(MAKE) --no-print-directory BUILD=$(FUZZ_BUILD) CC=clang CFLAGS='-O1 -g' \
	SANITIZE=fuzzer-no-link,address,undefined

.PHONY: fuzz $(addprefix fuzz-,$(FUZZ_TARGETS))
fuzz:
	@for target in $(FUZZ_TARGETS); do $(MAKE) --no-print-directory fuzz-$$target || exit; done

fuzz-executable fuzz-instruction: $(BUILD)/tests/dpu/write_sample
$(addprefix fuzz-,$(FUZZ_TARGETS)): fuzz-%: $(PIMCC)
	@$(FUZZ_MAKE) $(FUZZ_BUILD)/bin/fuzz-$*
	@mkdir -p $(FUZZ_BUILD)/corpus/$*
	@tests/fuzz/seed $* $(FUZZ_BUILD)/corpus/$* $(PIMCC)
	$(FUZZ_BUILD)/bin/fuzz-$* -max_total_time=$(FUZZ_SECONDS) -timeout=5 -verbosity=0 \
		-print_final_stats=1 -dict=tests/fuzz/words.dict -artifact_prefix=$(FUZZ_BUILD)/$*- \
		$(FUZZ_BUILD)/corpus/$*

# Only the readers are linked, so that fuzzing needs no OpenMP runtime for clang.
FUZZED_SOURCES := $(wildcard sim/text/*.c experiments/input/*.c) sim/support/error.c \
	experiments/system/filter.c experiments/system/warning.c experiments/workload/zipf.c \
	sim/dpu/decode.c sim/dpu/loader.c \
	sim/machine/profile.c $(wildcard sim/debug/*.c sim/compiler/guest_*.c sim/compiler/fold_*.c \
		$(patsubst %,sim/compiler/%.c,elf guest decode flow fold source_lines))

$(BUILD)/bin/fuzz-%: $(BUILD)/obj/tests/fuzz/%.o $(call objects,$(FUZZED_SOURCES))
	@mkdir -p $(@D)
	$(call quiet,LINK)$(CC) -fsanitize=fuzzer $(SANITIZER_FLAGS) $^ -lm -o $@
