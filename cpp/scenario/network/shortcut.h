// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_SHORTCUT_H
#define MANET_SCENARIO_SHORTCUT_H

#include "ns3/net-device-container.h"

namespace ns3::multipath::scenario
{

/// Lets fast radios hand control broadcasts straight to the module's protocols, past the MAC, IP
/// and UDP. The library cannot do so, as a user's program may be listening to those layers.
void InstallShortcuts(const NetDeviceContainer& devices);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_SHORTCUT_H
