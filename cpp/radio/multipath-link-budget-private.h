// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_LINK_BUDGET_PRIVATE_H
#define MULTIPATH_LINK_BUDGET_PRIVATE_H

#include "multipath-propagation-private.h"

namespace ns3::multipath
{

/// Between two nodes on the ground.
double GetGainDb(const PropagationLossModel& loss, double distanceM);

/// WaveLAN's propagation, power and thresholds for a range.
struct LinkBudget
{
    LinkBudget(double rangeM, std::optional<bool> ignoresHeight);

    static constexpr double NOISE_FIGURE_DB = 7;
    static constexpr double ANTENNA_HEIGHT_M = 1.5;
    /// Keeps a node at exactly the range inside it.
    static constexpr double ROUNDING_DB = 1e-9;

    Ptr<Tracks> tracks{Create<Tracks>()};
    Ptr<WaveLanLoss> loss;
    Ptr<WaveLanDelay> delay;
    double decodeRangeM; ///< between nodes on the ground
    double senseRangeM;  ///< between nodes on the ground
    double txPowerDbm;
    double decodeDbm;
    double senseDbm;
    double rxSensitivityDbm; ///< the attribute value that lets in signals from senseDbm up
    double ccaDbm;           ///< so low that any signal let in makes the medium busy
};

} // namespace ns3::multipath

#endif // MULTIPATH_LINK_BUDGET_PRIVATE_H
