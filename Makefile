# The stand-alone build, against a ready-built ns-3. See docs/building.md.
# Inside ns-3's contrib/, CMakeLists.txt or wscript does this job.

NS3 ?= wheel
BUILD ?= build$(addprefix /,$(filter-out wheel,$(NS3)))$(if $(SANITIZE),/sanitize)
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
CXXFLAGS ?= $(if $(SANITIZE),-O0 -g1,-O2)
CCACHE ?= $(shell command -v ccache)
export CARGO_TARGET_DIR
# cargo runs in another folder.
override MANET_PROTOCOLS := $(if $(MANET_PROTOCOLS),$(shell realpath -m -- '$(MANET_PROTOCOLS)'))
export MANET_PROTOCOLS

ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell nproc)
endif
MAKEFLAGS += --no-builtin-rules
.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.PHONY: all scenario fast lab library examples demo clean FORCE
.PHONY: check test test-rust test-cpp test-python test-programs test-sanitizers

include make/ns3.mk

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
objects = $(patsubst %.cc,$(BUILD)/obj/%.o,$(1))
# Ends a recipe that wrote $@.new: an unchanged file keeps its date, and so rebuilds nothing.
KEEP_IF_SAME = if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

LIBRARY_FOLDERS := cpp/compat cpp/energy cpp/radio cpp/routing
PUBLIC_HEADERS := $(sort $(filter-out %-private.h,$(shell find $(LIBRARY_FOLDERS) -name '*.h')))
# Most of a file's compile time goes on ns-3's headers, so each of these is compiled as one unit.
library_SOURCES := $(sort $(shell find $(LIBRARY_FOLDERS) -name '*.cc'))
scenario_SOURCES := $(sort $(shell find cpp/scenario -name '*.cc'))
UNITS := $(BUILD)/units/library.cc $(BUILD)/units/scenario.cc
unit = $(if $(filter 0,$(UNITY)),$($(1)_SOURCES),$(BUILD)/units/$(1).cc)
LIBRARY_OBJECTS := $(call objects,$(call unit,library))
SCENARIO_OBJECTS := $(call objects,$(call unit,scenario))
TEST_OBJECTS := $(call objects,$(sort cpp/test/runner/main.cc \
    $(filter-out %-test.cc,$(wildcard cpp/test/*.cc)) $(wildcard cpp/test/*$(TEST_FILES)*.cc)))
EXAMPLES := $(patsubst %.cc,$(BUILD)/%,$(wildcard examples/*.cc))

SCENARIO := $(BUILD)/bin/manet-scenario
LAB := $(BUILD)/bin/manet-lab
TEST_RUNNER := $(BUILD)/test/test-runner
SHARED_LIBRARY := $(BUILD)/lib/libns3-manet-multipath.so
PC_FILE := $(BUILD)/lib/pkgconfig/ns3-manet-multipath.pc
BRIDGE_LIBRARY := $(BUILD)/bridge/libmanet_bridge.a
BRIDGE_HEADERS := $(patsubst %,$(BUILD)/bridge/include/manet-bridge/src/%.rs.h,lib scenario)
MODULE_HEADER := $(BUILD)/include/ns3/manet-multipath-module.h
CONFIG_HEADER := $(BUILD)/include/ns3/multipath-config.h
GENERATED_HEADERS := $(NS3_READY) $(MODULE_HEADER) $(CONFIG_HEADER) $(BRIDGE_HEADERS)

SANITIZER_FLAGS := $(if $(SANITIZE),-fsanitize=address -fsanitize=undefined -fno-sanitize-recover=all)
# Without contraction, processors with and without fused multiply-add give the same results.
MODULE_CXXFLAGS := $(NS3_CXXFLAGS) -I$(BUILD)/include -I$(BUILD)/bridge/include \
    -Wall $(if $(WERROR),-Werror) -fPIC -fno-semantic-interposition -ffp-contract=off
COMPILE = $(CCACHE) $(CXX) $(MODULE_CXXFLAGS) $(SANITIZER_FLAGS) $(CPPFLAGS) $(CXXFLAGS)
# Links the objects and archives among the prerequisites. The rename spares a running program.
LINK = @echo "link $@" && mkdir -p $(@D) && $(CXX) $(SANITIZER_FLAGS) $(LDFLAGS) -o $@.new \
    $(filter %.o,$^) $(filter %.a,$^) -Wl,--gc-sections,--as-needed $(NS3_LIBS) -lpthread -ldl \
    $(LDLIBS) && mv $@.new $@
# Programs hold the module itself, so that a program's hash identifies the code behind a result.
MODULE := $(LIBRARY_OBJECTS) $(BRIDGE_LIBRARY)
# The tests of one file share their fixtures, so they stay in one process.
PYTEST = MANET_BIN="$$(realpath $(BUILD)/bin)" scripts/with-tools test pytest -n auto --dist loadfile
QUICK_TESTS := test/scenario/test_protocol_choices.py test/scenario/test_scenario_books.py \
    test/scenario/test_scenario_flags.py test/scenario/test_scenario_metrics.py \
    test/lab/test_lab_with_ns3.py

all: scenario lab library
scenario: $(SCENARIO)
lab: $(LAB)
library: $(SHARED_LIBRARY) $(PC_FILE)
examples: $(EXAMPLES)

fast:
	scripts/build-fast '$(NS3_SOURCE)' $(BUILD)/fast/manet-scenario

demo: $(LAB) $(SCENARIO)
	$(LAB) run experiments/demo.toml --out $(BUILD)/demo --rerun-changed

# The tests most likely to catch a slip. Each kind of case runs for two protocols.
check:
	$(CARGO) test --package manet-core --package manet-scenario
	MANET_TEST_SAMPLE=2 $(MAKE) test-cpp test-python test-reference PYTEST_ARGS='$(QUICK_TESTS)'

test: test-rust test-cpp test-python

test-rust:
	$(CARGO) test --workspace

test-cpp: $(TEST_RUNNER)
	MANET_TEST_FILTER="$$FILTER" $(TEST_RUNNER)

test-python: all examples
	$(PYTEST) $(PYTEST_ARGS)

# What the sanitizers find ends the program with a failure, leaks included.
test-sanitizers:
	$(MAKE) SANITIZE=1 test-cpp test-programs

test-programs: scenario examples
	$(PYTEST) test/programs

clean:
	rm -rf $(BUILD)

# cargo is always asked, and decides for itself what is out of date.
$(BRIDGE_LIBRARY): FORCE
	+@scripts/build-bridge '$(CARGO)' '$(CARGO_TARGET_DIR)' $(@D)

$(BRIDGE_HEADERS): $(BRIDGE_LIBRARY) ;

# After the bridge, which the C++ waits for: cargo runs one build at a time.
$(LAB): FORCE | $(if $(filter lab,$(MAKECMDGOALS)),,$(BRIDGE_LIBRARY))
	+@$(CARGO) build --release --package manet-lab
	@mkdir -p $(@D) && cp "$(CARGO_TARGET_DIR)/release/$(@F)" $@.new && $(KEEP_IF_SAME)

# As in ns-3, the public headers are flattened into ns3/.
$(MODULE_HEADER): FORCE
	@mkdir -p $(@D) && find $(@D) -xtype l -delete
	@for header in $(PUBLIC_HEADERS); do [ -e $(@D)/$${header##*/} ] || ln -sr $$header $(@D); done
	@for header in $(notdir $(PUBLIC_HEADERS)); do echo "#include \"ns3/$$header\""; done >$@.new
	@$(KEEP_IF_SAME)

$(CONFIG_HEADER): cpp/compat/multipath-config.h.in FORCE
	@mkdir -p $(@D) && sed -e 's/@MULTIPATH_NS3_VERSION@/$(NS3_MINOR)/' -e 's/@NS3_VER@/$(NS3_VERSION)/' \
	    -e 's/@MULTIPATH_HAVE_NETANIM@/$(HAVE_NETANIM)/' $< >$@.new && $(KEEP_IF_SAME)

# Users' programs get all of ns-3's modules, not only those that we use.
ALL_NS3_LIBS = $(patsubst $(NS3_LIBDIR)/lib%.so,-l%,$(shell \
    ls $(NS3_LIBDIR)/lib$(subst %,*,$(NS3_LIBRARY_PATTERN)).so | grep -v -e visualizer -e -test))
$(PC_FILE): make/ns3-manet-multipath.pc.in FORCE | $(NS3_READY)
	@mkdir -p $(@D) && sed -e 's|@VERSION@|$(VERSION)|' -e 's|@NS3_VERSION@|$(NS3_VERSION)|' \
	    -e 's|@NS3_INCLUDEDIR@|$(PC_NS3_INCLUDEDIR)|' -e 's|@NS3_LIBDIR@|$(PC_NS3_LIBDIR)|' \
	    -e 's|@CFLAGS@|$(CXX_STANDARD) $(NS3_DEFINES)|' \
	    -e 's|@LIBS@|$(NS3_LDFLAGS) $(ALL_NS3_LIBS)|' $< >$@.new && $(KEEP_IF_SAME)

$(UNITS): $(BUILD)/units/%.cc: FORCE
	@mkdir -p $(@D) && for source in $(shell realpath -m --relative-to=$(@D) $($*_SOURCES)); do \
	    echo "#include \"$$source\" // NOLINT(bugprone-suspicious-include)"; done >$@.new
	@$(KEEP_IF_SAME)

# A change of compiler or flags rebuilds every object.
$(BUILD)/obj/command: FORCE
	@mkdir -p $(@D) && echo '$(filter-out $(CCACHE),$(COMPILE))' >$@.new && $(KEEP_IF_SAME)

# Tests and examples spend their time in the libraries, and compile twice as fast unoptimised.
$(BUILD)/obj/cpp/test/%.o: private OPTIMISATION := -O0
$(BUILD)/obj/examples/%.o: private OPTIMISATION := -O0
$(BUILD)/obj/%.o: %.cc $(BUILD)/obj/command | $(GENERATED_HEADERS)
	@echo "compile $<" && mkdir -p $(@D)
	@$(COMPILE) $(OPTIMISATION) -MMD -MP -c $< -o $@

$(SHARED_LIBRARY): private LDFLAGS += -shared -Wl,--exclude-libs,ALL,-soname,$(notdir $(SHARED_LIBRARY))
$(SHARED_LIBRARY): $(MODULE) | $(NS3_READY)
	$(LINK)

$(SCENARIO): $(SCENARIO_OBJECTS) $(MODULE)
	$(LINK)

$(TEST_RUNNER): $(TEST_OBJECTS) $(MODULE) FORCE
	$(LINK)

$(EXAMPLES): $(BUILD)/examples/%: $(BUILD)/obj/examples/%.o $(MODULE)
	$(LINK)

include make/lint.mk make/package.mk $(wildcard validation/*/*.mk rust/lab/*.mk)
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
