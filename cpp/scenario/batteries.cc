// SPDX-License-Identifier: GPL-2.0-only

#include "batteries.h"

#include "clock.h"
#include "connect.h"

#include "ns3/multipath-energy-helper.h"

#include <algorithm>
#include <map>

namespace ns3::multipath::scenario
{

void
Batteries::Install(const NodeContainer& nodes, const EnergySettings& settings)
{
    m_diedS.resize(nodes.GetN());
    if (settings.model == "none")
    {
        return;
    }
    using Model = RadioEnergyHelper::Model;
    const std::map<std::string, Model> models{{"addressed", Model::ADDRESSED},
                                              {"overhearing", Model::OVERHEARING},
                                              {"stock", Model::STOCK}};
    RadioEnergyHelper energy;
    energy.SetModel(models.at(settings.model));
    energy.SetVoltage(settings.voltage);
    energy.SetPowerDraw(settings.txW, settings.rxW, settings.idleW);
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        const double initialJ = settings.initialJ[node];
        m_batteries.push_back(
            energy.Install(nodes.Get(node), initialJ, settings.capacityJ.value_or(initialJ)));
        Connect<>(m_batteries.back(), "Depleted", [this, node] {
            m_diedS[node] = GetNowS();
            if (m_listener)
            {
                m_listener(node);
            }
        });
    }
}

void
Batteries::SetDeathListener(std::function<void(uint32_t)> listener)
{
    m_listener = std::move(listener);
}

std::vector<double>
Batteries::GetUsedJ() const
{
    std::vector<double> usedJ;
    usedJ.reserve(m_batteries.size());
    for (const auto& battery : m_batteries)
    {
        usedJ.push_back(battery->GetUsedEnergy());
    }
    return usedJ;
}

std::optional<double>
Batteries::GetDeathTimeS(uint32_t node) const
{
    return m_diedS[node];
}

std::vector<double>
Batteries::GetDeathTimesS() const
{
    std::vector<double> timesS;
    for (const auto& diedS : m_diedS)
    {
        if (diedS)
        {
            timesS.push_back(*diedS);
        }
    }
    std::sort(timesS.begin(), timesS.end());
    return timesS;
}

} // namespace ns3::multipath::scenario
