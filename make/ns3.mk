# Where ns-3 comes from: its version, and the flags that compile and link against it.

WHEELS := $(shell sed 's/^ns3==\(3\.[0-9]*\).*/\1/' scripts/ns3-wheels.txt)

ifneq ($(filter wheel $(WHEELS),$(NS3)),)
NS3_VERSION := $(patsubst wheel,3.44,$(NS3))
# A link into the cache, which `make install` replaces by a copy.
WHEEL_FOLDER := lib/manet-multipath
WHEEL := $(BUILD)/$(WHEEL_FOLDER)
NS3_READY := $(WHEEL)/include/ns3/core-module.h
NS3_DEFINES := -DNS3_LOG_ENABLE -DNS3_ASSERT_ENABLE
NS3_INCLUDEDIR := $(WHEEL)/include
NS3_LIBDIR := $(WHEEL)/lib64
NS3_LIBRARY_PATTERN := ns$(if $(filter 3.44,$(NS3_VERSION)),3.44,3-dev)-%
NS3_RPATH = '$$ORIGIN/../$(WHEEL_FOLDER)/lib64':"$$(realpath $(NS3_LIBDIR))"
PC_NS3_INCLUDEDIR := $${prefix}/$(WHEEL_FOLDER)/include
PC_NS3_LIBDIR := $${prefix}/$(WHEEL_FOLDER)/lib64
HAVE_NETANIM := 1
# netanim brings in config-store, whose GTK functions the wheel lacks and nothing calls.
NS3_LDFLAGS := -Wl,--allow-shlib-undefined

$(NS3_READY):
	@scripts/link-wheel $(NS3_VERSION) $(WHEEL)

else ifeq ($(NS3),system)
NS3_VERSION := $(shell pkg-config --modversion ns3-core 2>/dev/null)
ifeq ($(NS3_VERSION),)
$(error pkg-config finds no ns3-core. Install ns-3 (Debian: libns3-dev libgsl-dev pkgconf) or set PKG_CONFIG_PATH)
endif
NS3_DEFINES := -DNS3_LOG_ENABLE
NS3_INCLUDEDIR := $(subst ",,$(shell pkg-config --variable=includedir ns3-core))
NS3_LIBDIR := $(subst ",,$(shell pkg-config --variable=libdir ns3-core))
# ns3-core, ns3.44-core, ns3.44-core-default...
NS3_LIBRARY_PATTERN := $(subst core,%,$(patsubst -l%,%,$(firstword \
    $(filter -lns3%,$(shell pkg-config --libs-only-l ns3-core)))))
NS3_RPATH := $(NS3_LIBDIR)
PC_NS3_INCLUDEDIR := $(NS3_INCLUDEDIR)
PC_NS3_LIBDIR := $(NS3_LIBDIR)
HAVE_NETANIM := $(shell pkg-config --exists ns3-netanim && echo 1 || echo 0)

else
$(error NS3 must be wheel, system or one of $(WHEELS), not '$(NS3)')
endif

# Under sudo, a cargo from rustup is out of reach. `make install` then copies what is built.
ifeq ($(MAKECMDGOALS),install)
ONLY_COPIES := $(shell '$(CARGO)' --version >/dev/null 2>&1 || echo yes)
endif
ifeq ($(ONLY_COPIES),)
NS3_MINOR := $(shell scripts/check-prerequisites '$(CARGO)' '$(NS3_VERSION)')
ifeq ($(NS3_MINOR),)
$(error cannot build)
endif
CXX_STANDARD := -std=c++$(shell v=$(NS3_MINOR); echo $$((v < 41 ? 17 : v < 46 ? 20 : 23)))
endif

NS3_MODULES := aodv olsr dsdv dsr flow-monitor applications internet traffic-control \
    wifi energy spectrum propagation antenna mobility network stats core \
    $(if $(filter 1,$(HAVE_NETANIM)),netanim)
# -isystem /usr/include would break the standard library's #include_next.
NS3_CXXFLAGS := $(CXX_STANDARD) $(NS3_DEFINES) \
    $(addprefix -isystem ,$(filter-out /usr/include,$(NS3_INCLUDEDIR)))
NS3_LIBS = -L$(NS3_LIBDIR) $(NS3_LDFLAGS) -Wl,--disable-new-dtags,-rpath,$(NS3_RPATH) \
    $(NS3_MODULES:%=-l$(NS3_LIBRARY_PATTERN))
