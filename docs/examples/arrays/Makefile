# Builds arrays.so against an installed PIM-tree, which pkg-config must be able to find.
KIT = $(shell pkg-config --variable=kitdir pimsim)
CFLAGS ?= -O2 -g -Wall -Wextra

arrays.so: arrays.c arrays_program.c wire.h
	$(CC) $(CFLAGS) -shared -fPIC arrays.c arrays_program.c $$(pkg-config --cflags --libs pimtree) -o $@

arrays_program.c: arrays.pim.c wire.h
	pimcc -I"$(KIT)" arrays.pim.c "$(KIT)/pim_tasks.c" --embed arrays_program -o $@

clean:
	rm -f arrays.so arrays_program.c
