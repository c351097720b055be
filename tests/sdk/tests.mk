SUM_PROGRAM := $(BUILD)/tests/sdk/sum
SDK_TEST_FLAGS := -Isim/sdk/include -DSUM_PROGRAM='"$(SUM_PROGRAM)"'
LINT_FLAGS += $(SDK_TEST_FLAGS)
$(BUILD)/obj/tests/sdk/%.o: CPPFLAGS += $(SDK_TEST_FLAGS)

$(SUM_PROGRAM): tests/sdk/project/sum.pim.c $(PIMCC) $(DEVICE_FILES)
	@mkdir -p $(@D)
	$(call quiet,PIMCC)$(PIMCC) --sdk -O2 -DNR_TASKLETS=4 $< -o $@

$(addprefix $(BUILD)/tests/sdk/test_,traps queues ranks): $(SDK_OBJECTS) | $(SUM_PROGRAM)

$(eval $(call pim_program,sdk_built_ins,tests/sdk/module/built_ins.c,-DNR_TASKLETS=1,simulated))
$(eval $(call pim_program,sdk_allocators,tests/sdk/module/allocators.c,-DNR_TASKLETS=5,simulated))
$(BUILD)/tests/sdk/test_device: $(BUILD)/programs/sdk_built_ins.o $(BUILD)/programs/sdk_allocators.o
$(BUILD)/lint/tests/sdk/module/%: MODULE_LINT_FLAGS += -idirafter $(DEVICE_INCLUDE)

# With UPMEM_HOME the backend is compiled for that SDK, and cannot be linked with ours.
ifeq ($(UPMEM_HOME),)
THROUGH_UPMEM := $(call objects,tests/sdk/through_upmem.c $(UPMEM_SOURCES)) $(SDK_OBJECTS)
WRAPPED := -Wl,--wrap=PIM_Open,--wrap=PIM_LoadEmbedded

$(BUILD)/tests/sdk/test_backend: $(THROUGH_UPMEM) | $(SUM_PROGRAM)
$(BUILD)/tests/sdk/test_backend: private LDFLAGS += $(WRAPPED)

# Other folders' tests, linked a second time.
RELINKED := $(BUILD)/tests/sdk/upmem_contract $(BUILD)/tests/sdk/upmem_conformance
$(BUILD)/tests/sdk/upmem_contract: $(call objects,tests/sim/test_contract.c tests/sim/rig.c) \
	$(BUILD)/programs/contract_program.o $(BUILD)/programs/contract_successor.o
$(BUILD)/tests/sdk/upmem_conformance: $(call objects,tests/conformance/test_conformance.c)

$(RELINKED): $(THROUGH_UPMEM) $(LIBTESTS) $(LIBEXPERIMENTS) $(LIBBASELINES) $(LIBPIMTREE) $(LIBPIMSIM)
	@mkdir -p $(@D)
	$(call quiet,LINK)$(LINK) $(WRAPPED) $(filter %.o,$^) $(filter %.a,$^) -lcmocka $(LDLIBS) -o $@

TEST_PROGRAMS += $(if $(filter %/test_backend,$(TEST_PROGRAMS)),$(RELINKED))
else
TEST_PROGRAMS := $(filter-out %/test_backend,$(TEST_PROGRAMS))
endif
