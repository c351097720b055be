BASELINE_MODULE := $(wildcard baselines/module/*.c)
BASELINE_HOST := $(filter-out $(BASELINE_MODULE),$(wildcard baselines/*.c baselines/*/*.c))

$(eval $(call pim_program,baseline_program,$(BASELINE_MODULE) $(TASK_KIT),$(TASK_KIT_FLAGS)))

$(LIBBASELINES): $(call objects,$(BASELINE_HOST)) $(BUILD)/programs/baseline_program.o
all: $(LIBBASELINES)
