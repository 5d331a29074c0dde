// SPDX-License-Identifier: GPL-2.0-only

// The model's discoveries at the source: RFC 3561 6.3 and 6.4.

#include "node.h"

namespace reference
{

void
Node::Discover(const Key& key, Address originator)
{
    if (m_discoveries.count(key))
    {
        return;
    }
    const Route* route = FindRoute(key);
    const unsigned ttl = route ? route->lostHops + m_config.ttlIncrement : m_config.ttlStart;
    Discovery& discovery = m_discoveries[key] = {originator, RingOf(ttl)};
    Report(key, "started");
    const auto failed = m_failedDiscoveries.extract(key);
    if (failed && m_now < failed.mapped().due + 120 * SECOND)
    {
        Count("backed_off");
        const Discovery& last = failed.mapped();
        discovery.ring = last.ring;
        discovery.requests = last.requests;
        discovery.earlierFullSearches = last.earlierFullSearches + last.fullSearches;
        if (m_now < last.due)
        {
            discovery.heldBack = true;
            m_timers[{Job::DISCOVERY, key.destination, key.source}] = discovery.due = last.due;
            return;
        }
    }
    SendRequest(key);
}

std::optional<unsigned>
Node::RingOf(unsigned ttl) const
{
    if (m_protocol->expandingRing && ttl <= m_config.ttlThreshold && ttl < m_config.netDiameter)
    {
        return ttl;
    }
    return std::nullopt;
}

Time
Node::Waits(unsigned hops) const
{
    return m_protocol->destinationWait + hops * (m_protocol->surveyWait + m_protocol->longestHold);
}

Time
Node::QuickTimeout(const Key& key)
{
    unsigned hops = 7;
    if (const Route* route = FindRoute(key))
    {
        unsigned longest = route->paths.empty() ? route->lostHops : 0;
        for (const Path& path : route->paths)
        {
            longest = std::max<unsigned>(longest, path.hops);
        }
        hops = std::min(longest + 2, 255U);
    }
    return 2 * m_config.nodeTraversalTime * (hops + 2) + Waits(hops);
}

void
Node::SendRequest(const Key& key)
{
    Discovery& discovery = m_discoveries.at(key);
    Time& timer = m_timers[{Job::DISCOVERY, key.destination, key.source}];
    discovery.heldBack = !TakeRoom(m_requestTimes, m_config.rreqRateLimit);
    if (discovery.heldBack)
    {
        Count("rreq_held_back");
        timer = discovery.due = m_requestTimes.front() + SECOND;
        return;
    }

    const Route* route = FindRoute(key);
    Message request{Type::RREQ};
    request.gratuitous = m_protocol->relaysReply && m_config.gratuitousReply;
    request.destinationOnly = !m_protocol->relaysReply || m_config.destinationOnly;
    request.unknownSeq = !route;
    request.id = ++m_requestId;
    request.destination = key.destination;
    request.destinationSeq = route ? route->seq : 0;
    request.originator = discovery.originator;
    request.originatorSeq = ++m_seq;
    request.metrics = m_protocol->StartRequest(m_self);
    const unsigned ttl = discovery.ring.value_or(m_config.netDiameter);
    const unsigned doublings =
        std::min(discovery.earlierFullSearches + discovery.fullSearches, m_config.rreqRetries);
    const Time whole = (m_config.netTraversalTime << doublings) + Waits(ttl);
    const bool isQuick = discovery.requests++ < m_config.quickSearches && m_config.rreqRetries > 0;
    if (discovery.ring)
    {
        timer =
            m_now + 2 * m_config.nodeTraversalTime * (ttl + m_config.timeoutBuffer) + Waits(ttl);
        discovery.ring = RingOf(ttl + m_config.ttlIncrement);
    }
    else if (isQuick)
    {
        Count("quick_search");
        timer = m_now + std::min(whole, QuickTimeout(key));
    }
    else
    {
        ++discovery.fullSearches;
        timer = m_now + whole;
    }
    discovery.due = timer;
    Remember(request, ttl);
    Broadcast(request, ttl);
}

void
Node::OnDiscoveryTimer(const Key& key)
{
    Discovery& discovery = m_discoveries.at(key);
    if (discovery.settling)
    {
        EndDiscovery(key, true);
    }
    else if (discovery.fullSearches > m_config.rreqRetries)
    {
        EndDiscovery(key, false);
    }
    else
    {
        if (!discovery.heldBack)
        {
            Report(key, "retried");
        }
        SendRequest(key);
    }
}

void
Node::OnPathTaken(const Key& key)
{
    m_failedDiscoveries.erase(key);
    if (!m_discoveries.count(key))
    {
        return;
    }
    const bool isFull = m_routes.at(key).paths.size() == m_protocol->maxPaths;
    if (m_protocol->sourceWait == 0 || (m_protocol->waitsOnlyForMaxPaths && isFull))
    {
        EndDiscovery(key, true);
    }
    else if (!std::exchange(m_discoveries.at(key).settling, true))
    {
        m_discoveries.at(key).due = m_now + m_protocol->sourceWait;
        m_timers[{Job::DISCOVERY, key.destination, key.source}] = m_discoveries.at(key).due;
    }
}

void
Node::EndDiscovery(const Key& key, bool found)
{
    if (!found && !FindValid(key))
    {
        m_failedDiscoveries[key] = m_discoveries.at(key);
    }
    m_discoveries.erase(key);
    m_timers.erase({Job::DISCOVERY, key.destination, key.source});
    Report(key, found ? "found" : "failed");
    if (found)
    {
        if (!m_timers.count({Job::DRAIN, key.destination, key.source}))
        {
            Drain(key);
        }
        return;
    }
    for (size_t i = 0; i < m_buffer.size();)
    {
        if (m_buffer[i].key == key)
        {
            DropWaiting(i, "discovery_failed");
        }
        else
        {
            ++i;
        }
    }
}

void
Node::Report(const Key& key, const std::string& stage)
{
    m_outputs.push_back({manet::ActionKind::Discovery, stage, key.destination});
    Count(stage);
}

} // namespace reference
