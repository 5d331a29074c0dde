// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/multipath-battery-gauge.h"

#include "../compat/multipath-diagnostics-private.h"
#include "../compat/multipath-energy-compat-private.h"
#include "multipath-dozing-radio-private.h"
#include "multipath-radio-switch-private.h"
#include "multipath-source-probe-private.h"
#include "multipath-stock-energy-private.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::multipath
{

/// A WiFi device on a node with ns-3's own energy sources.
struct BatteryGauge::Radio
{
    Ptr<WifiNetDevice> device;
    Ptr<WifiPhy> phy;
    Ptr<WifiRadioEnergyModel> model; ///< null if it draws nothing
    Ptr<SourceProbe> probe;          ///< of the model's source
    Callback<void> onDepletion;      ///< taken from the model
    Callback<void> onRecharge;
    bool isOurs{true}; ///< false if another gauge looks after it
    bool isPowered{true};

    void Switch(bool on)
    {
        if (std::exchange(isPowered, on) == on || !isOurs)
        {
            return;
        }
        const Callback<void> callback = on ? onRecharge : onDepletion;
        const bool isStock =
            callback.IsNull() ||
            callback.IsEqual(
                MakeCallback(on ? &WifiPhy::ResumeFromOff : &WifiPhy::SetOffMode, phy));
        SwitchRadio(device, on, isStock ? Callback<void>() : callback);
    }
};

BatteryGauge::BatteryGauge() = default;

BatteryGauge::~BatteryGauge()
{
    Detach();
}

void
BatteryGauge::Attach(Ptr<Node> node, Callback<void> onDeath, Callback<void> onRecharge)
{
    Detach();
    m_node = node;
    m_onDeath = std::move(onDeath);
    m_onRecharge = std::move(onRecharge);
    m_search = Simulator::ScheduleNow(&BatteryGauge::Search, this);
}

void
BatteryGauge::Detach()
{
    if (!m_node)
    {
        return;
    }
    m_search.Cancel();
    m_update.Cancel();
    for (const auto& probe : std::exchange(m_probes, {}))
    {
        probe->Release();
    }
    for (const Radio& radio : std::exchange(m_radios, {}))
    {
        // The callbacks hold the PHY, so a model that is disposed must not get them back.
        if (radio.model && radio.isOurs && GetParts(*radio.model).source)
        {
            radio.model->SetEnergyDepletionCallback(radio.onDepletion);
            radio.model->SetEnergyRechargedCallback(radio.onRecharge);
        }
    }
    m_onDeath.Nullify();
    m_onRecharge.Nullify();
    m_sources = nullptr;
    m_node = nullptr;
    m_sourcesSeen = m_devicesSeen = 0;
    m_hasBattery = m_dead = false;
}

std::optional<BatteryGauge::Reading>
BatteryGauge::Read()
{
    Search();
    if (m_probes.empty())
    {
        return std::nullopt;
    }
    Reading reading{0, 0};
    for (const auto& probe : m_probes)
    {
        reading.remainingJ += m_dead ? 0 : probe->ReadRemaining();
        reading.capacityJ += probe->GetCapacity();
    }
    return reading;
}

void
BatteryGauge::Search()
{
    if (!m_node)
    {
        return;
    }
    if (!m_sources)
    {
        m_sources = m_node->GetObject<EnergySourceContainer>();
    }
    while (m_sources && m_sourcesSeen < m_sources->GetN())
    {
        const auto source = m_sources->Get(m_sourcesSeen++);
        m_hasBattery = m_hasBattery || DynamicCast<Battery>(source);
        Watch(source);
    }
    if (m_hasBattery)
    {
        return;
    }
    while (m_devicesSeen < m_node->GetNDevices())
    {
        if (const auto device = DynamicCast<WifiNetDevice>(m_node->GetDevice(m_devicesSeen++)))
        {
            m_radios.push_back({device, device->GetPhy(), nullptr, nullptr, {}, {}});
        }
    }
    for (Radio& radio : m_radios)
    {
        if (!radio.model && GetStockEnergyModel(*radio.phy) && GetStockEnergySource(*radio.phy))
        {
            Adopt(radio);
        }
    }
}

void
BatteryGauge::Adopt(Radio& radio)
{
    if (auto* dozing = dynamic_cast<DozingRadio*>(PeekPointer(radio.phy)))
    {
        dozing->StayAwake();
    }
    // The source would call these from inside the PHY, and some sources again and again.
    radio.model = GetStockEnergyModel(*radio.phy);
    const StockModelParts parts = GetParts(*radio.model);
    radio.onDepletion = std::exchange(parts.onDepletion, {});
    radio.onRecharge = std::exchange(parts.onRecharge, {});
    radio.isOurs = MendStockEnergyModel(radio.phy) || !radio.onDepletion.IsNull();
    // GenericBatteryModelHelper does not tell the node, so this is the only way to its source.
    radio.probe = Watch(GetStockEnergySource(*radio.phy));
    WarnOnce(
        "ns-3's WifiRadioEnergyModel can stop drawing under traffic, and abort when its source "
        "runs out; that is mended only on nodes that run this module's protocols, so use "
        "RadioEnergyHelper to compare them with others");
}

Ptr<SourceProbe>
BatteryGauge::Watch(Ptr<EnergySource> source)
{
    for (const auto& probe : m_probes)
    {
        if (probe->Watches(source))
        {
            return probe;
        }
    }
    const auto probe = CreateObject<SourceProbe>(MakeCallback(&BatteryGauge::NotifyChange, this));
    probe->SetEnergySource(source);
    m_probes.push_back(probe);
    // It may have been depleted before we came, or bring a dead node back.
    NotifyChange(false);
    return probe;
}

void
BatteryGauge::NotifyChange(bool mayActNow)
{
    if (mayActNow)
    {
        Update();
    }
    else if (m_update.IsExpired())
    {
        m_update = Simulator::ScheduleNow(&BatteryGauge::Update, this);
    }
}

void
BatteryGauge::Update()
{
    const bool dead = std::all_of(m_probes.begin(), m_probes.end(), [](const auto& probe) {
        return probe->ReadRemaining() == 0;
    });
    const bool wasDead = std::exchange(m_dead, dead);
    // First, while the frames that die with the node are still in its queues.
    if (dead && !wasDead && !m_onDeath.IsNull())
    {
        m_onDeath();
    }
    // By index, as a user's callback may read the gauge.
    for (std::size_t i = 0; i < m_radios.size(); ++i)
    {
        const auto probe = m_radios[i].probe;
        m_radios[i].Switch(!dead && !(probe && probe->IsEmpty()));
    }
    if (wasDead && !dead && !m_onRecharge.IsNull())
    {
        m_onRecharge();
    }
}

} // namespace ns3::multipath
