# Installation, and the release tarball.

PREFIX ?= /usr/local
INSTALL_ROOT = $(DESTDIR)$(PREFIX)
DIST := build/manet-multipath-$(VERSION).tar.gz

.PHONY: install dist

install: $(if $(ONLY_COPIES),,all)
ifneq ($(ONLY_COPIES),)
	@for file in $(SCENARIO) $(LAB) $(SHARED_LIBRARY) $(PC_FILE); do [ -e $$file ] || { \
	    echo "manet-multipath: $$file is not built, and cargo was not found." \
	        "Run make as your own user first." >&2; exit 1; }; done
	@echo "cargo was not found, so this installs what the last make built."
endif
	install -D -t "$(INSTALL_ROOT)/bin" $(SCENARIO) $(LAB)
	install -D -t "$(INSTALL_ROOT)/lib" $(SHARED_LIBRARY)
	install -D -m 644 -t "$(INSTALL_ROOT)/lib/pkgconfig" $(PC_FILE)
	install -D -m 644 -t "$(INSTALL_ROOT)/include/ns3" $(BUILD)/include/ns3/*.h
	install -D -m 644 LICENSE "$(INSTALL_ROOT)/share/doc/manet-multipath/LICENSE"
	install -m 644 rust/lab/font/LICENSE "$(INSTALL_ROOT)/share/doc/manet-multipath/LICENSE.font"
ifdef WHEEL
	@echo "Copying ns-$(NS3_VERSION) to $(INSTALL_ROOT)/$(WHEEL_FOLDER)"
	@install -D -t "$(INSTALL_ROOT)/$(WHEEL_FOLDER)/lib64" $(NS3_LIBDIR)/*.so*
	@cp -R $(NS3_INCLUDEDIR) "$(INSTALL_ROOT)/$(WHEEL_FOLDER)/"
endif

dist:
	@CARGO='$(CARGO)' scripts/make-dist $(DIST)
