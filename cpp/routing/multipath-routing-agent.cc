// SPDX-License-Identifier: GPL-2.0-only

// The agent's interfaces and control messages.

#include "multipath-routing-agent-private.h"

#include "ns3/abort.h"
#include "ns3/arp-l3-protocol.h"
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

constexpr uint32_t LOOPBACK = 0;

std::optional<Ipv4InterfaceAddress>
GetUsableAddress(const Ipv4L3Protocol& ipv4, uint32_t interface)
{
    if (interface == LOOPBACK || !ipv4.IsUp(interface) || ipv4.GetNAddresses(interface) == 0)
    {
        return std::nullopt;
    }
    return ipv4.GetAddress(interface, 0);
}

Ipv4Address
GetBroadcast(const Ipv4InterfaceAddress& address)
{
    return address.GetMask() == Ipv4Mask::GetOnes() ? Ipv4Address::GetBroadcast()
                                                    : address.GetBroadcast();
}

} // namespace

Ptr<Ipv4Route>
MakeRoute(Ipv4Address source, Ipv4Address destination, Ipv4Address gateway, Ptr<NetDevice> device)
{
    auto route = Create<Ipv4Route>();
    route->SetSource(source);
    route->SetDestination(destination);
    route->SetGateway(gateway);
    route->SetOutputDevice(device);
    return route;
}

Ptr<Ipv4Route>
MakeLocalRoute(Ipv4L3Protocol& ipv4, const Ipv4Header& header, Ptr<NetDevice> oif)
{
    const auto destination = header.GetDestination();
    const auto loopback = [&](Ipv4Address source) {
        return MakeRoute(source,
                         destination,
                         Ipv4Address::GetLoopback(),
                         ipv4.GetNetDevice(LOOPBACK));
    };
    if (destination.IsMulticast())
    {
        return nullptr;
    }
    if (destination.IsLocalhost() || ipv4.GetInterfaceForAddress(destination) >= 0)
    {
        return loopback(destination);
    }
    // The source must not depend on the path, or per-source routes would not match it.
    std::optional<Ipv4Address> source;
    bool bound = false;
    for (uint32_t i = 0; i < ipv4.GetNInterfaces(); ++i)
    {
        const auto address = GetUsableAddress(ipv4, i);
        if (!address || (oif && oif != ipv4.GetNetDevice(i)))
        {
            continue;
        }
        const auto local = address->GetLocal();
        if (destination.IsBroadcast() || destination == GetBroadcast(*address))
        {
            return MakeRoute(local, destination, destination, ipv4.GetNetDevice(i));
        }
        if (!bound && (!source || local == header.GetSource() ||
                       address->GetMask().IsMatch(local, destination)))
        {
            source = local;
            bound = local == header.GetSource();
        }
    }
    return source ? loopback(*source) : nullptr;
}

Agent::Agent(Ptr<Ipv4L3Protocol> ipv4, rust::Box<manet::Router> router, Outlets& outlets)
    : m_ipv4(ipv4),
      m_udp(ipv4->GetObject<UdpL4Protocol>()),
      m_core(std::move(router)),
      m_outlets(outlets)
{
}

void
Agent::Start(bool learnAddresses)
{
    m_learnAddresses = learnAddresses;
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
Agent::UpdateLinks()
{
    for (uint32_t i = 0; i < m_ipv4->GetNInterfaces(); ++i)
    {
        const auto address = GetUsableAddress(*m_ipv4, i);
        if (address && m_ports.count(i) == 0)
        {
            m_ports[i].link =
                Create<Link>(m_ipv4->GetInterface(i), *static_cast<LinkListener*>(this));
            m_ports[i].link->Start(m_core.GetRouter().overhears(),
                                   m_learnAddresses,
                                   m_core.GetRouter().uses_link_feedback());
            if (m_core.UsesRadio())
            {
                m_ports[i].link->MeasureStrength();
            }
        }
        const auto found = m_ports.find(i);
        if (found == m_ports.end() || found->second.address == address)
        {
            continue;
        }
        auto& port = found->second;
        if (const auto old = std::exchange(port.address, std::nullopt))
        {
            m_core.Handle(EventKind::AddressDown, old->GetLocal());
            for (const auto neighbour : port.link->ForgetNeighbours())
            {
                m_core.Handle(EventKind::LinkBroken, neighbour);
            }
        }
        port.address = address;
        if (address)
        {
            m_core.Handle(EventKind::AddressUp, address->GetLocal());
        }
    }
}

void
Agent::OnRevived()
{
    m_dead = false;
    for (auto& [interface, port] : m_ports)
    {
        port.link->Revive(*this);
        port.address.reset();
    }
    UpdateLinks();
}

uint32_t
Agent::GetQueueLength() const
{
    uint32_t frames = 0;
    for (const auto& [interface, port] : m_ports)
    {
        frames += port.link->GetQueueLength();
    }
    return frames;
}

const Agent::Port*
Agent::FindPort(Ipv4Address neighbour) const
{
    for (const auto& [interface, port] : m_ports)
    {
        if (port.address && port.link->HasNeighbour(neighbour))
        {
            return &port;
        }
    }
    return nullptr;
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
                                   message,
                                   header.GetSource(),
                                   header.GetTtl(),
                                   port.link->GetStrengthDbm());
        }
        else
        {
            HandleMessage(message,
                          header.GetSource(),
                          header.GetTtl(),
                          port.link->GetStrengthDbm());
        }
        return;
    }
}

void
Agent::HandleMessage(Ptr<const Packet> message, Ipv4Address from, uint8_t ttl, double strengthDbm)
{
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
        m_outlets.controlRx(m_incoming.first, m_incoming.second, std::string(router.label()));
        break;
    case ActionKind::Discovery:
        m_outlets.discovery(Ipv4Address(action.address), std::string(router.label()));
        break;
    case ActionKind::PathAdded:
    case ActionKind::PathRemoved:
        if (!m_outlets.pathChange.IsEmpty())
        {
            m_outlets.pathChange(m_core.Describe(router.changed_path()),
                                 action.kind == ActionKind::PathAdded);
        }
        break;
    case ActionKind::Died:
        m_dead = true;
        for (const auto& [interface, port] : m_ports)
        {
            port.link->Die();
        }
        m_outlets.death();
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
    SocketIpTtlTag ttl;
    ttl.SetTtl(action.ttl);

    const bool isUnicast = action.kind == ActionKind::Unicast;
    const auto* only = isUnicast ? FindPort(named) : nullptr;
    for (const auto& [interface, port] : m_ports)
    {
        if (!port.address ||
            (isUnicast ? &port != only : !named.IsAny() && named != port.address->GetLocal()))
        {
            continue;
        }
        const auto source = port.address->GetLocal();
        const auto to = isUnicast ? named : GetBroadcast(*port.address);
        if (isUnicast)
        {
            port.link->Prepare(to);
        }
        m_outlets.controlTx(message, to, kind);
        auto packet = message->Copy();
        packet->AddPacketTag(ttl);
        m_udp->Send(packet,
                    source,
                    to,
                    RoutingProtocol::PORT,
                    RoutingProtocol::PORT,
                    MakeRoute(source, to, to, port.link->GetDevice()));
    }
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

} // namespace ns3::multipath
