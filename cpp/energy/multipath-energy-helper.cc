// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/multipath-energy-helper.h"

#include "multipath-frame-energy-model-private.h"
#include "multipath-stock-energy-private.h"

#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"

#include <cmath>
#include <sstream>
#include <stdexcept>

namespace ns3
{

using multipath::Battery;
using multipath::FrameEnergyModel;

namespace
{

void
RequireAtLeast(double least, double value, const std::string& name)
{
    if (!std::isfinite(value) || value < least)
    {
        std::ostringstream message;
        message << "RadioEnergyHelper: " << name << " must be a finite number of at least " << least
                << ", not " << value;
        throw std::invalid_argument(message.str());
    }
}

std::vector<Ptr<WifiNetDevice>>
GetWifiDevices(Ptr<Node> node)
{
    std::vector<Ptr<WifiNetDevice>> devices;
    for (uint32_t i = 0; i < node->GetNDevices(); ++i)
    {
        if (const auto device = DynamicCast<WifiNetDevice>(node->GetDevice(i)))
        {
            devices.push_back(device);
        }
    }
    return devices;
}

void
AddSource(Ptr<Node> node, Ptr<Battery> battery)
{
    auto sources = node->GetObject<multipath::EnergySourceContainer>();
    if (!sources)
    {
        sources = CreateObject<multipath::EnergySourceContainer>();
        node->AggregateObject(sources);
    }
    sources->Add(battery);
    battery->SetNode(node);
    // The node does this too, unless it is running already.
    Simulator::ScheduleWithContext(node->GetId(), Time(0), &Battery::Initialize, battery);
}

} // namespace

void
RadioEnergyHelper::SetModel(Model model)
{
    m_model = model;
}

void
RadioEnergyHelper::SetPowerDraw(double txW, double rxW, double idleW)
{
    RequireAtLeast(0, txW, "the draw while sending");
    RequireAtLeast(0, rxW, "the draw while receiving");
    RequireAtLeast(0, idleW, "the draw while idle");
    m_txDraw = txW;
    m_rxDraw = rxW;
    m_idleDraw = idleW;
    m_drawIsCurrent = false;
}

void
RadioEnergyHelper::SetCurrentDraw(double txMa, double rxMa, double idleMa)
{
    SetPowerDraw(txMa, rxMa, idleMa);
    m_drawIsCurrent = true;
}

void
RadioEnergyHelper::SetTxPowerExponent(double exponent, double rangeM)
{
    RequireAtLeast(0, exponent, "the exponent of the sending draw");
    RequireAtLeast(1e-6, rangeM, "the range");
    m_txExponent = exponent;
    m_rangeM = rangeM;
}

void
RadioEnergyHelper::SetVoltage(double volts)
{
    RequireAtLeast(1e-6, volts, "the voltage");
    m_voltage = volts;
}

double
RadioEnergyHelper::MilliampHoursToJoules(double mah) const
{
    RequireAtLeast(0, mah, "the charge");
    return mah * 3.6 * m_voltage;
}

Ptr<Battery>
RadioEnergyHelper::Install(Ptr<Node> node, double initialJ) const
{
    return Install(node, initialJ, initialJ);
}

void
RadioEnergyHelper::Install(const NodeContainer& nodes, double initialJ) const
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        Install(*node, initialJ);
    }
}

Ptr<Battery>
RadioEnergyHelper::Install(Ptr<Node> node, double initialJ, double capacityJ) const
{
    RequireAtLeast(0, initialJ, "the starting charge");
    RequireAtLeast(initialJ, capacityJ, "the capacity");
    if (m_model == Model::STOCK && m_txExponent > 0)
    {
        throw std::invalid_argument("RadioEnergyHelper: the stock model cannot scale the sending "
                                    "draw by the link's length");
    }
    const auto devices = GetWifiDevices(node);
    if (devices.empty() || Battery::Find(node))
    {
        throw std::invalid_argument(
            "RadioEnergyHelper: node " + std::to_string(node->GetId()) +
            (devices.empty() ? " has no WiFi device yet" : " has a battery already"));
    }
    const double wattsPerUnit = m_drawIsCurrent ? m_voltage / 1000 : 1;
    const multipath::RadioPower power{m_txDraw * wattsPerUnit,
                                      m_rxDraw * wattsPerUnit,
                                      m_idleDraw * wattsPerUnit,
                                      m_txExponent,
                                      m_rangeM};

    const auto battery = CreateObject<Battery>();
    battery->m_initialJ = initialJ;
    battery->m_remainingJ = initialJ;
    battery->m_capacityJ = capacityJ;
    battery->m_voltage = m_voltage;
    battery->m_peakPowerW = power.GetPeak() * devices.size();
    battery->m_meteredPeakW = m_model == Model::STOCK ? 0 : battery->m_peakPowerW;
    AddSource(node, battery);

    for (const auto& device : devices)
    {
        if (m_model == Model::STOCK)
        {
            multipath::InstallStockEnergyModel(device->GetPhy(), battery, power);
            continue;
        }
        const auto rule = m_model == Model::ADDRESSED ? FrameEnergyModel::Rule::ADDRESSED
                                                      : FrameEnergyModel::Rule::OVERHEARING;
        CreateObject<FrameEnergyModel>(device, rule, power)->SetEnergySource(battery);
    }
    return battery;
}

} // namespace ns3
