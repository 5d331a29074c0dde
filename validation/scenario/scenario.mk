# Fuzzes what manet-scenario reads, as part of `make validate`.

CHECKS += scenario-fuzz
SCENARIO_FUZZ := --manifest-path validation/scenario/fuzz/Cargo.toml

.PHONY: validate-scenario-fuzz lint-scenario-fuzz

validate-scenario-fuzz:
	+@validation/scenario/run-fuzzers $(BUILD)/fuzz

lint-rust: lint-scenario-fuzz
lint-scenario-fuzz:
	$(CARGO) fmt --check $(SCENARIO_FUZZ)
	$(CARGO) clippy --locked --no-default-features $(SCENARIO_FUZZ) -- -D warnings
