// SPDX-License-Identifier: GPL-2.0-only

// The model's events, time and sending.

#include "node.h"

namespace reference
{

using manet::ActionKind;
using manet::EventKind;

Node::Node(const std::string& protocol, const Settings& settings, uint32_t counters, Tally& tally)
    : m_config{settings},
      m_protocol(MakeProtocol(protocol, settings)),
      m_tally(tally),
      m_seq(counters),
      m_requestId(counters)
{
}

std::vector<Output>
Node::Handle(const Input& input, double draw)
{
    const auto& state = input.state;
    m_now = input.now;
    m_self = {m_self.address,
              state.has_battery ? state.remaining_j : m_config.nominalEnergy,
              state.has_battery ? state.remaining_j / state.capacity_j : 1,
              state.position,
              state.velocity,
              draw,
              input.event.rssi_dbm,
              m_self.drain};
    if (!m_dead && m_self.energy <= 0)
    {
        m_dead = true;
        Shut("node_dead");
        for (auto& [key, route] : m_routes)
        {
            route.RemovePaths(m_now, [](const Path&) { return true; });
        }
        m_timers.clear();
        m_neighbours.clear();
        m_reading.reset();
        m_outputs.push_back({ActionKind::Died});
        Count("death");
    }
    if (!m_dead)
    {
        Expire();
        RunTimers();
        if (m_reading && m_reading->first + m_protocol->sampleInterval <= m_now)
        {
            SampleBattery();
        }
        Dispatch(input);
    }
    else if (input.event.kind == EventKind::Data || input.event.kind == EventKind::Returned)
    {
        Drop(input.event.handle, "node_dead");
    }
    return std::exchange(m_outputs, {});
}

void
Node::Revive()
{
    if (!std::exchange(m_dead, false))
    {
        return;
    }
    m_self = {};
    m_activeUntil = m_lastOwnData = LONG_AGO;
    m_jittered.clear();
    for (auto& [key, route] : m_routes)
    {
        route.precursors.clear();
    }
    for (auto& [id, flood] : m_floods)
    {
        flood.declined = true;
        flood.kept.clear();
        flood.detours.clear();
        flood.lastOffer.reset();
    }
    Count("revived");
}

void
Node::SampleBattery()
{
    if (m_reading)
    {
        const double lost = std::max(m_reading->second - m_self.energy, 0.0);
        const double seconds = static_cast<double>(m_now - m_reading->first) / SECOND;
        m_self.drain = m_protocol->Smooth(m_self.drain, lost / seconds);
        Count("sampled");
    }
    m_reading = {m_now, m_self.energy};
}

void
Node::Dispatch(const Input& input)
{
    const auto& event = input.event;
    switch (event.kind)
    {
    case EventKind::AddressUp:
        m_self.address = event.peer;
        StartHellos();
        if (!m_reading && m_protocol->sampleInterval > 0)
        {
            SampleBattery();
        }
        break;
    case EventKind::AddressDown:
        Shut("interface_down");
        m_self.address = 0;
        break;
    case EventKind::Message:
        Receive(input);
        break;
    case EventKind::Overheard:
        if (const auto reply = Decode(input.bytes); reply && reply->type == Type::RREP && reply->id)
        {
            Flood* flood = FindFlood({reply->originator, *reply->id});
            if (flood && m_protocol->returnsRder && flood->Take(event.peer))
            {
                Count("struck_off");
            }
        }
        break;
    case EventKind::Data:
    case EventKind::Offered:
    case EventKind::Returned:
        OnData(event);
        break;
    case EventKind::Delivered:
        OnDelivered(event);
        break;
    case EventKind::Broadcast:
        OnDataBroadcast(event);
        break;
    case EventKind::LinkBroken: {
        const auto failed = Decode(input.bytes);
        const bool isReply = failed && failed->GetKind() == "rrep";
        Distrust(event.peer, isReply);
        BreakLink(event.peer);
        if (isReply)
        {
            AnswerAgain(*failed);
            RelayAgain(*failed, event.peer);
        }
        break;
    }
    case EventKind::LinkConfirmed:
        Trust(event.peer);
        Hear(event.peer);
        break;
    default:
        break;
    }
}

std::optional<Message>
Node::Decode(const Bytes& bytes) const
{
    auto message = Parse(bytes);
    if (message && !message->IsHello() &&
        ((message->type == Type::RREQ && message->metrics.size() != m_protocol->requestMetrics) ||
         (message->type == Type::RREP && message->metrics.size() != m_protocol->replyMetrics)))
    {
        return std::nullopt;
    }
    return message;
}

void
Node::Receive(const Input& input)
{
    const Address sender = input.event.peer;
    const auto message = Decode(input.bytes);
    m_outputs.push_back({ActionKind::Received, message ? message->GetKind() : "malformed"});
    if (!message)
    {
        Count("malformed");
        return;
    }
    switch (message->type)
    {
    case Type::RREQ:
        OnRequest(*message, sender, input.event.ttl);
        break;
    case Type::RREP:
        if (message->IsHello())
        {
            m_neighbours[sender].sendsHellos = true;
            m_neighbours[sender].helloLifetime = message->lifetimeMs * MILLISECOND;
        }
        else
        {
            Trust(sender);
            OnReply(*message, sender);
        }
        break;
    case Type::RERR:
        OnError(*message, sender);
        break;
    case Type::RREP_ACK:
        Trust(sender);
        m_timers.erase({Job::ACKNOWLEDGEMENT, sender, 0});
        break;
    case Type::RDER:
        OnRder(*message, sender);
        break;
    case Type::QUERY:
        OnQuery({message->originator, *message->id}, sender);
        break;
    case Type::ANSWER:
        if (m_protocol->asksNeighbours &&
            m_timers.count({Job::HOLD, message->originator, *message->id}))
        {
            m_floods.at({message->originator, *message->id}).activeNeighbours.insert(sender);
        }
        break;
    }
    Hear(sender);
}

void
Node::Expire()
{
    for (auto& [key, route] : m_routes)
    {
        if (route.RemovePaths(m_now, [this](const Path& path) { return path.expires <= m_now; }))
        {
            route.precursors.clear();
            Count("route_expired");
        }
    }
    for (auto flood = m_floods.begin(); flood != m_floods.end();)
    {
        flood = flood->second.expires <= m_now ? m_floods.erase(flood) : std::next(flood);
    }
    while (!m_buffer.empty() && m_buffer.front().expires <= m_now)
    {
        DropWaiting(0, "buffer_timeout");
    }
    for (const auto& [address, neighbour] : m_neighbours)
    {
        if (SilenceEnds(neighbour) <= m_now)
        {
            Count("hellos_missed");
            BreakLink(address);
        }
    }
}

Time
Node::GetDeadline() const
{
    Time deadline = m_buffer.empty() ? NEVER : m_buffer.front().expires;
    if (m_reading)
    {
        deadline = std::min(deadline, m_reading->first + m_protocol->sampleInterval);
    }
    for (const auto& [timer, time] : m_timers)
    {
        deadline = std::min(deadline, time);
    }
    for (const auto& [address, neighbour] : m_neighbours)
    {
        deadline = std::min(deadline, SilenceEnds(neighbour));
    }
    for (const auto& [key, route] : m_routes)
    {
        for (const Path& path : route.paths)
        {
            deadline = std::min(deadline, path.expires);
        }
    }
    return deadline;
}

void
Node::RunTimers()
{
    while (!m_timers.empty())
    {
        const auto [timer, time] =
            *std::min_element(m_timers.begin(), m_timers.end(), [](auto& a, auto& b) {
                return a.second < b.second;
            });
        if (time > m_now)
        {
            return;
        }
        m_timers.erase(timer);
        Run(timer);
    }
}

void
Node::Run(const Timer& timer)
{
    const auto [job, first, second] = timer;
    Flood* flood = FindFlood({first, second});
    switch (job)
    {
    case Job::BROADCAST:
        BroadcastNow(m_jittered.at(first).first, m_jittered.at(first).second);
        m_jittered.erase(first);
        break;
    case Job::HELLO:
        OnHelloTimer();
        break;
    case Job::DISCOVERY:
        OnDiscoveryTimer({first, second});
        break;
    case Job::DRAIN:
        Drain({first, second});
        break;
    case Job::COLLECTION:
        AnswerAsDestination(*flood);
        break;
    case Job::HOLD:
        PassOn(*flood);
        break;
    case Job::SURVEY_ANSWER: {
        Message answer{Type::ANSWER};
        answer.originator = first;
        answer.id = second;
        BroadcastNow(answer, 1);
        break;
    }
    case Job::ACKNOWLEDGEMENT:
        Count("ack_overdue");
        Distrust(first, true);
        break;
    case Job::BATTERY_CHECK:
        CheckBattery();
        break;
    }
}

void
Node::Shut(const std::string& cause)
{
    while (!m_buffer.empty())
    {
        DropWaiting(0, cause);
    }
    while (!m_discoveries.empty())
    {
        EndDiscovery(Key(m_discoveries.begin()->first), false);
    }
    m_failedDiscoveries.clear();
}

void
Node::Unicast(const Message& message, Address neighbour, unsigned ttl)
{
    if (m_self.address == 0)
    {
        return;
    }
    m_outputs.push_back(
        {ActionKind::Unicast, message.GetKind(), neighbour, 0, ttl, 0, Emit(message)});
    Count("sent_" + message.GetKind());
}

void
Node::Broadcast(const Message& message, unsigned ttl)
{
    if (m_self.address == 0)
    {
        return;
    }
    m_jittered[++m_broadcastCount] = {message, ttl};
    m_timers[{Job::BROADCAST, m_broadcastCount, 0}] = m_now + RandomDelay(m_config.maxJitter);
}

void
Node::BroadcastNow(const Message& message, unsigned ttl)
{
    if (m_self.address == 0)
    {
        return;
    }
    const Address interface = message.IsHello() ? m_self.address : 0;
    m_outputs.push_back(
        {ActionKind::Broadcast, message.GetKind(), interface, 0, ttl, 0, Emit(message)});
    Count("sent_" + message.GetKind());
}

Time
Node::RandomDelay(Time limit) const
{
    return static_cast<Time>(static_cast<double>(limit) * m_self.draw);
}

bool
Node::TakeRoom(std::deque<Time>& sent, unsigned limit) const
{
    while (!sent.empty() && sent.front() + SECOND <= m_now)
    {
        sent.pop_front();
    }
    if (sent.size() >= limit)
    {
        return false;
    }
    sent.push_back(m_now);
    return true;
}

Key
Node::KeyOf(Address source, Address destination) const
{
    return {destination, m_protocol->keeps == Keeps::PER_FLOW ? source : 0};
}

Route*
Node::FindRoute(const Key& key)
{
    const auto found = m_routes.find(key);
    return found == m_routes.end() ? nullptr : &found->second;
}

Route*
Node::FindValid(const Key& key)
{
    Route* route = FindRoute(key);
    return route && !route->paths.empty() ? route : nullptr;
}

Node::Flood*
Node::FindFlood(const FloodId& id)
{
    const auto found = m_floods.find(id);
    return found == m_floods.end() ? nullptr : &found->second;
}

Node::Flood*
Node::FindLatestFlood(const Message& reply)
{
    Flood* latest = nullptr;
    for (auto& [id, flood] : m_floods)
    {
        if (id.first == reply.originator && flood.request.destination == reply.destination &&
            (!latest || flood.order > latest->order))
        {
            latest = &flood;
        }
    }
    return latest;
}

Time
Node::IdleLifetime() const
{
    return m_protocol->keeps == Keeps::SINGLE_PATH ? m_config.activeRouteTimeout
                                                   : m_config.sparePathLifetime;
}

void
Node::Count(const std::string& what)
{
    ++m_tally[what];
}

} // namespace reference
