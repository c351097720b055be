$(eval $(call pim_program,pimtree_program,$(wildcard pimtree/module/*.c) $(TASK_KIT),$(TASK_KIT_FLAGS) -fno-unroll-loops))

$(LIBPIMTREE): $(call objects,$(wildcard pimtree/index/*.c pimtree/host/*.c pimtree/host/*/*.c)) $(BUILD)/programs/pimtree_program.o
all: $(LIBPIMTREE)
