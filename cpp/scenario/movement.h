// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_MOVEMENT_H
#define MANET_SCENARIO_MOVEMENT_H

#include "settings.h"

#include "ns3/node-container.h"

namespace ns3::multipath::scenario
{

/// Moves the nodes by their itineraries, or by random waypoint if there are none.
void InstallMovement(const NodeContainer& nodes, const MovementSettings& settings);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_MOVEMENT_H
