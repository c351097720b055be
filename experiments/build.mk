PIMTREE_COMMAND := $(BUILD)/bin/pimtree

$(LIBEXPERIMENTS): $(call objects,$(wildcard experiments/*/*.c))

$(PIMTREE_COMMAND): $(call objects,experiments/main.c) $(LIBEXPERIMENTS) $(LIBBASELINES) \
		$(LIBPIMTREE) $(LIBPIMSIM)
	@mkdir -p $(@D)
	$(call quiet,LINK)$(LINK) $^ $(LDLIBS) -o $@

all: $(LIBEXPERIMENTS)
# The command links once the index library is there.
all: $(if $(wildcard pimtree/build.mk),$(if $(wildcard baselines/build.mk),$(if $(wildcard sim/build.mk),$(PIMTREE_COMMAND))))
