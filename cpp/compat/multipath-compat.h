// SPDX-License-Identifier: GPL-2.0-only
// The version differences that the public headers need. Not itself part of the public interface.

#ifndef MULTIPATH_COMPAT_H
#define MULTIPATH_COMPAT_H

#include "ns3/device-energy-model.h"
#include "ns3/energy-source-container.h"
#include "ns3/energy-source.h"
#include "ns3/multipath-config.h"

// Users' programs may rely on getting these with the module's header.
#include "ns3/mobility-model.h"
#include "ns3/object-factory.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-phy-listener.h"
#include "ns3/wifi-ppdu.h"

namespace ns3::multipath
{

#if MULTIPATH_NS3_VERSION >= 42
using energy::DeviceEnergyModel;
using energy::EnergySource;
using energy::EnergySourceContainer;
#else
using ns3::DeviceEnergyModel;
using ns3::EnergySource;
using ns3::EnergySourceContainer;
#endif

/// How Ipv4RoutingProtocol::RouteInput takes a callback.
#if MULTIPATH_NS3_VERSION >= 39
template <class C>
using RouteCallback = const C&;
#else
template <class C>
using RouteCallback = C;
#endif

} // namespace ns3::multipath

#endif // MULTIPATH_COMPAT_H
