// SPDX-License-Identifier: GPL-2.0-only

#include "../compat/multipath-diagnostics-private.h"
#include "../compat/multipath-energy-compat-private.h"
#include "multipath-source-probe-private.h"
#include "multipath-stock-energy-private.h"

namespace ns3::multipath
{

namespace
{

bool
IsOfType(const EnergySource& source, const std::string& name)
{
    // The namespace differs between releases.
    return source.GetInstanceTypeId().GetName().find("::" + name) != std::string::npos;
}

void
WarnOfKnownFaults(EnergySource& source)
{
    if (source.FindDeviceEnergyModels(SimpleDeviceEnergyModel::GetTypeId()).GetN() > 0)
    {
        WarnOnce(
            "when a SimpleDeviceEnergyModel changes its current, ns-3's energy sources charge the "
            "new one for the time before; call UpdateEnergySource just before SetCurrentA, or "
            "use the battery of RadioEnergyHelper");
    }
    if (IsOfType(source, "RvBatteryModel"))
    {
        WarnOnce("RvBatteryModel goes over every earlier change of load at each frame, so a run "
                 "under traffic gets ever slower, and it reports 1 J for each 0.06 J; "
                 "RadioEnergyHelper has neither fault");
    }
    if (IsOfType(source, "BasicEnergySource") && SourceMarks(source).GetLowJ() <= 0)
    {
        WarnOnce(
            "a BasicEnergySource with a low-battery threshold of 0 aborts if a device other than a "
            "WiFi radio draws it below zero; the battery of RadioEnergyHelper stops at zero");
    }
}

} // namespace

void
WarnIfHarvestIsLost(const EnergySource& source)
{
    if (source.GetNode()->GetObject<EnergyHarvesterContainer>())
    {
        WarnOnce("an empty " + source.GetInstanceTypeId().GetName() +
                 " stays empty, whatever its harvester brings; "
                 "for nodes that come back, use a BasicEnergySource with a WifiRadioEnergyModel");
    }
}

SourceProbe::SourceProbe(Listener listener)
    : m_listener(std::move(listener))
{
}

void
SourceProbe::SetEnergySource(Ptr<EnergySource> source)
{
    m_source = source;
    if (const auto battery = DynamicCast<Battery>(source))
    {
        m_batteryCapacityJ = battery->GetCapacity();
        ConnectTrace(*battery, "Depleted", MakeCallback(&SourceProbe::HandleBatteryDeath, this));
    }
    else
    {
        m_marks.emplace(*source);
        WarnOfKnownFaults(*source);
    }
    source->AppendDeviceEnergyModel(this);
}

void
SourceProbe::Release()
{
    m_listener.Nullify();
    m_source = nullptr;
}

bool
SourceProbe::Watches(Ptr<EnergySource> source) const
{
    return source == m_source;
}

bool
SourceProbe::IsEmpty() const
{
    return m_empty;
}

double
SourceProbe::GetCapacity() const
{
    return m_marks ? m_source->GetInitialEnergy() : m_batteryCapacityJ;
}

double
SourceProbe::ReadRemaining()
{
    const double remainingJ = m_source->GetRemainingEnergy();
    if (remainingJ <= (m_marks ? std::max(m_marks->GetLowJ(), LAST_JOULES) : 0))
    {
        SetEmpty(true);
    }
    // A source that never saw itself reach its low mark will not report a recharge either.
    else if (m_empty && m_marks && remainingJ > m_marks->GetHighJ())
    {
        SetEmpty(false);
    }
    return m_empty ? 0 : remainingJ;
}

void
SourceProbe::SetEmpty(bool empty)
{
    if (!m_source || m_empty == empty)
    {
        return;
    }
    m_empty = empty;
    if (IsOfType(*m_source, "LiIonEnergySource") || IsOfType(*m_source, "RvBatteryModel"))
    {
        WarnIfHarvestIsLost(*m_source);
    }
    m_listener(false);
}

void
SourceProbe::HandleEnergyDepletion()
{
    SetEmpty(true);
}

void
SourceProbe::HandleEnergyRecharged()
{
    SetEmpty(false);
}

void
SourceProbe::HandleEnergyChanged()
{
    if (m_source)
    {
        ReadRemaining();
    }
}

void
SourceProbe::HandleBatteryDeath()
{
    m_empty = true;
    if (m_source)
    {
        m_listener(true);
    }
}

void
SourceProbe::ChangeState(int)
{
}

double
SourceProbe::GetTotalEnergyConsumption() const
{
    return 0;
}

} // namespace ns3::multipath
