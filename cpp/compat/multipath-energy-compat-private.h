// SPDX-License-Identifier: GPL-2.0-only
// What we need of ns-3's energy models beyond their public interface.

#ifndef MULTIPATH_ENERGY_COMPAT_PRIVATE_H
#define MULTIPATH_ENERGY_COMPAT_PRIVATE_H

#include "ns3/energy-harvester-container.h"
#include "ns3/multipath-compat.h"
#include "ns3/simple-device-energy-model.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-radio-energy-model.h"

namespace ns3::multipath
{

#if MULTIPATH_NS3_VERSION >= 42
using energy::EnergyHarvesterContainer;
using energy::SimpleDeviceEnergyModel;
#endif

/// Private members of a WifiRadioEnergyModel.
struct StockModelParts
{
    Ptr<EnergySource>& source;
    WifiPhyState& state;
    EventId& offTimer; ///< stops the draw when the model expects the source to be empty
    Callback<void>& onDepletion;
    Callback<void>& onRecharge;
};

StockModelParts GetParts(WifiRadioEnergyModel& model);

/// @return what was given to WifiPhy::SetWifiRadioEnergyModel, or null
Ptr<WifiRadioEnergyModel> GetStockEnergyModel(const WifiPhy& phy);

} // namespace ns3::multipath

#endif // MULTIPATH_ENERGY_COMPAT_PRIVATE_H
