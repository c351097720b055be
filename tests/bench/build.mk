# `make bench` runs these one after another, since they time themselves. bench-scale takes about
# 50 bytes of memory for each of BENCH_KEYS; the paper's scale is BENCH_KEYS=500M.

BENCH_KEYS ?= 200M
include tests/bench/engine.mk tests/bench/interpreter.mk

$(BUILD)/bench/index_%: $(call objects,tests/bench/index_%.c tests/bench/bench.c) \
		$(LIBEXPERIMENTS) $(LIBBASELINES) $(LIBPIMTREE) $(LIBPIMSIM)
	@mkdir -p $(@D)
	$(call quiet,LINK)$(LINK) $^ $(LDLIBS) -o $@
$(BUILD)/bench/index_speed: LDLIBS += -lJudy

.PHONY: bench bench-host bench-load bench-speed bench-skew bench-lazy bench-scale
bench:
	@mk/packages build bench
	@$(MAKE) --no-print-directory -j$(JOBS) all
	@$(MAKE) --no-print-directory -j1 bench-engine bench-interpreter bench-host bench-load bench-speed bench-skew bench-lazy bench-scale

bench-host: $(BUILD)/bench/index_host_weights $(BUILD)/bench/index_host_model
	@$< && $(word 2,$^)
bench-load: $(BUILD)/bench/index_load
	@$<
bench-speed: $(BUILD)/bench/index_speed
	@$<
bench-skew: $(BUILD)/bench/index_skew
	@$<
bench-lazy: $(BUILD)/bench/index_lazy
	@$<
bench-scale: $(BUILD)/bench/index_scale
	@$< $(BENCH_KEYS)
