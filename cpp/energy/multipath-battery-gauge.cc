// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/multipath-battery-gauge.h"

#include "ns3/double.h"
#include "ns3/multipath-battery.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::multipath
{

/// A device that draws nothing: the one way to hear of depletion from any kind of source.
class BatteryGauge::Probe : public DeviceEnergyModel
{
  public:
    explicit Probe(BatteryGauge* gauge)
        : m_gauge(gauge)
    {
    }

    void SetEnergySource(Ptr<EnergySource> source) override
    {
        m_source = source;
        m_capacityJ = source->GetInitialEnergy();
        // WifiRadioEnergyModel stops drawing a rounding error short of zero.
        m_reserveJ = 1e-8;
        if (const auto battery = DynamicCast<Battery>(source))
        {
            m_capacityJ = battery->GetCapacity();
            m_reserveJ = 0;
            battery->TraceConnectWithoutContext("Depleted",
                                                MakeCallback(&Probe::HandleBatteryDeath, this));
        }
        else if (DoubleValue low;
                 source->GetAttributeFailSafe("BasicEnergyLowBatteryThreshold", low))
        {
            m_reserveJ = std::max(m_reserveJ, low.Get() * m_capacityJ);
        }
        // From here the source keeps the probe alive.
        source->AppendDeviceEnergyModel(this);
    }

    double GetCapacity() const
    {
        return m_capacityJ;
    }

    double ReadRemaining()
    {
        const double remainingJ = m_empty ? 0 : m_source->GetRemainingEnergy();
        if (!m_empty && remainingJ <= m_reserveJ)
        {
            HandleEnergyDepletion();
        }
        return m_empty ? 0 : remainingJ;
    }

    bool IsEmpty() const
    {
        return m_empty;
    }

    void Release()
    {
        m_gauge = nullptr;
        m_source = nullptr;
    }

    void HandleEnergyDepletion() override
    {
        m_empty = true;
        if (m_gauge)
        {
            m_gauge->ScheduleDeathIfEmpty();
        }
    }

    void HandleEnergyChanged() override
    {
        if (m_gauge)
        {
            ReadRemaining();
        }
    }

    void HandleEnergyRecharged() override
    {
    }

    void ChangeState(int) override
    {
    }

    double GetTotalEnergyConsumption() const override
    {
        return 0;
    }

  private:
    /// Already an event of its own, and the radio has not yet thrown its queue away.
    void HandleBatteryDeath()
    {
        m_empty = true;
        if (m_gauge)
        {
            m_gauge->AnnounceDeathIfEmpty();
        }
    }

    BatteryGauge* m_gauge;
    Ptr<EnergySource> m_source;
    double m_capacityJ{0};
    double m_reserveJ{0}; ///< at or below this the source is empty
    bool m_empty{false};
};

BatteryGauge::BatteryGauge() = default;

BatteryGauge::~BatteryGauge()
{
    Detach();
}

void
BatteryGauge::Attach(Ptr<Node> node, Callback<void> onDeath)
{
    Detach();
    m_node = node;
    m_onDeath = std::move(onDeath);
    m_search = Simulator::ScheduleNow(&BatteryGauge::FindNewSources, this);
}

void
BatteryGauge::Detach()
{
    if (!m_node)
    {
        return;
    }
    m_search.Cancel();
    m_death.Cancel();
    for (const auto& probe : m_probes)
    {
        probe->Release();
    }
    m_probes.clear();
    m_onDeath.Nullify();
    m_sources = nullptr;
    m_node = nullptr;
}

std::optional<BatteryGauge::Reading>
BatteryGauge::Read()
{
    FindNewSources();
    if (m_probes.empty())
    {
        return std::nullopt;
    }
    Reading reading{0, 0};
    for (const auto& probe : m_probes)
    {
        reading.remainingJ += probe->ReadRemaining();
        reading.capacityJ += probe->GetCapacity();
    }
    return reading;
}

void
BatteryGauge::FindNewSources()
{
    if (m_node && !m_sources)
    {
        m_sources = m_node->GetObject<EnergySourceContainer>();
    }
    if (!m_sources || m_probes.size() >= m_sources->GetN() || AreAllEmpty())
    {
        return;
    }
    while (m_probes.size() < m_sources->GetN())
    {
        const auto probe = CreateObject<Probe>(this);
        probe->SetEnergySource(m_sources->Get(m_probes.size()));
        m_probes.push_back(probe);
    }
    // One may have been depleted before we came.
    for (const auto& probe : m_probes)
    {
        probe->ReadRemaining();
    }
}

bool
BatteryGauge::AreAllEmpty() const
{
    return !m_probes.empty() && std::all_of(m_probes.begin(),
                                            m_probes.end(),
                                            [](const auto& probe) { return probe->IsEmpty(); });
}

void
BatteryGauge::ScheduleDeathIfEmpty()
{
    if (!m_onDeath.IsNull() && m_death.IsExpired() && AreAllEmpty())
    {
        m_death = Simulator::ScheduleNow(&BatteryGauge::AnnounceDeathIfEmpty, this);
    }
}

void
BatteryGauge::AnnounceDeathIfEmpty()
{
    if (!m_onDeath.IsNull() && AreAllEmpty())
    {
        const Callback<void> onDeath = m_onDeath;
        m_onDeath.Nullify();
        onDeath();
    }
}

} // namespace ns3::multipath
