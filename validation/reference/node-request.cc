// SPDX-License-Identifier: GPL-2.0-only

// What the model does with a RREQ: RFC 3561 6.5 and 6.6, and section 3.2 of the AOMDV paper.

#include "node.h"

namespace reference
{

Node::Flood&
Node::Remember(const Message& request, unsigned ttl)
{
    Flood& flood = m_floods[{request.originator, *request.id}];
    flood.expires = m_now + m_config.pathDiscoveryTime + Waits(m_config.netDiameter);
    flood.order = ++m_floodCount;
    flood.request = request;
    flood.ttl = ttl;
    return flood;
}

void
Node::OnRequest(Message request, Address sender, unsigned ttl)
{
    const FloodId id{request.originator, *request.id};
    if (request.originator == m_self.address || Ignores(sender, id))
    {
        return;
    }
    const bool isFirst = !FindFlood(id);
    const bool isDestination = request.destination == m_self.address;
    m_protocol->ReceiveRequest(request.metrics, m_self);
    Flood& flood = isFirst ? Remember(request, ttl) : m_floods.at(id);
    const bool isSpared = m_self.charge <= m_config.relayReserve ||
                          (m_config.spareEnds && m_now < m_lastOwnData + 30 * SECOND);
    if (isFirst && !isDestination && (isSpared || m_self.draw >= m_protocol->Willingness(m_self)))
    {
        flood.declined = true;
        Count("declined");
    }
    const Address firstHop = request.hops == 0 ? m_self.address : request.farHop.value_or(sender);
    const Copy copy{sender, firstHop, request.hops + 1, request.metrics, m_protocol->Hold(m_self)};
    if (flood.declined)
    {
        return;
    }
    if (m_protocol->surveyWait > 0 && !m_protocol->asksNeighbours &&
        !flood.activeNeighbours.count(sender))
    {
        (flood.passedOn ? flood.lateNeighbours : flood.activeNeighbours).insert(sender);
    }
    if (!isDestination && !isFirst && !flood.HasCopyFrom(sender) &&
        request.hops <= flood.kept.front().hops)
    {
        flood.detours.emplace_back(sender, request.hops);
    }
    const bool isBetter = TakeBetter(flood, copy, ttl);
    const bool isKnown = flood.HasCopyFrom(sender);
    if (isDestination && (isBetter || !isKnown) && !request.unknownSeq &&
        IsNewer(request.destinationSeq, m_seq))
    {
        m_seq = request.destinationSeq;
    }
    if (isKnown)
    {
        return;
    }

    const bool isSingle = m_protocol->keeps == Keeps::SINGLE_PATH;
    bool isTaken = false;
    if (m_protocol->relaysReply && (isFirst || !isSingle))
    {
        const Time minimal =
            2 * (m_config.netTraversalTime - copy.hops * m_config.nodeTraversalTime);
        const Time life = isSingle ? std::max<Time>(minimal, 0) : m_config.sparePathLifetime;
        const Key back{request.originator, 0};
        isTaken = Learn(back, request.originatorSeq, request, sender, life) != Update::REFUSED;
        if (isTaken)
        {
            OnPathTaken(back);
        }
    }
    if (!isFirst && !isDestination && !isTaken && !m_protocol->Wants(copy, flood.kept[0], m_self))
    {
        return;
    }
    flood.kept.push_back(copy);

    if (isDestination)
    {
        if (m_protocol->destinationWait == 0)
        {
            AnswerAsDestination(flood);
        }
        else if (isFirst)
        {
            m_timers[{Job::COLLECTION, id.first, id.second}] = m_now + m_protocol->destinationWait;
        }
    }
    else if (!AnswerAsRelay(flood, request, sender) && isFirst && ttl > 1)
    {
        HoldOrPassOn(flood);
    }
}

/// For protocols whose relays keep one copy, and whose destination waits.
bool
Node::TakeBetter(Flood& flood, const Copy& copy, unsigned ttl)
{
    const bool isDestination = flood.request.destination == m_self.address;
    for (Copy& kept : flood.kept)
    {
        if ((!isDestination || kept.sender == copy.sender) && !flood.taken.count(kept.sender) &&
            m_protocol->IsBetter(copy, kept))
        {
            Count(isDestination ? "better_at_destination" : "better_at_relay");
            kept = copy;
            flood.ttl = ttl;
            if (!isDestination && ttl > 1)
            {
                HoldOrPassOn(flood);
            }
            return true;
        }
    }
    return false;
}

void
Node::HoldOrPassOn(Flood& flood)
{
    const Timer timer{Job::HOLD, flood.request.originator, *flood.request.id};
    if (m_protocol->longestHold > 0)
    {
        Time& due = m_timers.emplace(timer, NEVER).first->second;
        due = std::min(due, m_now + flood.kept.front().hold);
    }
    else if (m_protocol->surveyWait > 0)
    {
        Message query{Type::QUERY};
        query.originator = flood.request.originator;
        query.id = flood.request.id;
        if (m_protocol->asksNeighbours)
        {
            Broadcast(query, 1);
        }
        m_timers[timer] = m_now + m_protocol->surveyWait;
    }
    else
    {
        PassOn(flood);
    }
}

void
Node::AnswerAgain(const Message& failed)
{
    Flood* flood = FindLatestFlood(failed);
    if (flood && failed.destination == m_self.address &&
        !m_timers.count({Job::COLLECTION, failed.originator, *flood->request.id}))
    {
        Count("own_reply_failed");
        AnswerAsDestination(*flood);
    }
}

void
Node::AnswerAsDestination(Flood& flood)
{
    Copies usable;
    for (const Copy& copy : flood.kept)
    {
        if (!IsBlacklisted(copy.sender))
        {
            usable.push_back(copy);
        }
    }
    if (usable.empty())
    {
        return;
    }
    const bool isSingle = m_protocol->keeps == Keeps::SINGLE_PATH;
    for (const Answer& answer : m_protocol->Answers(usable, m_self))
    {
        if (!flood.Take(answer.neighbour))
        {
            continue;
        }
        Count(flood.answerSeq ? "answered_again" : "answered_first");
        if (m_protocol->relaysReply)
        {
            if (flood.answerSeq.value_or(m_seq) != m_seq)
            {
                Count("answered_with_new_number");
            }
            flood.answerSeq = m_seq;
        }
        else if (!flood.answerSeq)
        {
            flood.answerSeq = ++m_seq;
        }
        Message reply{Type::RREP};
        reply.destination = m_self.address;
        reply.destinationSeq = *flood.answerSeq;
        reply.originator = flood.request.originator;
        reply.lifetimeMs =
            (isSingle ? m_config.myRouteTimeout : m_config.sparePathLifetime) / MILLISECOND;
        reply.id = isSingle ? std::nullopt : flood.request.id;
        reply.metrics = answer.metrics;
        SendReply(reply, answer.neighbour);
    }
}

std::vector<size_t>
Node::Vouchable(const Message& request, Address sender)
{
    std::vector<size_t> indices;
    const Route* route = FindValid({request.destination, 0});
    if (!route || (!request.unknownSeq && IsNewer(request.destinationSeq, route->seq)))
    {
        return indices;
    }
    for (size_t i = 0; i < route->paths.size(); ++i)
    {
        const Path& path = route->paths[i];
        if (path.nextHop != sender && path.nextHop != request.originator &&
            (m_now < path.recentUntil || m_protocol->keeps == Keeps::SINGLE_PATH))
        {
            indices.push_back(i);
        }
    }
    return indices;
}

bool
Node::AnswerAsRelay(Flood& flood, const Message& request, Address sender)
{
    const auto vouchable = Vouchable(request, sender);
    if (!m_protocol->relaysReply || request.destinationOnly || vouchable.empty())
    {
        return false;
    }
    const Key key{request.destination, 0};
    const Route& route = m_routes.at(key);
    for (const size_t i : m_protocol->Rank(route.paths))
    {
        if (std::count(vouchable.begin(), vouchable.end(), i) && MayOffer(route, i, flood))
        {
            Count("relay_replied");
            Offer(key, i, request.originator, sender, &flood);
            if (request.gratuitous && FindValid({request.originator, 0}))
            {
                Count("gratuitous");
                Offer({request.originator, 0}, 0, key.destination, route.paths[i].nextHop, nullptr);
            }
            return true;
        }
    }
    return false;
}

void
Node::PassOn(Flood& flood)
{
    if (flood.ttl <= 1)
    {
        return;
    }
    const Copy& first = flood.kept.front();
    Message request = flood.request;
    request.metrics = first.metrics;
    request.hops = first.hops;
    request.farHop = first.firstHop;
    m_protocol->RelayRequest(request.metrics, m_self, flood.activeNeighbours.size());
    const Route* ahead = FindRoute(KeyOf(request.originator, request.destination));
    if (ahead && (request.unknownSeq || IsNewer(ahead->seq, request.destinationSeq)))
    {
        request.unknownSeq = false;
        request.destinationSeq = ahead->seq;
    }
    Route* back = m_protocol->relaysReply ? FindValid({request.originator, 0}) : nullptr;
    if (back && back->seq == request.originatorSeq)
    {
        request.hops = std::max(request.hops, back->Advertise());
        request.farHop = back->paths.front().lastHop;
    }
    if (m_protocol->keeps == Keeps::SINGLE_PATH)
    {
        request.farHop.reset();
    }
    flood.passedOn = true;
    const auto vouchable = Vouchable(flood.request, first.sender);
    if (!m_protocol->relaysSteer || vouchable.empty())
    {
        Broadcast(request, flood.ttl - 1);
        return;
    }
    Count("steered");
    for (const size_t i : vouchable)
    {
        Unicast(request, ahead->paths[i].nextHop, flood.ttl - 1);
    }
}

void
Node::OnQuery(const FloodId& id, Address sender)
{
    Flood* flood = FindFlood(id);
    if (!flood || !m_protocol->asksNeighbours)
    {
        return;
    }
    if (flood->passedOn && !flood->activeNeighbours.count(sender))
    {
        flood->lateNeighbours.insert(sender);
        Count("late_query");
    }
    m_timers.emplace(Timer{Job::SURVEY_ANSWER, id.first, id.second},
                     m_now + RandomDelay(m_protocol->surveyWait / 2));
}

} // namespace reference
