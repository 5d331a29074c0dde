// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_RUN_H
#define MANET_SCENARIO_RUN_H

#include "json.h"
#include "network.h"

namespace ns3::multipath::scenario
{

/// Runs the simulation on a network that has just been built. Throws UnbalancedError.
Json Run(const Settings& settings, Network& network);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_RUN_H
