# `make lint` checks the layout of all code, runs clang-tidy on it, and compiles the product with
# strict warnings as errors. `make lint ONLY=sim` checks what is under one path.

LINT_ROOTS := $(if $(filter command line,$(origin ONLY)),$(ONLY),sim pimtree baselines experiments tests docs)
LINT_FILES := $(sort $(shell find $(LINT_ROOTS) -name '*.[ch]' 2>/dev/null))
LINT_SOURCES := $(filter %.c,$(LINT_FILES))
STRICT := -Wall -Wextra -Wconversion -Werror

# Code for the modules lives in sim/device, or in a file or folder named module, or ends in .pim.c.
is_module_code = $(filter sim/device/% %module.c %.pim.c,$(1))$(findstring /module/,$(1))
MODULE_LINT_FLAGS ?= --target=riscv32 -march=rv32i -ffreestanding -DNR_TASKLETS=12 \
	-isystem sim/device/include $(TASK_KIT_FLAGS)
lint_flags = $(if $(call is_module_code,$(1)),$(MODULE_LINT_FLAGS),$(LANGUAGE) $(INCLUDES) $(LINT_FLAGS))
lint_compiler = $(if $(call is_module_code,$(1)),clang,$(CC))

.PHONY: lint lint-format
lint: lint-format $(patsubst %,$(BUILD)/lint/%.ok,$(LINT_SOURCES))

lint-format:
	@clang-format --dry-run --Werror $(LINT_FILES)

$(BUILD)/lint/%.ok: % .clang-tidy | all
	@mkdir -p $(@D)
	@$(call lint_compiler,$<) $(call lint_flags,$<) $(if $(filter tests/%,$<),-w,$(STRICT)) \
		-fsyntax-only -MMD -MP -MT $@ -MF $(@:.ok=.d) $<
	$(call quiet,TIDY)clang-tidy --quiet $< -- $(call lint_flags,$<) 2>$(@:.ok=.log)
	@touch $@

-include $(shell find $(BUILD)/lint -name '*.d' 2>/dev/null)
