// SPDX-License-Identifier: GPL-2.0-only

// The model's data packets: forwarding, salvage and the send buffer.

#include "node.h"

namespace reference
{

using manet::ActionKind;
using manet::EventKind;

void
Node::OnData(const manet::Event& packet)
{
    const Key key = KeyOf(packet.source, packet.destination);
    const bool isOwn = packet.source == m_self.address;
    const bool isReturned = packet.kind == EventKind::Returned;
    if (HasWay(key) && (isReturned || !isOwn || !IsWaiting(key)))
    {
        if (isReturned)
        {
            Count("salvaged");
        }
        Forward(packet.handle, packet.source, key);
    }
    else if (packet.kind == EventKind::Offered)
    {
        return;
    }
    else if (isOwn)
    {
        Buffer(packet, key);
    }
    else
    {
        Drop(packet.handle, isReturned ? "link_broken" : "no_route");
        ReportNoRoute(key);
    }
}

void
Node::OnDelivered(const manet::Event& packet)
{
    Count("delivered");
    m_lastOwnData = m_now;
    NoteData(packet.source);
}

void
Node::OnDataBroadcast(const manet::Event& packet)
{
    Time& knownUntil = m_dataBroadcasts[{packet.source, packet.handle}];
    if (knownUntil <= m_now)
    {
        knownUntil = m_now + m_config.pathDiscoveryTime;
        const Time delay = m_config.enableBroadcast ? RandomDelay(m_config.maxJitter) : -1;
        m_outputs.push_back({ActionKind::Accept, "", 0, packet.handle, 0, delay});
    }
}

bool
Node::IsAdjacent(Address destination) const
{
    if (!m_config.deliverDirectly || m_protocol->keeps == Keeps::PER_FLOW ||
        !m_neighbours.count(destination))
    {
        return false;
    }
    const Neighbour& neighbour = m_neighbours.at(destination);
    return m_now < neighbour.heard + m_config.activeRouteTimeout && !neighbour.lost &&
           neighbour.distrustedUntil <= m_now;
}

bool
Node::HasWay(const Key& key)
{
    return IsAdjacent(key.destination) || FindValid(key);
}

bool
Node::IsWaiting(const Key& key) const
{
    return std::any_of(m_buffer.begin(), m_buffer.end(), [&](auto& w) { return w.key == key; });
}

void
Node::Forward(uint64_t handle, Address source, const Key& key)
{
    Route* route = FindValid(key);
    Address nextHop = key.destination;
    if (!IsAdjacent(key.destination))
    {
        const bool isBound = m_protocol->firstPathOnly && source != m_self.address;
        const size_t index = isBound ? 0 : m_protocol->Choose(*route, m_self);
        nextHop = route->paths[index].nextHop;

        if (route->paths.size() > 1)
        {
            Count(index == 0 ? "chose_oldest" : "chose_other");
        }
    }
    if (route)
    {
        ++route->packets;
    }
    if (Path* path = route ? route->FindVia(nextHop) : nullptr)
    {
        path->expires = std::max(path->expires, m_now + IdleLifetime());
        path->recentUntil = m_now + m_config.activeRouteTimeout;
    }
    Neighbour& neighbour = m_neighbours[nextHop];
    if (neighbour.usedUntil <= m_now && !OwesHellos(neighbour))
    {
        neighbour.usedSince = m_now;
    }
    neighbour.usedUntil = m_now + m_config.activeRouteTimeout;
    m_outputs.push_back({ActionKind::Forward, "", nextHop, handle});
    if (source == m_self.address)
    {
        m_lastOwnData = m_now;
    }
    NoteData(source);
}

void
Node::NoteData(Address source)
{
    m_activeUntil = m_now + m_config.activeRouteTimeout;
    StartHellos();
    Route* back = FindValid({source, 0});
    if (back && m_protocol->keeps == Keeps::SINGLE_PATH)
    {
        back->paths[0].expires = std::max(back->paths[0].expires, m_activeUntil);
    }
}

void
Node::Buffer(const manet::Event& packet, const Key& key)
{
    if (HasWay(key) && m_timers.count({Job::DRAIN, key.destination, key.source}))
    {
        ReleaseOne(key);
    }
    m_buffer.push_back({packet.handle, packet.source, key, m_now + m_config.maxQueueTime});
    if (m_buffer.size() > m_config.maxQueueLen)
    {
        DropWaiting(0, "buffer_full");
    }
    if (!HasWay(key))
    {
        Discover(key, packet.source);
    }
}

void
Node::DropWaiting(size_t index, const std::string& cause)
{
    const Waiting packet = m_buffer[index];
    m_buffer.erase(m_buffer.begin() + static_cast<long>(index));
    Drop(packet.handle, cause);
    if (IsWaiting(packet.key))
    {
        return;
    }
    m_timers.erase({Job::DRAIN, packet.key.destination, packet.key.source});
    if (m_discoveries.count(packet.key))
    {
        EndDiscovery(packet.key, false);
    }
}

void
Node::Drop(uint64_t handle, const std::string& cause)
{
    m_outputs.push_back({ActionKind::Drop, cause, 0, handle});
    Count(cause);
}

void
Node::ReleaseOne(const Key& key)
{
    const auto first =
        std::find_if(m_buffer.begin(), m_buffer.end(), [&](auto& w) { return w.key == key; });
    const Waiting packet = *first;
    m_buffer.erase(first);
    Forward(packet.handle, packet.source, key);
}

void
Node::Drain(const Key& key)
{
    if (!IsWaiting(key))
    {
        return;
    }
    if (!HasWay(key))
    {
        Discover(key, m_self.address);
        return;
    }
    ReleaseOne(key);
    if (IsWaiting(key))
    {
        m_timers[{Job::DRAIN, key.destination, key.source}] = m_now + m_config.drainInterval;
    }
}

} // namespace reference
