// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_RADIOS_H
#define MANET_SCENARIO_RADIOS_H

#include "../glue.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

namespace ns3::multipath::scenario
{

/// Puts the nodes on one channel. Throws InputError if the radios cannot carry the flows' packets.
NetDeviceContainer InstallRadios(const NodeContainer& nodes, rs::Run& run, const rs::Plan& plan);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_RADIOS_H
