// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_MOBILITY_MODELS_H
#define MANET_SCENARIO_MOBILITY_MODELS_H

#include "../glue.h"

#include "ns3/mobility-model.h"

namespace ns3::multipath::scenario
{

/// ns-3's own model for a node, as --mobility names it. One that is flat stays at the start's
/// height.
Ptr<MobilityModel> CreateStockMobility(const rs::Run& run, const Vector& start, int64_t stream);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_MOBILITY_MODELS_H
