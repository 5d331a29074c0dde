# `make validate`, and its checks of the core alone. See docs/validation.md.

# The slowest come last, so that most failures show early.
CHECKS ?= core fuzz reference ns3-aodv ns2 side-by-side scenario-tcp scenario-fuzz suites mutants radios
FUZZ_MANIFEST := --manifest-path validation/core/fuzz/Cargo.toml

.PHONY: validate validate-suites validate-core validate-fuzz validate-mutants install-ns2 lint-fuzz

validate:
	@python3 validation/core/table.py $(MAKE) $(CHECKS:%=validate-%)

validate-suites:
	+@validation/core/run-suites

validate-core:
	+@validation/core/run-tests

validate-fuzz:
	+@validation/core/run-fuzzers $(BUILD)/fuzz

validate-mutants:
	@validation/core/run-mutants $(BUILD)
	@python3 validation/core/judge_mutants.py $(BUILD)/mutants.out

validate-ns2 validate-side-by-side: install-ns2
install-ns2:
	@validation/core/install-ns2

lint-rust: lint-fuzz
lint-fuzz:
	$(CARGO) fmt --check $(FUZZ_MANIFEST)
	$(CARGO) clippy --locked --no-default-features $(FUZZ_MANIFEST) -- -D warnings
