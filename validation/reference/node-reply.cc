// SPDX-License-Identifier: GPL-2.0-only

// What the model does with a RREP or an RDER: RFC 3561 6.7, and the papers' ways back.

#include "node.h"

namespace reference
{

Update
Node::Learn(const Key& key, uint32_t seq, const Message& message, Address sender, Time life)
{
    if (!FindRoute(key))
    {
        if (m_routes.size() >= m_config.maxRoutes)
        {
            const auto age = [](const auto& entry) {
                return entry.second.paths.empty() ? entry.second.invalidSince : NEVER;
            };
            const auto oldest = std::min_element(m_routes.begin(),
                                                 m_routes.end(),
                                                 [&](auto& a, auto& b) { return age(a) < age(b); });
            Count("table_full");
            if (age(*oldest) == NEVER)
            {
                return Update::REFUSED;
            }
            m_routes.erase(oldest);
        }
        m_routes[key].seq = seq;
    }
    Route& route = m_routes.at(key);
    if (IsNewer(seq, route.seq) && seq < route.seq)
    {
        Count("wrapped");
    }
    const Path path{sender,
                    message.hops == 0 ? m_self.address : message.farHop.value_or(sender),
                    message.hops + 1,
                    m_now + life,
                    m_now + m_config.activeRouteTimeout,
                    message.metrics};
    const Update update = route.Consider(seq, path, *m_protocol);
    static const std::array<std::string, 5> names{"path_refused",
                                                  "path_replaced",
                                                  "path_refreshed",
                                                  "path_added",
                                                  "path_displaced"};
    Count(names.at(static_cast<size_t>(update)));
    return update;
}

void
Node::OnReply(Message reply, Address sender)
{
    if (reply.acknowledge)
    {
        Unicast({Type::RREP_ACK}, sender, 1);
    }
    if (reply.destination == m_self.address)
    {
        return;
    }
    const bool isSource = reply.originator == m_self.address;
    Flood* flood = reply.id ? FindFlood({reply.originator, *reply.id}) : nullptr;
    if (isSource)
    {
        m_protocol->ReceiveReply(reply.metrics, m_self);
    }
    else if (flood)
    {
        flood->Take(sender);
    }
    if (!isSource && m_protocol->keeps == Keeps::PER_FLOW)
    {
        RelayPerFlow(reply, sender, flood);
        return;
    }
    const Key key = KeyOf(reply.originator, reply.destination);
    const Update update =
        Learn(key, reply.destinationSeq, reply, sender, reply.lifetimeMs * MILLISECOND);
    if (update != Update::REFUSED)
    {
        OnPathTaken(key);
    }
    if (isSource || !FindValid(key))
    {
        return;
    }
    if (m_protocol->keeps == Keeps::SINGLE_PATH)
    {
        RelaySingle(reply, update);
    }
    else
    {
        RelayPerDestination(reply, sender, update, flood);
    }
}

void
Node::RelaySingle(const Message& reply, Update update)
{
    Flood* latest = FindLatestFlood(reply);
    const Route* back = FindValid({reply.originator, 0});
    if (back && (update == Update::REPLACED || !latest || latest->offered.empty()))
    {
        Offer({reply.destination, 0}, 0, reply.originator, back->paths[0].nextHop, latest);
    }
}

void
Node::RelayPerDestination(const Message& reply, Address sender, Update update, Flood* flood)
{
    const Key key{reply.destination, 0};
    Route& route = m_routes.at(key);
    auto candidates = m_protocol->Rank(route.paths);
    if (update != Update::REFUSED && !m_protocol->firstPathOnly)
    {
        candidates = {static_cast<size_t>(route.FindVia(sender) - route.paths.data())};
    }
    if (!flood)
    {
        const Route* back = FindValid({reply.originator, 0});
        if (back && !reply.id)
        {
            const size_t index = m_protocol->firstPathOnly ? 0 : candidates[0];
            Offer(key, index, reply.originator, back->paths[0].nextHop, nullptr);
        }
        return;
    }
    for (const size_t i : candidates)
    {
        if (MayOffer(route, i, *flood))
        {
            if (const auto neighbour = WayBack(*flood, route.paths[i]))
            {
                Offer(key, i, reply.originator, *neighbour, flood);
            }
            return;
        }
    }
}

void
Node::RelayPerFlow(const Message& reply, Address sender, Flood* flood)
{
    const Key key{reply.destination, reply.originator};
    if (!reply.id)
    {
        return;
    }
    const Route* served = FindValid(key);
    if (served && !IsNewer(reply.destinationSeq, served->seq))
    {
        if (reply.destinationSeq != served->seq || served->paths[0].nextHop != sender)
        {
            SendRder(reply, sender);
        }
        return;
    }
    if (Learn(key, reply.destinationSeq, reply, sender, reply.lifetimeMs * MILLISECOND) ==
        Update::REFUSED)
    {
        SendRder(reply, sender);
        return;
    }
    OfferOrGiveUp(key, flood, reply);
}

void
Node::OfferOrGiveUp(const Key& key, Flood* flood, const Message& cause, bool hasFailed)
{
    Route& route = m_routes.at(key);
    route.precursors.clear();
    std::optional<Address> neighbour;
    if (flood && !flood->kept.empty())
    {
        const Path& path = route.paths[0];
        const bool mayDetour = hasFailed || flood->kept[0].sender == path.nextHop;
        neighbour = mayDetour ? Detour(*flood, path) : WayBack(*flood, path);
    }
    if (neighbour)
    {
        Offer(key, 0, key.source, *neighbour, flood);
        return;
    }
    Count("no_way_back");
    SendRder(cause, route.paths[0].nextHop);
    route.RemovePaths(m_now, [](const Path&) { return true; });
}

void
Node::RelayAgain(const Message& failed, Address neighbour)
{
    Flood* flood = failed.id ? FindFlood({failed.originator, *failed.id}) : nullptr;
    if (m_protocol->keeps == Keeps::SINGLE_PATH)
    {
        flood = FindLatestFlood(failed);
    }
    const Key key = KeyOf(failed.originator, failed.destination);
    const Route* route = FindValid(key);
    if (!flood || !route || route->seq != failed.destinationSeq ||
        flood->lastOffer != std::pair(neighbour, route->seq))
    {
        return;
    }
    for (size_t i = 0; i < route->paths.size(); ++i)
    {
        if (route->paths[i].lastHop != failed.farHop.value_or(route->paths[i].lastHop))
        {
            continue;
        }
        Count("relayed_reply_failed");
        if (m_protocol->keeps == Keeps::PER_FLOW)
        {
            OfferOrGiveUp(key, flood, failed, true);
        }
        else if (const auto other = Detour(*flood, route->paths[i]))
        {
            Offer(key, i, failed.originator, *other, flood);
        }
        return;
    }
}

std::optional<Address>
Node::Detour(const Flood& flood, const Path& path)
{
    if (const auto kept = WayBack(flood, path); kept && m_protocol->keeps != Keeps::SINGLE_PATH)
    {
        return kept;
    }
    std::optional<Address> nearest;
    unsigned fewest = 256;
    for (const auto& [sender, hops] : flood.detours)
    {
        if (hops < fewest && sender != path.nextHop && !IsBlacklisted(sender))
        {
            nearest = sender;
            fewest = hops;
        }
    }
    if (nearest)
    {
        Count("detour");
    }
    return nearest;
}

void
Node::OnRder(const Message& rder, Address sender)
{
    Flood* flood = FindFlood({rder.originator, *rder.id});
    if (!flood || !m_protocol->returnsRder)
    {
        return;
    }
    const Key key{flood->request.destination, rder.originator};
    const Route* route = FindValid(key);
    if (route && flood->lastOffer == std::pair(sender, route->seq))
    {
        Count("rder_retry");
        OfferOrGiveUp(key, flood, rder);
    }
}

void
Node::SendRder(const Message& cause, Address neighbour)
{
    if (m_protocol->returnsRder)
    {
        Message rder{Type::RDER};
        rder.id = cause.id;
        rder.originator = cause.originator;
        Unicast(rder, neighbour, 1);
    }
}

bool
Node::MayOffer(const Route& route, size_t index, const Flood& flood) const
{
    return (index == 0 || !m_protocol->firstPathOnly) &&
           !flood.offered.count({route.seq, route.paths[index].lastHop});
}

std::optional<Address>
Node::WayBack(const Flood& flood, const Path& path) const
{
    const auto rate = [&](const Copy& copy) {
        return m_protocol->RateWayBack(copy, path.metrics, m_self);
    };
    for (const size_t i : RankBy(flood.kept, rate))
    {
        const Address neighbour = flood.kept[i].sender;
        if (neighbour != path.nextHop && !flood.taken.count(neighbour))
        {
            return neighbour;
        }
    }
    return std::nullopt;
}

void
Node::Offer(const Key& key, size_t index, Address originator, Address neighbour, Flood* flood)
{
    Route& route = m_routes.at(key);
    const Path& path = route.paths[index];
    Message reply{Type::RREP};
    reply.hops = route.Advertise();
    reply.destination = key.destination;
    reply.destinationSeq = route.seq;
    reply.originator = originator;
    reply.lifetimeMs = (path.expires - m_now) / MILLISECOND;
    reply.metrics = path.metrics;
    m_protocol->RelayReply(reply.metrics, m_self, flood ? flood->lateNeighbours.size() : 0);
    if (m_protocol->keeps != Keeps::SINGLE_PATH)
    {
        reply.farHop = path.lastHop;
        reply.id = flood ? flood->request.id : std::nullopt;
    }
    route.precursors.insert(neighbour);
    if (flood)
    {
        flood->Take(neighbour);
        flood->offered.insert({route.seq, path.lastHop});
        flood->lastOffer = {neighbour, route.seq};
    }
    if (Route* back = m_protocol->relaysReply ? FindValid({originator, 0}) : nullptr)
    {
        back->precursors.insert(path.nextHop);
        if (Path* used = back->FindVia(neighbour))
        {
            used->expires = std::max(used->expires, m_now + IdleLifetime());
        }
    }
    if (m_protocol->batteryCheckInterval > 0)
    {
        route.chargeAtOffer = m_self.charge;
        m_timers.emplace(Timer{Job::BATTERY_CHECK, 0, 0}, m_now + m_protocol->batteryCheckInterval);
    }
    SendReply(reply, neighbour);
}

void
Node::SendReply(Message reply, Address neighbour)
{
    reply.acknowledge = m_config.acknowledgeReplies;
    if (reply.acknowledge)
    {
        m_timers.emplace(Timer{Job::ACKNOWLEDGEMENT, neighbour, 0}, m_now + m_config.nextHopWait);
    }
    Unicast(reply, neighbour, m_config.netDiameter);
}

} // namespace reference
