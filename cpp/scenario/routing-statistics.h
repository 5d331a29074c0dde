// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_SCENARIO_ROUTING_STATISTICS_H
#define MANET_SCENARIO_ROUTING_STATISTICS_H

#include "ns3/nstime.h"

#include <map>
#include <optional>
#include <string>

namespace ns3::multipath::scenario
{

/// Control messages, once for each hop, and route discoveries.
class RoutingStatistics
{
  public:
    /// Source and destination, by node number.
    using Pair = std::pair<uint32_t, uint32_t>;

    void NoteControlTx(const std::string& kind);
    void NoteMalformed();
    void NoteDiscoveryStarted(Pair pair);
    void NoteDiscoveryEnded(Pair pair, bool found);
    void NoteDelivery(Pair pair, const Time& leftSource);

    bool IsDiscovering(Pair pair) const;
    const std::map<std::string, uint64_t>& GetControlByKind() const;
    uint64_t GetMalformed() const;
    uint64_t GetDiscoveries() const;

    /// From the start of a discovery to the arrival of the first packet sent once it had succeeded.
    std::optional<double> GetMeanDiscoveryDelayS() const;

  private:
    struct Discovery
    {
        Time started;
        std::optional<Time> found;
    };

    std::map<std::string, uint64_t> m_controlByKind;
    uint64_t m_malformed{0};
    uint64_t m_discoveries{0};
    std::map<Pair, Discovery> m_awaitingDelivery;
    double m_delaySumS{0};
    uint64_t m_delayCount{0};
};

/// Nothing for no values: a mean over none is missing, not 0.
std::optional<double> Mean(double sum, uint64_t count);

} // namespace ns3::multipath::scenario

#endif // MANET_SCENARIO_ROUTING_STATISTICS_H
