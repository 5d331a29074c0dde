// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_BATTERIES_H
#define MANET_SCENARIO_BATTERIES_H

#include "settings.h"

#include "ns3/multipath-battery.h"
#include "ns3/node-container.h"

#include <functional>

namespace ns3::multipath::scenario
{

/// The nodes' batteries, and who has died when. With the energy model "none" there are none.
class Batteries
{
  public:
    /// The nodes must have their WiFi devices.
    void Install(const NodeContainer& nodes, const EnergySettings& settings);

    /// The listener hears of a death before the node's radio goes off.
    void SetDeathListener(std::function<void(uint32_t node)> listener);

    /// By node, up to now. Empty without batteries.
    std::vector<double> GetUsedJ() const;

    std::optional<double> GetDeathTimeS(uint32_t node) const;

    /// In ascending order.
    std::vector<double> GetDeathTimesS() const;

  private:
    std::vector<Ptr<Battery>> m_batteries;
    std::vector<std::optional<double>> m_diedS;
    std::function<void(uint32_t)> m_listener;
};

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_BATTERIES_H
