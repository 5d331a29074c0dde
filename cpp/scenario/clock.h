// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_CLOCK_H
#define MANET_SCENARIO_CLOCK_H

#include "ns3/simulator.h"

namespace ns3::multipath::scenario
{

/// The time in seconds. Time::GetSeconds would give 9.999999999999998 for some whole numbers.
inline double
GetNowS()
{
    return static_cast<double>(Simulator::Now().GetNanoSeconds()) / 1e9;
}

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_CLOCK_H
