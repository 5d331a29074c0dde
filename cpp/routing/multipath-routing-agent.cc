// SPDX-License-Identifier: GPL-2.0-only

// The agent's control messages.

#include "multipath-routing-agent-private.h"

#include "ns3/abort.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/channel.h"
#include "ns3/ipv4-end-point.h"
#include "ns3/ipv4-route.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

namespace ns3::multipath
{

namespace
{

using manet::ActionKind;
using manet::EventKind;

/** Lets a second radio on the same channel sense the first one's frame, and wait for its end. */
constexpr int64_t TWIN_DELAY_US = 500;

} // namespace

Agent::Agent(Ptr<Ipv4L3Protocol> ipv4, rust::Box<manet::Router> router, TraceSources& traces)
    : m_ipv4(ipv4),
      m_udp(ipv4->GetObject<UdpL4Protocol>()),
      m_core(std::move(router)),
      m_traces(traces)
{
}

void
Agent::Start(const LinkOptions& linkOptions)
{
    m_linkOptions = linkOptions;
    const Ptr<Agent> self(this);
    const auto node = m_ipv4->GetObject<Node>();
    // An end point in place of a socket: it gives the TTL and the interface without tags.
    auto* endPoint = m_udp->Allocate(nullptr, RoutingProtocol::PORT);
    NS_ABORT_MSG_IF(endPoint == nullptr,
                    "UDP port " << RoutingProtocol::PORT << " is taken on node " << node->GetId());
    endPoint->SetRxCallback(MakeCallback(&Agent::OnMessage, self));
    ConnectTrace(*m_ipv4, "LocalDeliver", MakeCallback(&Agent::OnLocalDelivery, self));
    ConnectTrace(*m_ipv4, "Drop", MakeCallback(&Agent::OnIpDrop, self));
    ConnectTrace(*node->GetObject<ArpL3Protocol>(),
                 "Drop",
                 MakeCallback(&Agent::OnArpQueueFull, self));
    m_core.Start(node, *this);
    UpdateLinks();
    WarnOfSettings();
}

bool
Agent::Reconfigure(const Settings& settings, const LinkOptions& linkOptions)
{
    if (!m_core.Reconfigure(settings))
    {
        return false;
    }
    m_linkOptions = linkOptions;
    for (const auto& [interface, port] : m_ports)
    {
        port.link->Configure(linkOptions);
    }
    WarnOfSettings();
    // Not now: the caller may be in a trace of the MAC, or in another node's context.
    Simulator::ScheduleWithContext(m_ipv4->GetObject<Node>()->GetId(),
                                   Time(0),
                                   &Agent::Prompt,
                                   Ptr<Agent>(this));
    return true;
}

void
Agent::Prompt()
{
    m_core.Handle(EventKind::Deadline, Ipv4Address::GetAny());
}

void
Agent::WarnOfSettings() const
{
    Core::WarnOfSettings(m_core.GetRouter());
    if (!m_linkOptions.givesFeedback && m_linkOptions.patience != LinkOptions::DEFAULT_PATIENCE)
    {
        WarnOnce("LinkPatience has no effect while LinkFeedback is off");
    }
}

void
Agent::Dispose()
{
    m_core.Dispose();
    for (const auto& [interface, port] : m_ports)
    {
        port.link->Dispose();
    }
    m_ports.clear();
    m_held.clear();
    m_undelivered.clear();
    m_ipv4 = nullptr;
    m_udp = nullptr;
}

void
Agent::OnMessage(Ptr<Packet> message,
                 Ipv4Header header,
                 uint16_t /* port */,
                 Ptr<Ipv4Interface> interface)
{
    for (const auto& [index, port] : m_ports)
    {
        if (!port.address || port.link->GetDevice() != interface->GetDevice())
        {
            continue;
        }
        if (port.link->Meet(header.GetSource()))
        {
            // An answer needs the sender's hardware address, which the link is about to learn.
            Simulator::ScheduleNow(&Agent::HandleMessage,
                                   Ptr<Agent>(this),
                                   port.link,
                                   message,
                                   header.GetSource(),
                                   header.GetTtl(),
                                   port.link->GetStrengthDbm(header));
        }
        else
        {
            HandleMessage(port.link,
                          message,
                          header.GetSource(),
                          header.GetTtl(),
                          port.link->GetStrengthDbm(header));
        }
        return;
    }
}

void
Agent::HandleMessage(Ptr<Link> link,
                     Ptr<const Packet> message,
                     Ipv4Address from,
                     uint8_t ttl,
                     double strengthDbm)
{
    if (!link->HasNeighbour(from))
    {
        return;
    }
    m_incoming = {message, from};
    m_core.Handle(EventKind::Message, from, CopyBytes(*message), ttl, strengthDbm);
    m_incoming.first = nullptr;
}

bool
Agent::TakeBroadcast(const ControlBroadcast& broadcast)
{
    // With one interface, a sender that we know has come by that one before.
    const Port* port = m_ports.size() == 1 ? &m_ports.begin()->second : nullptr;
    if (port == nullptr || !port->address || m_core.UsesRadio() ||
        !port->link->HasLearnt(broadcast.from))
    {
        return false;
    }
    m_incoming = {broadcast.message, broadcast.from};
    m_core.Handle(EventKind::Message, broadcast.from, broadcast.bytes, broadcast.ttl);
    m_incoming.first = nullptr;
    return true;
}

void
Agent::OnOverheard(const Datagram& datagram, double strengthDbm)
{
    if (datagram.IsControl())
    {
        m_core.Handle(EventKind::Overheard,
                      datagram.header.GetSource(),
                      datagram.GetControlBytes(),
                      0,
                      strengthDbm);
    }
}

void
Agent::OnAcknowledged(Ipv4Address neighbour)
{
    // The core may answer by sending, which the MAC does not expect in mid-exchange.
    Simulator::ScheduleNow(&Agent::ConfirmLink, Ptr<Agent>(this), neighbour);
}

void
Agent::ConfirmLink(Ipv4Address neighbour)
{
    if (FindPort(neighbour) != nullptr)
    {
        m_core.Handle(EventKind::LinkConfirmed, neighbour);
    }
}

void
Agent::OnFrameEnded(Ipv4Address neighbour, bool isAcknowledged, Time took)
{
    Simulator::ScheduleNow(&Agent::ReportFrame, Ptr<Agent>(this), neighbour, isAcknowledged, took);
}

void
Agent::ReportFrame(Ipv4Address neighbour, bool isAcknowledged, Time took)
{
    const auto kind = isAcknowledged ? EventKind::FrameAcknowledged : EventKind::FrameLost;
    const auto tookNs = static_cast<uint64_t>(took.GetNanoSeconds());
    m_core.Handle({kind, neighbour.Get(), 0, 0, 0, 0, NAN, tookNs});
}

void
Agent::Perform(const manet::Action& action)
{
    const auto& router = m_core.GetRouter();
    switch (action.kind)
    {
    case ActionKind::Unicast:
    case ActionKind::Broadcast:
        SendMessage(action);
        break;
    case ActionKind::Received:
        if (router.is_malformed())
        {
            ++m_malformed;
            WarnOnce("a node has dropped a control message that it cannot read. The likely cause "
                     "is that nodes run different protocols, which cannot find routes together");
        }
        if (!m_traces.controlRx.IsEmpty())
        {
            m_traces.controlRx(m_incoming.first, m_incoming.second, std::string(router.label()));
        }
        break;
    case ActionKind::Discovery:
        m_traces.discovery(Ipv4Address(action.address), std::string(router.label()));
        break;
    case ActionKind::PathAdded:
    case ActionKind::PathRemoved:
        if (!m_traces.pathChange.IsEmpty())
        {
            m_traces.pathChange(m_core.Describe(router.changed_path()),
                                action.kind == ActionKind::PathAdded);
        }
        break;
    case ActionKind::Died:
        m_dead = true;
        for (const auto& [interface, port] : m_ports)
        {
            port.link->Die();
        }
        m_traces.death();
        break;
    default:
        Settle(action);
    }
}

void
Agent::SendMessage(const manet::Action& action)
{
    const auto bytes = m_core.GetRouter().bytes();
    const auto message = Create<Packet>(bytes.data(), bytes.size());
    const std::string kind(m_core.GetRouter().label());
    const Ipv4Address named(action.address);
    if (action.kind == ActionKind::Unicast)
    {
        return Transmit(FindPort(named), message, kind, named, action.ttl);
    }
    const auto isNamed = [named](const auto& address) { return address.GetLocal() == named; };
    std::vector<Ptr<Channel>> used;
    for (const auto& [interface, port] : m_ports)
    {
        // One HELLO speaks for all the addresses of an interface.
        if (!port.address ||
            !(named.IsAny() || isNamed(*port.address) ||
              (kind != "hello" && std::any_of(port.aliases.begin(), port.aliases.end(), isNamed))))
        {
            continue;
        }
        const auto channel = port.link->GetDevice()->GetChannel();
        const int64_t twins = std::count(used.begin(), used.end(), channel);
        used.push_back(channel);
        if (twins == 0)
        {
            Transmit(&port, message, kind, std::nullopt, action.ttl);
            continue;
        }
        Simulator::Schedule(MicroSeconds(twins * TWIN_DELAY_US),
                            &Agent::Transmit,
                            Ptr<Agent>(this),
                            &port,
                            message,
                            kind,
                            std::nullopt,
                            action.ttl);
    }
}

void
Agent::Transmit(const Port* port,
                Ptr<const Packet> message,
                std::string kind,
                std::optional<Ipv4Address> neighbour,
                uint8_t ttl)
{
    if (!m_ipv4 || m_dead || port == nullptr || !port->address)
    {
        return;
    }
    const auto source = port->address->GetLocal();
    const auto to = neighbour.value_or(GetSubnetBroadcast(*port->address));
    if (neighbour)
    {
        port->link->Prepare(to);
    }
    m_traces.controlTx(message, to, kind);
    SocketIpTtlTag tag;
    tag.SetTtl(ttl);
    auto packet = message->Copy();
    packet->AddPacketTag(tag);
    m_udp->Send(packet,
                source,
                to,
                RoutingProtocol::PORT,
                RoutingProtocol::PORT,
                MakeRoute(source, to, to, port->link->GetDevice()));
}

std::vector<PathInfo>
Agent::GetPaths() const
{
    std::vector<PathInfo> paths;
    for (const auto& route : m_core.GetRouter().routes())
    {
        for (const auto& path : route.paths)
        {
            paths.push_back(m_core.Describe(path));
        }
    }
    return paths;
}

uint64_t
Agent::GetMalformed() const
{
    return m_malformed;
}

std::map<std::string, double>
Agent::GetCounters() const
{
    return m_core.GetCounters();
}

} // namespace ns3::multipath
