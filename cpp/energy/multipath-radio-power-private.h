// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_RADIO_POWER_PRIVATE_H
#define MULTIPATH_RADIO_POWER_PRIVATE_H

#include <algorithm>

namespace ns3::multipath
{

/// What a radio draws in each state.
struct RadioPower
{
    double txW;
    double rxW;
    double idleW;
    double txExponent; ///< see RadioEnergyHelper::SetTxPowerExponent
    double rangeM;

    double GetPeak() const
    {
        return std::max({txW, rxW, idleW});
    }
};

} // namespace ns3::multipath

#endif // MULTIPATH_RADIO_POWER_PRIVATE_H
