$(LIBPIMSIM): $(call objects,$(wildcard sim/text/*.c))
