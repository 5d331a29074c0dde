// SPDX-License-Identifier: GPL-2.0-only

#include "energy-series.h"

#include "clock.h"
#include "routing-statistics.h"

#include "ns3/simulator.h"

namespace ns3::multipath::scenario
{

EnergySeries::EnergySeries(const Settings& settings, const Batteries& batteries)
    : m_settings(settings),
      m_batteries(batteries)
{
    Simulator::ScheduleNow(&EnergySeries::SampleAndWait, this);
}

void
EnergySeries::Finish()
{
    Sample();
}

void
EnergySeries::SampleAndWait()
{
    Sample();
    const Time next = Seconds(static_cast<double>(m_timesS.size()) * m_settings.sampleIntervalS);
    if (next < Seconds(m_settings.durationS) - NanoSeconds(1))
    {
        Simulator::Schedule(next - Simulator::Now(), &EnergySeries::SampleAndWait, this);
    }
}

void
EnergySeries::Sample()
{
    m_timesS.push_back(GetNowS());
    m_usedJ.push_back(m_batteries.GetUsedJ());
    m_alive.push_back(m_settings.nodes - m_batteries.GetDeathTimesS().size());
}

Json
EnergySeries::ToJson(const std::vector<bool>& participants) const
{
    const std::vector<bool> all(m_settings.nodes, true);
    std::vector<std::optional<double>> meanOfAll;
    std::vector<std::optional<double>> meanOfParticipants;
    for (const auto& usedJ : m_usedJ)
    {
        meanOfAll.push_back(MeanOver(usedJ, all));
        meanOfParticipants.push_back(MeanOver(usedJ, participants));
    }
    return Json::Object({{"time_s", m_timesS},
                         {"energy_mean_j", meanOfAll},
                         {"energy_participants_mean_j", meanOfParticipants},
                         {"alive", m_alive}});
}

std::optional<double>
MeanOver(const std::vector<double>& usedJ, const std::vector<bool>& chosen)
{
    double sum = 0;
    uint64_t count = 0;
    for (size_t node = 0; node < usedJ.size(); ++node)
    {
        if (chosen[node])
        {
            sum += usedJ[node];
            ++count;
        }
    }
    return Mean(sum, count);
}

} // namespace ns3::multipath::scenario
