# make install     into PREFIX (/usr/local), under DESTDIR if that is set
# make uninstall   with the same settings
# make dist        writes the sources as a tarball in build/
#
# pimcc finds share/pimsim and libexec/pimsim from its own place, so only LIBDIR can be moved.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
OBJCOPY ?= objcopy

VERSION := $(shell sed -n 's/^.define PIM_VERSION "\(.*\)"/\1/p' sim/include/pim.h)
SOVERSION := 0
PUBLIC := $(BUILD)/public
PUBLIC_HEADERS := $(wildcard sim/include/*.h sim/batch/pim_*.h pimtree/include/*.h baselines/include/*.h)
KIT_FILES := $(wildcard sim/batch/module/*)
PAGES := README.md $(wildcard docs/*.md)
EXAMPLES := $(filter-out %_program.c,$(wildcard docs/examples/*.[ch] docs/examples/*/*.[ch] docs/examples/*/Makefile))

# ---- The libraries, with the names that PIM_API marks and no others ----

WHOLE_ARCHIVE = -Wl,--whole-archive $< -Wl,--no-whole-archive
LINK_SHARED = $(LINK) -shared -Wl,-soname,$(@F),-z,defs,--version-script=mk/exports.map \
	$(WHOLE_ARCHIVE)

$(PUBLIC)/libpimsim.so.$(SOVERSION): $(LIBPIMSIM)
	@mkdir -p $(@D)
	$(call quiet,LINK)$(LINK_SHARED) $(LDLIBS) -o $@

$(PUBLIC)/libpimtree.so.$(SOVERSION): $(LIBPIMTREE) $(PUBLIC)/libpimsim.so.$(SOVERSION)
	$(call quiet,LINK)$(LINK_SHARED) $(word 2,$^) -Wl,-rpath,'$$ORIGIN' $(LDLIBS) -o $@

$(PUBLIC)/libpimbaselines.so.$(SOVERSION): $(LIBBASELINES) $(PUBLIC)/libpimtree.so.$(SOVERSION) \
		$(PUBLIC)/libpimsim.so.$(SOVERSION)
	$(call quiet,LINK)$(LINK_SHARED) $(filter-out $<,$^) -Wl,-rpath,'$$ORIGIN' $(LDLIBS) -o $@

# Visibility means nothing in an archive, so its objects are merged and hidden names made local.
$(PUBLIC)/%.a: $(BUILD)/lib/%.a
	@mkdir -p $(@D) && rm -f $@
	@$(LD) -r -d --whole-archive $< -o $(@:.a=.o)
	@$(OBJCOPY) --localize-hidden --wildcard --localize-symbol='.gomp_*' $(@:.a=.o)
	$(call quiet,AR)$(AR) rcs $@ $(@:.a=.o)

$(PUBLIC)/%: docs/man/%.in docs/man/fill $(PIMTREE_COMMAND) $(PIMCC)
	@mkdir -p $(@D)
	$(call quiet,MAN)docs/man/fill $(BUILD)/bin $(VERSION) <$< >$@

# The pages as installed. Their links lead to the installed files, and one to a source file that is
# not installed becomes its name.
$(PUBLIC)/doc/%.md: %.md mk/relink
	@mkdir -p $(@D)
	@mk/relink <$< >$@

# ---- What goes where: SOURCE:DESTINATION ----

into = $(foreach file,$(2),$(file):$(1)$(notdir $(file)))
mirrored = $(foreach file,$(1),$(file):$(file:$(BUILD)/%=%))
MAN_PAGES := $(patsubst docs/man/%.in,$(PUBLIC)/%,$(wildcard docs/man/*.in))

PREFIX_FILES := $(call mirrored,$(PIMTREE_COMMAND) $(PIMCC) $(DEVICE_FILES) $(SDK_FILES)) \
	$(call into,include/,$(PUBLIC_HEADERS)) \
	$(call into,share/pimsim/kit/,$(KIT_FILES)) \
	$(call into,share/pimsim/profiles/,$(PROFILES)) \
	$(call into,share/man/man1/,$(filter %.1,$(MAN_PAGES))) \
	$(call into,share/man/man3/,$(filter %.3,$(MAN_PAGES))) \
	$(call into,share/doc/pimtree/,$(PAGES:%=$(PUBLIC)/doc/%) $(wildcard LICENSE docs/*.svg docs/*.png)) \
	$(call into,share/doc/pimtree/figures/,$(wildcard docs/figures/*.*)) \
	$(foreach file,$(EXAMPLES),$(file):$(file:docs/%=share/doc/pimtree/%))
LIBRARIES := pimsim pimtree pimbaselines
LIBDIR_FILES := $(call into,,$(foreach name,$(LIBRARIES), \
	$(PUBLIC)/lib$(name).a $(PUBLIC)/lib$(name).so.$(SOVERSION)))

# Paths reach the shell through the environment, so that any character in them stays text.
install uninstall: export PIM_PREFIX = $(PREFIX)
install uninstall: export PIM_LIBDIR = $(LIBDIR)
install uninstall: export PIM_DESTDIR = $(DESTDIR)
install uninstall: export PIM_PREFIX_FILES = $(PREFIX_FILES)
install uninstall: export PIM_LIBDIR_FILES = $(LIBDIR_FILES)
install uninstall: export PIM_VERSION = $(VERSION)
install uninstall: export PIM_SOVERSION = $(SOVERSION)
install uninstall: export PIM_PRIVATE_LIBS = -fopenmp $(LDLIBS)

.PHONY: install uninstall dist
install: $(foreach pair,$(PREFIX_FILES) $(LIBDIR_FILES),$(firstword $(subst :, ,$(pair))))
	@mk/install install

uninstall:
	@mk/install uninstall

# A clone gives what git tracks. An unpacked tarball gives all but its build.
DIST := pimtree-$(VERSION)
dist:
	@mkdir -p $(BUILD)
	@if [ -e .git ]; then git ls-files -z; \
	else find . -path ./build -prune -o ! -type d -printf '%P\0' | LC_ALL=C sort -z; \
	fi >$(BUILD)/dist-files
	@tar --null -T $(BUILD)/dist-files --transform 's,^,$(DIST)/,S' --owner=0 --group=0 \
		--numeric-owner -czf $(BUILD)/$(DIST).tar.gz
	@echo $(BUILD)/$(DIST).tar.gz
