BASELINE_MODULE := $(wildcard baselines/module/*.c)
CLASSIC_MODULE := $(wildcard baselines/classic/module/*.c) \
	$(addprefix baselines/module/,cells.c hash_table.c store_tasks.c)
BASELINE_HOST := $(filter-out $(BASELINE_MODULE),$(wildcard baselines/*.c baselines/*/*.c))

$(eval $(call pim_program,baseline_program,$(BASELINE_MODULE) $(TASK_KIT),$(TASK_KIT_FLAGS)))
$(eval $(call pim_program,classic_program,$(CLASSIC_MODULE) $(TASK_KIT),$(TASK_KIT_FLAGS)))

BASELINE_OBJECTS := $(call objects,$(BASELINE_HOST)) \
	$(addprefix $(BUILD)/programs/,baseline_program.o classic_program.o)
$(LIBBASELINES): $(BASELINE_OBJECTS)
all: $(LIBBASELINES)
