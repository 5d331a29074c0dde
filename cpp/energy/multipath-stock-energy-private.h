// SPDX-License-Identifier: GPL-2.0-only

#ifndef MULTIPATH_STOCK_ENERGY_PRIVATE_H
#define MULTIPATH_STOCK_ENERGY_PRIVATE_H

#include "multipath-radio-power-private.h"

#include "ns3/multipath-battery.h"

namespace ns3::multipath
{

/// Connects ns-3's WifiRadioEnergyModel to a PHY and a Battery. Sensing costs what receiving does.
void InstallStockEnergyModel(Ptr<WifiPhy> phy, Ptr<Battery> battery, RadioPower power);

} // namespace ns3::multipath

#endif // MULTIPATH_STOCK_ENERGY_PRIVATE_H
