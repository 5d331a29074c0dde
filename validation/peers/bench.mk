# Speed and memory. See docs/performance.md.

.PHONY: bench bench-quick

PLAIN_NETWORK := $(BUILD)/validation/plain-network
PLAIN_OBJECT := $(call objects,validation/peers/radios/plain-network.cc)

# ns-3's libraries would use this program's unoptimised copies of their inline functions.
$(PLAIN_OBJECT): private OPTIMISATION :=
$(PLAIN_NETWORK): $(PLAIN_OBJECT) | $(NS3_READY)
	$(LINK)

bench bench-quick test-python: $(PLAIN_NETWORK)

bench: $(SCENARIO)
	@python3 validation/peers/bench.py $(SCENARIO) $(BENCH_ARGS)

bench-quick: $(SCENARIO)
	@python3 validation/peers/bench.py $(SCENARIO) --quick $(BENCH_ARGS)
