# Formatters and linters. `make format FILES=...` and `make lint-tidy FILES=...` take a subset.

LINT := scripts/with-tools lint
SOURCE_FOLDERS := $(wildcard .ci cpp examples experiments python rust/python scripts test validation)
FILES ?= $(shell find $(SOURCE_FOLDERS) $(wildcard wscript) -type f -not -path '*/__pycache__/*' \
    -not -path '*/target/*')
CXX_FILES = $(filter %.cc %.h,$(FILES))
PYTHON_FILES = $(filter %.py %wscript,$(FILES))
SHELL_FILES = $(filter %.sh,$(FILES)) $(shell grep -lIE '^.!.*[/ ](ba)?sh$$' $(FILES))

.PHONY: format lint lint-rust lint-format lint-tidy lint-shell lint-python

format:
	$(if $(filter file,$(origin FILES)),$(CARGO) fmt --all)
	$(if $(CXX_FILES),@$(LINT) clang-format -i $(CXX_FILES))
	$(if $(PYTHON_FILES),@$(LINT) ruff format --quiet $(PYTHON_FILES))

lint: lint-rust lint-format lint-tidy lint-shell lint-python

lint-rust:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --workspace --all-targets -- -D warnings
	@scripts/check-licences '$(CARGO)'

lint-format:
	@$(LINT) clang-format --dry-run --Werror $(CXX_FILES)

TIDY_FILES = $(filter %.cc,$(FILES))
ifeq ($(origin FILES),file)
TIDY_FILES = $(UNITS) $(filter-out $(library_SOURCES) $(scenario_SOURCES),$(filter %.cc,$(FILES)))
endif
lint-tidy: $(TIDY_FILES:%=$(BUILD)/tidy/%.ok)

$(BUILD)/tidy/$(BUILD)/units/library.cc.ok: $(library_SOURCES)
$(BUILD)/tidy/$(BUILD)/units/scenario.cc.ok: $(scenario_SOURCES)
# clang finds deprecated calls inside libstdc++'s own stable_sort. g++ still reports ours.
$(BUILD)/tidy/%.ok: % .clang-tidy $(filter %.h,$(FILES)) | $(GENERATED_HEADERS)
	@echo "clang-tidy $<"
	@$(LINT) clang-tidy --quiet --config-file=.clang-tidy $< -- $(MODULE_CXXFLAGS) \
	    -Wno-deprecated-declarations
	@mkdir -p $(@D) && touch $@

lint-shell:
	@$(LINT) shellcheck --external-sources $(sort $(SHELL_FILES))

# mypy reads one folder at a time, as scripts in different folders may share a name.
TYPED_FILES = $(filter-out test/%,$(PYTHON_FILES))
lint-python:
	@$(LINT) ruff check --quiet $(PYTHON_FILES)
	@$(LINT) ruff format --quiet --diff $(PYTHON_FILES)
	@$(foreach folder,$(sort $(dir $(TYPED_FILES))),$(LINT) mypy \
	    $(foreach file,$(TYPED_FILES),$(if $(filter $(folder),$(dir $(file))),$(file))) &&) true
