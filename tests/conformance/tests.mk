$(LIBTESTS): $(call objects,$(filter-out %/test_conformance.c,$(wildcard tests/conformance/*.c)))
