// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_WIFI_RADIOS_H
#define MANET_SCENARIO_WIFI_RADIOS_H

#include "../glue.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

namespace ns3::multipath::scenario
{

/// Installs ns-3's own ad hoc radios of --standard, and tells the run their power and their range
/// for IP packets of this size. Throws InputError.
NetDeviceContainer InstallWifiRadios(const NodeContainer& nodes,
                                     rs::Run& run,
                                     uint32_t packetBytes);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_WIFI_RADIOS_H
