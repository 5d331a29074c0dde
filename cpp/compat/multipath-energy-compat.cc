// SPDX-License-Identifier: GPL-2.0-only
// ns-3 has no getters for these members. An explicit instantiation may name a private member,
// and a renaming in ns-3 then stops the build.

#include "multipath-energy-compat-private.h"

namespace ns3::multipath
{

template <auto source,
          auto state,
          auto offTimer,
          auto onDepletion,
          auto onRecharge,
          auto stockModel>
struct StockModelAccess
{
    friend StockModelParts ReachParts(WifiRadioEnergyModel& model)
    {
        return {model.*source,
                model.*state,
                model.*offTimer,
                model.*onDepletion,
                model.*onRecharge};
    }

    friend Ptr<WifiRadioEnergyModel> ReachModel(const WifiPhy& phy)
    {
        return phy.*stockModel;
    }
};

StockModelParts ReachParts(WifiRadioEnergyModel& model);
Ptr<WifiRadioEnergyModel> ReachModel(const WifiPhy& phy);

template struct StockModelAccess<&WifiRadioEnergyModel::m_source,
                                 &WifiRadioEnergyModel::m_currentState,
                                 &WifiRadioEnergyModel::m_switchToOffEvent,
                                 &WifiRadioEnergyModel::m_energyDepletionCallback,
                                 &WifiRadioEnergyModel::m_energyRechargedCallback,
                                 &WifiPhy::m_wifiRadioEnergyModel>;

StockModelParts
GetParts(WifiRadioEnergyModel& model)
{
    return ReachParts(model);
}

Ptr<WifiRadioEnergyModel>
GetStockEnergyModel(const WifiPhy& phy)
{
    return ReachModel(phy);
}

} // namespace ns3::multipath
