// SPDX-License-Identifier: GPL-2.0-only

// The agent's data packets: they stay here, and the core holds handles.

#include "multipath-routing-agent-private.h"

#include "ns3/ipv4-packet-info-tag.h"
#include "ns3/ipv4-route.h"
#include "ns3/simulator.h"

namespace ns3::multipath
{

using manet::ActionKind;
using manet::EventKind;

void
Agent::Tell(EventKind kind, uint64_t handle, const Ipv4Header& header, uint32_t peer)
{
    m_core.Handle(
        {kind, peer, 0, handle, header.GetSource().Get(), header.GetDestination().Get(), NAN});
}

std::optional<manet::Action>
Agent::Ask(EventKind kind, uint64_t handle, const Ipv4Header& header)
{
    Question question{handle, std::nullopt};
    m_questions.push_back(&question);
    Tell(kind, handle, header);
    m_questions.pop_back();
    return question.answer;
}

Ptr<Ipv4Route>
Agent::RouteVia(Ipv4Address neighbour, const Ipv4Header& header, Ptr<NetDevice> device)
{
    const auto* port = FindPort(neighbour, device);
    if (port == nullptr)
    {
        return nullptr;
    }
    port->link->Prepare(neighbour);
    return MakeRoute(header.GetSource(),
                     header.GetDestination(),
                     neighbour,
                     port->link->GetDevice());
}

Ptr<Ipv4Route>
Agent::RouteOwn(Packet& packet, Ptr<Ipv4Route> loopback, Ptr<NetDevice> oif)
{
    if (loopback->GetSource() == loopback->GetDestination())
    {
        return loopback;
    }
    if (m_ports.size() > 1)
    {
        // The binding must outlast a wait for a route, or a salvage, so the packet carries it.
        Ipv4PacketInfoTag binding;
        packet.RemovePacketTag(binding);
        if (oif)
        {
            binding.SetAddress(loopback->GetSource());
            binding.SetRecvIf(m_ipv4->GetInterfaceForDevice(oif));
            packet.AddPacketTag(binding);
            return loopback;
        }
    }
    Ipv4Header header;
    header.SetSource(loopback->GetSource());
    header.SetDestination(loopback->GetDestination());
    const auto answer = Ask(EventKind::Offered, ++m_lastHandle, header);
    const auto route = answer ? RouteVia(Ipv4Address(answer->address), header) : nullptr;
    return route ? route : loopback;
}

Ptr<NetDevice>
Agent::GetBinding(const Datagram& datagram) const
{
    Ipv4PacketInfoTag binding;
    const bool isBound = m_ports.size() > 1 && datagram.payload->PeekPacketTag(binding) &&
                         m_ipv4->GetInterfaceForAddress(binding.GetAddress()) ==
                             static_cast<int32_t>(binding.GetRecvIf());
    return isBound ? m_ipv4->GetNetDevice(binding.GetRecvIf()) : nullptr;
}

bool
Agent::RouteInput(const Datagram& datagram,
                  uint32_t interface,
                  const Forward& forward,
                  const Deliver& deliver,
                  const Fail& fail)
{
    const auto& header = datagram.header;
    if (m_ipv4->IsDestinationAddress(header.GetDestination(), interface))
    {
        if (deliver.IsNull())
        {
            return false;
        }
        if (!IsBroadcast(header.GetDestination()) || datagram.IsControl())
        {
            deliver(datagram.payload, header, interface);
        }
        else if (AcceptBroadcast(datagram, interface, forward))
        {
            m_deliveringBroadcast = true;
            deliver(datagram.payload, header, interface);
            m_deliveringBroadcast = false;
        }
        return true;
    }
    if (interface == 0)
    {
        // An own packet, back from the loopback device. It has not made a hop yet.
        m_held[++m_lastHandle] = {datagram, {}, fail};
        Tell(EventKind::Data, m_lastHandle, header);
        return true;
    }
    if (IsForeignBroadcast(header))
    {
        return true;
    }
    return m_ipv4->IsForwarding(interface) && Relay(datagram, forward, fail);
}

bool
Agent::Relay(const Datagram& datagram, const Forward& forward, const Fail& fail)
{
    const auto handle = ++m_lastHandle;
    const auto answer = Ask(EventKind::Data, handle, datagram.header);
    if (!answer)
    {
        // Our own packet has come back, and waits for a new route.
        m_held[handle] = {datagram, forward, fail};
        return true;
    }
    const auto route = answer->kind == ActionKind::Forward
                           ? RouteVia(Ipv4Address(answer->address), datagram.header)
                           : nullptr;
    if (route)
    {
        forward(route, datagram.payload, datagram.header);
    }
    // Otherwise the next protocol in an Ipv4ListRouting gets its turn, and OnIpDrop the last word.
    return static_cast<bool>(route);
}

void
Agent::Settle(const manet::Action& action)
{
    for (auto* question : m_questions)
    {
        if (question->handle == action.handle)
        {
            question->answer = action;
            return;
        }
    }
    auto entry = m_held.extract(action.handle);
    if (entry.empty())
    {
        return;
    }
    const auto& [datagram, forward, fail] = entry.mapped();
    const bool isForward = action.kind == ActionKind::Forward;
    const Ipv4Address nextHop(action.address);
    const auto route =
        isForward ? RouteVia(nextHop, datagram.header, GetBinding(datagram)) : nullptr;
    if (isForward && !route && FindPort(nextHop) != nullptr)
    {
        m_held[++m_lastHandle] = entry.mapped();
        Tell(EventKind::Misrouted, m_lastHandle, datagram.header, action.address);
    }
    else if (!route)
    {
        OnLost(datagram,
               isForward ? drop_cause::INTERFACE_DOWN : std::string(m_core.GetRouter().label()));
        if (!fail.IsNull())
        {
            fail(datagram.payload, datagram.header, Socket::ERROR_NOROUTETOHOST);
        }
    }
    else if (forward.IsNull())
    {
        m_ipv4->SendWithHeader(datagram.payload->Copy(), datagram.header, route);
    }
    else
    {
        forward(route, datagram.payload, datagram.header);
    }
}

void
Agent::OnUndelivered(Undelivered undelivered)
{
    // The MAC or ARP is in mid-work, and must not be given packets now.
    m_undelivered.push_back(std::move(undelivered));
    Simulator::ScheduleNow(&Agent::Salvage, Ptr<Agent>(this));
}

void
Agent::Salvage()
{
    if (m_undelivered.empty())
    {
        return;
    }
    const auto [neighbour, datagrams, isLinkBroken] = std::move(m_undelivered.front());
    m_undelivered.pop_front();
    if (!isLinkBroken && !m_dead && FindPort(neighbour) != nullptr)
    {
        for (const auto& datagram : datagrams)
        {
            const auto* bound = FindPort(neighbour, GetBinding(datagram));
            (bound != nullptr ? bound : FindPort(neighbour))->link->Resend(neighbour, datagram);
        }
        return;
    }
    m_core.Handle(EventKind::LinkBroken,
                  neighbour,
                  datagrams.empty() ? Bytes() : datagrams.front().GetControlBytes());
    for (const auto& datagram : datagrams)
    {
        if (!datagram.IsControl())
        {
            m_held[++m_lastHandle] = {datagram, {}, {}};
            Tell(EventKind::Returned, m_lastHandle, datagram.header);
        }
    }
}

void
Agent::OnLost(const Datagram& datagram, const std::string& cause)
{
    const auto destination = datagram.header.GetDestination();
    if (m_ipv4 && !IsBroadcast(destination) && !destination.IsMulticast() && !datagram.IsControl())
    {
        m_traces.drop(datagram.payload, datagram.header, m_dead ? drop_cause::NODE_DEAD : cause);
    }
}

void
Agent::OnLocalDelivery(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t interface)
{
    if (!m_ipv4 || interface == 0 || Datagram{packet, header}.IsControl())
    {
        return;
    }
    if (!IsBroadcast(header.GetDestination()))
    {
        Tell(EventKind::Delivered, 0, header);
    }
    else if (!m_deliveringBroadcast)
    {
        InterceptBroadcast(header, packet, interface);
    }
}

void
Agent::OnIpDrop(const Ipv4Header& header,
                Ptr<const Packet> packet,
                Ipv4L3Protocol::DropReason reason,
                Ptr<Ipv4>,
                uint32_t)
{
    switch (reason)
    {
    case Ipv4L3Protocol::DROP_TTL_EXPIRED:
        OnLost({packet, header}, drop_cause::TTL_EXPIRED);
        break;
    case Ipv4L3Protocol::DROP_NO_ROUTE:
        OnLost({packet, header}, drop_cause::NO_ROUTE);
        break;
    case Ipv4L3Protocol::DROP_INTERFACE_DOWN:
        OnLost({packet, header}, drop_cause::INTERFACE_DOWN);
        break;
    default:
        break;
    }
}

void
Agent::OnArpQueueFull(Ptr<const Packet> packet)
{
    // ARP also reports its own packets here, without a header: replies that nobody waits for.
    if (packet->GetSize() > Ipv4Header().GetSerializedSize())
    {
        OnLost(Datagram::Parse(packet), drop_cause::ARP_QUEUE_FULL);
    }
}

std::vector<Ptr<const Packet>>
Agent::GetHeldPackets() const
{
    std::vector<Ptr<const Packet>> packets;
    packets.reserve(m_held.size());
    for (const auto& [handle, held] : m_held)
    {
        packets.push_back(held.datagram.payload);
    }
    for (const auto& undelivered : m_undelivered)
    {
        for (const auto& datagram : undelivered.datagrams)
        {
            if (!datagram.IsControl())
            {
                packets.push_back(datagram.payload);
            }
        }
    }
    return packets;
}

} // namespace ns3::multipath
