// SPDX-License-Identifier: GPL-2.0-only

#include "routing-statistics.h"

#include "ns3/simulator.h"

namespace ns3::multipath::scenario
{

void
RoutingStatistics::NoteControlTx(const std::string& kind)
{
    ++m_controlByKind[kind];
}

void
RoutingStatistics::NoteMalformed()
{
    ++m_malformed;
}

void
RoutingStatistics::NoteDiscoveryStarted(Pair pair)
{
    ++m_discoveries;
    m_awaitingDelivery[pair] = {Simulator::Now(), std::nullopt};
}

void
RoutingStatistics::NoteDiscoveryEnded(Pair pair, bool found)
{
    if (!IsDiscovering(pair))
    {
        return;
    }
    if (found)
    {
        m_awaitingDelivery[pair].found = Simulator::Now();
    }
    else
    {
        m_awaitingDelivery.erase(pair);
    }
}

void
RoutingStatistics::NoteDelivery(Pair pair, const Time& leftSource)
{
    const auto entry = m_awaitingDelivery.find(pair);
    if (entry != m_awaitingDelivery.end() &&
        leftSource >= entry->second.found.value_or(Time::Max()))
    {
        m_delaySumS += (Simulator::Now() - entry->second.started).GetSeconds();
        ++m_delayCount;
        m_awaitingDelivery.erase(entry);
    }
}

bool
RoutingStatistics::IsDiscovering(Pair pair) const
{
    const auto entry = m_awaitingDelivery.find(pair);
    return entry != m_awaitingDelivery.end() && !entry->second.found;
}

const std::map<std::string, uint64_t>&
RoutingStatistics::GetControlByKind() const
{
    return m_controlByKind;
}

uint64_t
RoutingStatistics::GetMalformed() const
{
    return m_malformed;
}

uint64_t
RoutingStatistics::GetDiscoveries() const
{
    return m_discoveries;
}

std::optional<double>
RoutingStatistics::GetMeanDiscoveryDelayS() const
{
    return Mean(m_delaySumS, m_delayCount);
}

std::optional<double>
Mean(double sum, uint64_t count)
{
    return count == 0 ? std::nullopt : std::optional(sum / static_cast<double>(count));
}

} // namespace ns3::multipath::scenario
