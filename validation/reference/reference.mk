# The C++ model in lock step with the core. See validation/README.md.

REFERENCE := $(BUILD)/validation/manet-reference
REFERENCE_OBJECTS := $(call objects,$(wildcard validation/reference/*.cc))
REFERENCE_EVENTS ?= 1000000

.PHONY: reference test-reference validate-reference
reference: $(REFERENCE)

$(REFERENCE_OBJECTS): private OPTIMISATION := -O1
$(REFERENCE): private NS3_LIBS :=
$(REFERENCE): $(REFERENCE_OBJECTS) $(BRIDGE_LIBRARY)
	$(LINK)

test: test-reference
test-reference: $(REFERENCE)
	validation/reference/quick-check $(REFERENCE)

validate-reference: $(REFERENCE) $(SCENARIO)
	@validation/reference/full-check $(REFERENCE) $(SCENARIO) $(REFERENCE_EVENTS)
