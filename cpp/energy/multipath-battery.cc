// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/multipath-battery.h"

#include "multipath-source-probe-private.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3::multipath
{

NS_OBJECT_ENSURE_REGISTERED(Battery);

namespace
{

constexpr double LONGEST_CHECK_INTERVAL_S = 1;
/// Longer than any frame, which may be paid for all at once.
constexpr double CHECK_MARGIN_S = 0.05;

} // namespace

TypeId
Battery::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::multipath::Battery")
            .SetParent<EnergySource>()
            .SetGroupName("ManetMultipath")
            .AddTraceSource("RemainingEnergy",
                            "The joules left, updated when read and at least once a second.",
                            MakeTraceSourceAccessor(&Battery::m_remainingJ),
                            "ns3::TracedValueCallback::Double")
            .AddTraceSource("Depleted",
                            "The battery is empty, and its radios are about to be switched off.",
                            MakeTraceSourceAccessor(&Battery::m_depleted),
                            "ns3::multipath::Battery::DepletedCallback");
    return tid;
}

Ptr<Battery>
Battery::Find(Ptr<Node> node)
{
    if (const auto sources = node->GetObject<EnergySourceContainer>())
    {
        for (auto source = sources->Begin(); source != sources->End(); ++source)
        {
            if (const auto battery = DynamicCast<Battery>(*source))
            {
                return battery;
            }
        }
    }
    return nullptr;
}

double
Battery::GetSupplyVoltage() const
{
    return m_voltage;
}

double
Battery::GetInitialEnergy() const
{
    return m_initialJ;
}

double
Battery::GetCapacity() const
{
    return m_capacityJ;
}

double
Battery::GetRemainingEnergy()
{
    Account();
    return m_remainingJ;
}

double
Battery::GetUsedEnergy()
{
    Account();
    return m_usedJ;
}

double
Battery::GetEnergyFraction()
{
    return m_capacityJ > 0 ? GetRemainingEnergy() / m_capacityJ : 0;
}

std::optional<Time>
Battery::GetDeathTime() const
{
    return m_deathTime;
}

void
Battery::UpdateEnergySource()
{
    Account();
    if (m_deathTime)
    {
        return;
    }
    if (m_nearlyEmpty)
    {
        m_check.Cancel();
        m_check = Simulator::ScheduleNow(&Battery::Check, this);
    }
    else if (m_follow.IsExpired())
    {
        m_follow = Simulator::ScheduleNow(&Battery::FollowDraw, this);
    }
}

void
Battery::FollowDraw()
{
    SampleDraw();
    if (m_unmeteredW + m_meteredPeakW > m_peakPowerW)
    {
        Check();
    }
}

void
Battery::DoInitialize()
{
    Check();
    EnergySource::DoInitialize();
}

void
Battery::DoDispose()
{
    m_check.Cancel();
    m_follow.Cancel();
    m_meters.clear();
    BreakDeviceEnergyModelRefCycle();
}

double
Battery::GetMeteredJ() const
{
    double joules = 0;
    for (const auto& meter : m_meters)
    {
        joules += meter->GetTotalEnergyConsumption();
    }
    return joules;
}

double
Battery::GetUnmeteredJ() const
{
    return m_unmeteredW == 0
               ? m_unmeteredJ
               : m_unmeteredJ + m_unmeteredW * (Simulator::Now() - m_unmeteredSince).GetSeconds();
}

void
Battery::SampleDraw()
{
    double meteredA = 0;
    for (const auto& meter : m_meters)
    {
        meteredA += meter->GetCurrentA();
    }
    const double unmeteredW = (CalculateTotalCurrent() - meteredA) * m_voltage;
    const double leastJ = m_initialJ - m_capacityJ - GetMeteredJ();
    // Summing only when something changes keeps needless rounding errors out.
    if (unmeteredW != m_unmeteredW || GetUnmeteredJ() < leastJ)
    {
        m_unmeteredJ = std::max(GetUnmeteredJ(), leastJ);
        m_unmeteredW = unmeteredW;
        m_unmeteredSince = Simulator::Now();
    }
}

void
Battery::Account()
{
    if (m_deathTime || !GetNode())
    {
        return;
    }
    const Time now = Simulator::Now();
    // A harvester cannot fill the battery beyond its capacity.
    m_usedJ = std::clamp(GetMeteredJ() + GetUnmeteredJ(), m_initialJ - m_capacityJ, m_initialJ);
    if (m_usedJ == m_initialJ)
    {
        m_deathTime = now;
        m_check.Cancel();
        // The caller may be the PHY, which cannot be switched off from inside itself.
        Simulator::ScheduleWithContext(GetNode()->GetId(),
                                       Time(0),
                                       &Battery::AnnounceDeath,
                                       Ptr<Battery>(this));
    }
    m_remainingJ = m_initialJ - m_usedJ;
}

void
Battery::Check()
{
    Account();
    if (m_deathTime)
    {
        return;
    }
    SampleDraw();
    const double remainingJ = m_remainingJ;
    const double drawW = CalculateTotalCurrent() * m_voltage;
    m_peakPowerW = std::max(m_peakPowerW, m_unmeteredW + m_meteredPeakW);
    m_nearlyEmpty = m_nearlyEmpty || remainingJ < 2 * CHECK_MARGIN_S * m_peakPowerW;
    NotifyEnergyChanged();

    const double powerW = m_nearlyEmpty ? drawW : m_peakPowerW;
    double waitS = LONGEST_CHECK_INTERVAL_S;
    if (powerW > 0)
    {
        waitS = std::min(waitS, remainingJ / powerW - (m_nearlyEmpty ? 0 : CHECK_MARGIN_S));
    }
    m_check.Cancel();
    m_check = Simulator::Schedule(std::max(Seconds(waitS), TimeStep(1)), &Battery::Check, this);
}

void
Battery::AnnounceDeath()
{
    WarnIfHarvestIsLost(*this);
    m_depleted();
    NotifyEnergyDrained();
}

} // namespace ns3::multipath
