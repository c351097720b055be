$(LIBBASELINES): $(call objects,$(wildcard baselines/*.c))
all: $(LIBBASELINES)
