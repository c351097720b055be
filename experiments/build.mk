PIMTREE_COMMAND := $(BUILD)/bin/pimtree

$(LIBEXPERIMENTS): $(call objects,$(wildcard experiments/*/*.c))
include experiments/calibration/build.mk

# The command exports all of these libraries' calls, so that an index in a shared object uses its
# copy of them.
INDEX_LIBRARIES := $(LIBBASELINES) $(LIBPIMTREE) $(LIBPIMSIM)

$(PIMTREE_COMMAND): $(call objects,experiments/main.c) $(LIBEXPERIMENTS) $(INDEX_LIBRARIES)
	@mkdir -p $(@D)
	$(call quiet,LINK)$(LINK) -rdynamic $(filter-out $(INDEX_LIBRARIES),$^) \
		-Wl,--whole-archive $(INDEX_LIBRARIES) -Wl,--no-whole-archive $(LDLIBS) -o $@

all: $(PIMTREE_COMMAND)

# A kept point's key covers every source that could change its result.
MODEL_SOURCES := $(sort $(shell find sim pimtree baselines experiments/input experiments/workload \
	experiments/measure -type f -not -path 'sim/sdk/*'))

$(BUILD)/generated/model_checksum.h: $(MODEL_SOURCES)
	@mkdir -p $(@D)
	$(call quiet,SUM)echo "#define MODEL_CHECKSUM \"$$(cat $^ | cksum)\"" >$@

$(call objects,experiments/figures/sweep.c): $(BUILD)/generated/model_checksum.h

.PHONY: demo docs-figures
demo:
	@mk/packages build plot
	@$(MAKE) --no-print-directory -j$(JOBS) $(PIMTREE_COMMAND)
	$(PIMTREE_COMMAND) figures --preset demo --out $(BUILD)/demo

FIGURES_PRESET ?= paper

docs-figures: $(PIMTREE_COMMAND)
	$(PIMTREE_COMMAND) figures --preset $(FIGURES_PRESET) --out $(BUILD)/$(FIGURES_PRESET)
	@mkdir -p docs/figures
	cp $(addprefix $(BUILD)/$(FIGURES_PRESET)/,*.svg *.csv index.html) docs/figures/
