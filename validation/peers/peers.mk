# Comparisons with ns-3's AODV and ns-2's AOMDV. See validation/README.md.

AODV_INTEROP := $(BUILD)/validation/aodv-interop

.PHONY: validate-ns3-aodv validate-ns2 validate-side-by-side

$(BUILD)/obj/validation/peers/%.o: private OPTIMISATION := -O0
$(AODV_INTEROP): $(call objects,$(wildcard validation/peers/*.cc)) $(MODULE)
	$(LINK)

validate-ns3-aodv: $(AODV_INTEROP) $(SCENARIO)
	@$(AODV_INTEROP); status=$$?; python3 validation/peers/ns3_aodv.py $(SCENARIO) && exit $$status

validate-ns2: $(SCENARIO)
	@python3 validation/peers/ns2_aomdv.py $(SCENARIO)

validate-side-by-side: $(SCENARIO)
	@ns=$$(validation/peers/build-ns2) && python3 validation/peers/side_by_side.py $(SCENARIO) "$$ns"

test-python: $(AODV_INTEROP)
