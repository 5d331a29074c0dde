// SPDX-License-Identifier: GPL-2.0-only

// The model's links, HELLOs and RERRs: RFC 3561 6.8 to 6.11, and MEP-AODV's battery check.

#include "node.h"

#include <array>

namespace reference
{

void
Node::Hear(Address address)
{
    Neighbour& neighbour = m_neighbours[address];
    neighbour.heard = m_now;
    neighbour.lost = false;
    m_failedDiscoveries.erase({address, 0});
    if (IsAdjacent(address) && m_discoveries.count({address, 0}))
    {
        EndDiscovery({address, 0}, true);
    }
}

Time
Node::SilenceEnds(const Neighbour& neighbour) const
{
    const Time own = m_config.allowedHelloLoss * m_config.helloInterval;
    const Time allowed = std::max(own, neighbour.helloLifetime) + m_config.helloInterval / 2;
    if ((!neighbour.sendsHellos && m_config.linkFeedback) || neighbour.heard == LONG_AGO ||
        neighbour.lost || m_config.helloMode == "off")
    {
        return NEVER;
    }
    if (m_config.helloMode == "always")
    {
        return neighbour.heard + allowed;
    }
    const Time end = std::max(neighbour.heard, neighbour.usedSince) + allowed;
    return end <= neighbour.usedUntil || OwesHellos(neighbour) ? end : NEVER;
}

bool
Node::OwesHellos(const Neighbour& neighbour) const
{
    return !m_config.linkFeedback && !neighbour.lost && neighbour.heard != LONG_AGO &&
           neighbour.heard < neighbour.usedSince;
}

bool
Node::IsActiveFlow(const Key& key, const Route& route) const
{
    return key.source != 0 && key.source == m_self.address &&
           std::any_of(route.paths.begin(), route.paths.end(), [this](const Path& path) {
               return m_now < path.recentUntil;
           });
}

void
Node::Distrust(Address address, bool blacklist)
{
    Neighbour& neighbour = m_neighbours[address];
    if (neighbour.distrustedUntil <= m_now)
    {
        if (++neighbour.failures > 1)
        {
            Count("distrusted_again");
        }
        neighbour.blacklisted = false;
        neighbour.lastIgnored.reset();
        neighbour.missed = 0;
    }
    neighbour.failures = std::min(neighbour.failures, 4U);
    const std::array<Time, 4> factors{1, 4, 16, 64};
    neighbour.distrustedUntil =
        m_now + m_config.blackListTimeout * factors.at(neighbour.failures - 1);
    if (blacklist)
    {
        Count("blacklisted");
        neighbour.blacklisted = true;
    }
}

void
Node::Trust(Address address)
{
    m_neighbours[address].failures = 0;
    m_neighbours[address].distrustedUntil = LONG_AGO;
}

bool
Node::IsBlacklisted(Address address)
{
    return m_neighbours[address].blacklisted && m_now < m_neighbours[address].distrustedUntil;
}

bool
Node::Ignores(Address sender, const FloodId& id)
{
    Neighbour& neighbour = m_neighbours[sender];
    if (!IsBlacklisted(sender))
    {
        return false;
    }
    if (neighbour.lastIgnored && neighbour.lastIgnored != id)
    {
        neighbour.missed = FindFlood(*neighbour.lastIgnored) ? 0 : neighbour.missed + 1;
    }
    neighbour.lastIgnored = id;
    const std::array<unsigned, 4> enough{1, 2, 4, 8};
    if (neighbour.missed < enough.at(neighbour.failures - 1))
    {
        return true;
    }
    Count("only_way_in");
    neighbour.distrustedUntil = LONG_AGO;
    return false;
}

void
Node::BreakLink(Address neighbour)
{
    m_neighbours[neighbour].lost = true;
    std::vector<Key> lost;
    std::vector<Key> toRenew;
    for (auto& [key, route] : m_routes)
    {
        if (m_protocol->searchesAfterBreak && route.FindVia(neighbour) && IsActiveFlow(key, route))
        {
            toRenew.push_back(key);
        }
        route.precursors.erase(neighbour);
        if (route.FindVia(neighbour) && route.paths.size() > 1)
        {
            Count("failover");
        }
        if (route.RemovePaths(m_now, [&](const Path& path) { return path.nextHop == neighbour; }))
        {
            lost.push_back(key);
        }
    }
    ReportLost(lost, false);
    for (const Key& key : toRenew)
    {
        Discover(key, key.source);
    }
}

void
Node::OnError(const Message& error, Address sender)
{
    if (error.noDelete)
    {
        return;
    }
    std::vector<Key> lost;
    std::vector<Key> toRenew;
    for (const auto& entry : error.unreachable)
    {
        const Key key = KeyOf(entry.source, entry.destination);
        Route* route = FindValid(key);
        if (!route || !route->FindVia(sender))
        {
            continue;
        }
        if ((error.withdrawn || m_protocol->searchesAfterBreak) && IsActiveFlow(key, *route))
        {
            toRenew.push_back(key);
        }
        if (!route->RemovePaths(m_now, [&](const Path& path) { return path.nextHop == sender; }))
        {
            Count("failover");
            continue;
        }
        if (entry.seq != 0 && IsNewer(entry.seq, route->seq))
        {
            route->seq = entry.seq;
        }
        lost.push_back(key);
    }
    ReportLost(lost, error.withdrawn);
    for (const Key& key : toRenew)
    {
        Count("renewed");
        Discover(key, key.source);
    }
}

void
Node::ReportLost(const std::vector<Key>& lost, bool withdrawn)
{
    Message error{Type::RERR};
    error.withdrawn = withdrawn;
    std::set<Address> precursors;
    for (const Key& key : lost)
    {
        Route& route = m_routes.at(key);
        if (!route.precursors.empty())
        {
            error.unreachable.push_back({key.destination, route.seq, key.source});
            precursors.insert(route.precursors.begin(), route.precursors.end());
            route.precursors.clear();
        }
    }
    if (precursors.empty())
    {
        return;
    }
    if (!MayReport(error))
    {
        return;
    }
    if (precursors.size() == 1)
    {
        Unicast(error, *precursors.begin(), 1);
    }
    else
    {
        Broadcast(error, 1);
    }
}

bool
Node::MayReport(const Message& error)
{
    if (!TakeRoom(m_errorTimes, m_config.rerrRateLimit))
    {
        Count("rerr_held_back");
        return false;
    }
    for (const auto& entry : error.unreachable)
    {
        if (Route* route = FindRoute({entry.destination, entry.source}))
        {
            route->lastError = m_now;
        }
    }
    return true;
}

void
Node::ReportNoRoute(const Key& key)
{
    const Route* route = FindRoute(key);
    Message error{Type::RERR};
    error.unreachable = {{key.destination, route ? route->seq : 0, key.source}};
    if ((!route || route->lastError + m_config.nodeTraversalTime <= m_now) && MayReport(error))
    {
        Broadcast(error, 1);
    }
}

void
Node::StartHellos()
{
    if (m_config.helloMode == "always" || (m_config.helloMode == "active" && m_now < m_activeUntil))
    {
        m_timers.emplace(Timer{Job::HELLO, 0, 0}, m_now + RandomDelay(m_config.helloInterval));
    }
}

void
Node::OnHelloTimer()
{
    if (m_self.address == 0 || (m_config.helloMode == "active" && m_activeUntil <= m_now))
    {
        return;
    }
    Message hello{Type::RREP};
    hello.destination = hello.originator = m_self.address;
    hello.destinationSeq = m_seq;
    hello.lifetimeMs = m_config.allowedHelloLoss * m_config.helloInterval / MILLISECOND;
    Broadcast(hello, 1);
    m_timers[{Job::HELLO, 0, 0}] = m_now + m_config.helloInterval;
}

void
Node::CheckBattery()
{
    std::vector<Key> left;
    for (auto& [key, route] : m_routes)
    {
        if (!route.chargeAtOffer || route.precursors.empty())
        {
            continue;
        }
        if (m_protocol->HasWorsened(*route.chargeAtOffer, m_self))
        {
            Count("withdrew");
            route.RemovePaths(m_now, [](const Path&) { return true; });
            left.push_back(key);
        }
        else
        {
            m_timers[{Job::BATTERY_CHECK, 0, 0}] = m_now + m_protocol->batteryCheckInterval;
        }
    }
    ReportLost(left, true);
}

} // namespace reference
