// SPDX-License-Identifier: GPL-2.0-only
// ns-3's WifiRadioEnergyModel, made to keep drawing under traffic and after its radio was off.

#ifndef MULTIPATH_STOCK_ENERGY_PRIVATE_H
#define MULTIPATH_STOCK_ENERGY_PRIVATE_H

#include "multipath-radio-power-private.h"

#include "ns3/multipath-battery.h"
#include "ns3/wifi-phy.h"

namespace ns3::multipath
{

/// The model draws no source below this, as a BasicEnergySource aborts if rounding takes it past 0.
constexpr double LAST_JOULES = 1e-5;

/// Connects a new model to a PHY and a Battery. Sensing costs what receiving does.
void InstallStockEnergyModel(Ptr<WifiPhy> phy, Ptr<Battery> battery, RadioPower power);

/// Mends the model that a user has given to this PHY. @return whether that was still to do
bool MendStockEnergyModel(Ptr<WifiPhy> phy);

/// @return the source on which the PHY's model draws
Ptr<EnergySource> GetStockEnergySource(const WifiPhy& phy);

} // namespace ns3::multipath

#endif // MULTIPATH_STOCK_ENERGY_PRIVATE_H
