// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_ATTACKERS_H
#define MANET_SCENARIO_ATTACKERS_H

#include "network.h"

namespace ns3::multipath::scenario
{

/// Turns the plan's nodes into greyholes and blackholes, once they have their IP interfaces.
void InstallAttackers(const Network& network, rs::Run& run);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_ATTACKERS_H
