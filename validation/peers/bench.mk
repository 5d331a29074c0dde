# Speed and memory. See docs/performance.md.

.PHONY: bench bench-quick

bench: $(SCENARIO)
	@python3 validation/peers/bench.py $(SCENARIO) $(BENCH_ARGS)

bench-quick: $(SCENARIO)
	@python3 validation/peers/bench.py $(SCENARIO) --quick $(BENCH_ARGS)
