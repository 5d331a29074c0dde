// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_WIFI_RANGE_H
#define MANET_SCENARIO_WIFI_RANGE_H

#include "ns3/propagation-loss-model.h"
#include "ns3/wifi-phy.h"

namespace ns3::multipath::scenario
{

/// The signal at which half of such frames arrive, before the gains of the two antennas.
double GetNeededDbm(const WifiPhy& phy, WifiMode mode, uint32_t frameBytes);

/// The distance on the ground up to which the loss stays within this margin.
double FindRangeM(const PropagationLossModel& loss, double marginDb);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_WIFI_RANGE_H
