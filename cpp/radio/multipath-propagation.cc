// SPDX-License-Identifier: GPL-2.0-only

#include "../compat/multipath-diagnostics-private.h"
#include "multipath-propagation-private.h"

#include "ns3/double.h"

namespace ns3::multipath
{

WaveLanLoss::WaveLanLoss(Ptr<Tracks> tracks, std::optional<bool> ignoresHeight)
    : m_tracks(tracks),
      m_ignoresHeight(ignoresHeight),
      m_formula(CreateObject<TwoRayGroundPropagationLossModel>())
{
    GetTypeId().LookupAttributeByName("HeightAboveZ", &m_height);
}

bool
WaveLanLoss::IgnoresHeight() const
{
    return m_ignoresHeight.value_or(false);
}

WaveLanLoss::Settings
WaveLanLoss::ReadSettings() const
{
    DoubleValue height;
    m_height.accessor->Get(this, height);
    return {GetFrequency(), GetSystemLoss(), GetMinDistance(), height.Get()};
}

bool
WaveLanLoss::HasNewSettings() const
{
    return ReadSettings() != m_settings;
}

double
WaveLanLoss::DoCalcRxPower(double txPowerDbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    if (HasNewSettings())
    {
        m_settings = ReadSettings();
        const auto [frequencyHz, systemLoss, leastDistanceM, heightM] = m_settings;
        m_formula->SetFrequency(frequencyHz);
        m_formula->SetSystemLoss(systemLoss);
        m_formula->SetMinDistance(leastDistanceM);
        m_formula->SetHeightAboveZ(heightM);
    }
    return CalcBetween(txPowerDbm, m_tracks->GetPosition(*a), m_tracks->GetPosition(*b));
}

double
WaveLanLoss::CalcBetween(double txPowerDbm, const Vector& from, const Vector& to) const
{
    if (!m_ignoresHeight && !m_hasWarned && (from.z != 0 || to.z != 0))
    {
        m_hasWarned = true;
        WarnOnce("a node is not at z = 0, so the two-ray ground model changes its range; "
                 "WaveLanHelper::SetRangeAtAnyHeight(true) keeps the range that was set");
    }
    m_from->position = IgnoresHeight() ? Vector() : from;
    m_to->position = IgnoresHeight() ? Vector(CalculateDistance(from, to), 0, 0) : to;
    return m_formula->CalcRxPower(txPowerDbm, m_from, m_to);
}

WaveLanDelay::WaveLanDelay(Ptr<Tracks> tracks)
    : m_tracks(tracks)
{
}

Time
WaveLanDelay::GetDelay(Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    return GetDelayBetween(m_tracks->GetPosition(*a), m_tracks->GetPosition(*b));
}

Time
WaveLanDelay::GetDelayBetween(const Vector& from, const Vector& to) const
{
    m_from->position = from;
    m_to->position = to;
    return ConstantSpeedPropagationDelayModel::GetDelay(m_from, m_to);
}

} // namespace ns3::multipath
