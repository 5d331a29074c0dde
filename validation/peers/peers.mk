# Comparisons with ns-3's AODV and ns-2's AOMDV. See validation/README.md.

AODV_INTEROP := $(BUILD)/validation/aodv-interop
RADIO_NETWORK := $(BUILD)/validation/radio-network

.PHONY: validate-ns3-aodv validate-radios validate-ns2 validate-side-by-side

$(BUILD)/obj/validation/peers/%.o: private OPTIMISATION := -O0
$(AODV_INTEROP): $(call objects,$(wildcard validation/peers/*.cc)) $(MODULE)
	$(LINK)

validate-ns3-aodv: $(AODV_INTEROP) $(SCENARIO)
	@$(AODV_INTEROP); status=$$?; python3 validation/peers/ns3_aodv.py $(SCENARIO) && exit $$status

$(RADIO_NETWORK): $(call objects,validation/peers/radios/radio-network.cc) $(MODULE)
	$(LINK)

validate-radios: $(RADIO_NETWORK)
	@python3 validation/peers/random_radios.py $(RADIO_NETWORK) $(RADIOS_ARGS)

validate-ns2: $(SCENARIO)
	@python3 validation/peers/ns2_aomdv.py $(SCENARIO)

validate-side-by-side: $(SCENARIO)
	@ns=$$(validation/peers/build-ns2) && python3 validation/peers/side_by_side.py $(SCENARIO) "$$ns"

test-python: $(AODV_INTEROP) $(RADIO_NETWORK)
