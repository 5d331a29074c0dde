# The cost of a protocol in Python. See docs/python-protocol.md.

.PHONY: bench-python

# `bench` waits for it, so that the two do not disturb each other.
bench: bench-python
bench-python: $(SCENARIO)
	@python3 validation/peers/bench_python.py $(SCENARIO)
