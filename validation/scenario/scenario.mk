# Fuzzes what manet-scenario reads, and compares its TCP with ns-2's, as part of `make validate`.

SCENARIO_FUZZ := --manifest-path validation/scenario/fuzz/Cargo.toml

.PHONY: validate-scenario-fuzz validate-scenario-tcp lint-scenario-fuzz

validate-scenario-fuzz:
	+@validation/scenario/run-fuzzers $(BUILD)/fuzz

validate-scenario-tcp: $(SCENARIO) install-ns2
	@python3 validation/scenario/tcp_chain.py $(SCENARIO)

lint-rust: lint-scenario-fuzz
lint-scenario-fuzz:
	$(CARGO) fmt --check $(SCENARIO_FUZZ)
	$(CARGO) clippy --locked --no-default-features $(SCENARIO_FUZZ) -- -D warnings
