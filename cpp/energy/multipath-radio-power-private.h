// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_RADIO_POWER_PRIVATE_H
#define MULTIPATH_RADIO_POWER_PRIVATE_H

#include "ns3/ptr.h"

#include <algorithm>

namespace ns3
{
class WifiPhy;
}

namespace ns3::multipath
{

/// What a radio draws in each state.
struct RadioPower
{
    double txW;
    double rxW;
    double idleW;

    double GetPeak() const
    {
        return std::max({txW, rxW, idleW});
    }
};

/// Switches off a radio whose battery is empty, whatever state it is in.
void SwitchOffForGood(Ptr<WifiPhy> phy);

} // namespace ns3::multipath

#endif // MULTIPATH_RADIO_POWER_PRIVATE_H
