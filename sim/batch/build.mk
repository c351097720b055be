$(LIBPIMSIM): $(call objects,$(wildcard sim/batch/*.c sim/support/*.c))
all: $(LIBPIMSIM)

# What a PIM program adds to its sources and flags to serve tasks.
TASK_KIT := sim/batch/module/pim_tasks.c
TASK_KIT_FLAGS := -I. -Isim/batch/module
