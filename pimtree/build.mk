$(LIBPIMTREE): $(call objects,$(wildcard pimtree/host/*.c))
all: $(LIBPIMTREE)
