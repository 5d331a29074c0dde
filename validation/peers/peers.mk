# The wheel's netanim loads config-store, whose GTK functions are undefined and never called.
$(SCENARIO): private LDFLAGS += -Wl,--allow-shlib-undefined
