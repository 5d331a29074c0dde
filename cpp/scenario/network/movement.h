// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_MOVEMENT_H
#define MANET_SCENARIO_MOVEMENT_H

#include "../glue.h"

#include "ns3/node-container.h"

namespace ns3::multipath::scenario
{

/// Moves the nodes as the movement file says, or at random if there is none.
void InstallMovement(const NodeContainer& nodes, rs::Run& run);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_MOVEMENT_H
