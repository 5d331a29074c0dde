// SPDX-License-Identifier: GPL-2.0-only

// The agent's interfaces and their addresses.

#include "multipath-routing-agent-private.h"

#include "ns3/ipv4-route.h"

#include <algorithm>

namespace ns3::multipath
{

using manet::EventKind;

namespace
{

constexpr uint32_t LOOPBACK = 0;

std::vector<Ipv4InterfaceAddress>
GetUsableAddresses(const Ipv4L3Protocol& ipv4, uint32_t interface)
{
    const bool isUsable = interface != LOOPBACK && ipv4.IsUp(interface);
    std::vector<Ipv4InterfaceAddress> addresses(isUsable ? ipv4.GetNAddresses(interface) : 0);
    for (uint32_t i = 0; i < addresses.size(); ++i)
    {
        addresses[i] = ipv4.GetAddress(interface, i);
    }
    return addresses;
}

} // namespace

Ipv4Address
GetSubnetBroadcast(const Ipv4InterfaceAddress& address)
{
    return address.GetMask() == Ipv4Mask::GetOnes() ? Ipv4Address::GetBroadcast()
                                                    : address.GetBroadcast();
}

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
    bool isGiven = false;
    for (uint32_t i = 0; i < ipv4.GetNInterfaces(); ++i)
    {
        if (oif && oif != ipv4.GetNetDevice(i))
        {
            continue;
        }
        for (const auto& address : GetUsableAddresses(ipv4, i))
        {
            const auto local = address.GetLocal();
            if (destination.IsBroadcast() || destination == GetSubnetBroadcast(address))
            {
                return MakeRoute(local, destination, destination, ipv4.GetNetDevice(i));
            }
            if (!isGiven && (!source || local == header.GetSource() ||
                             address.GetMask().IsMatch(local, destination)))
            {
                source = local;
                isGiven = local == header.GetSource();
            }
        }
    }
    return source ? loopback(*source) : nullptr;
}

void
Agent::UpdateLinks()
{
    for (uint32_t i = 0; i < m_ipv4->GetNInterfaces(); ++i)
    {
        auto addresses = GetUsableAddresses(*m_ipv4, i);
        if (!addresses.empty() && m_ports.count(i) == 0)
        {
            m_ports[i].link =
                Create<Link>(m_ipv4->GetInterface(i), *static_cast<LinkListener*>(this));
            m_ports[i].link->Start(m_linkOptions, m_core.GetRouter().overhears());
            if (!m_ports[i].link->ReportsFailures())
            {
                m_core.NoteSilentLink();
            }
            if (m_core.UsesRadio())
            {
                m_ports[i].link->MeasureStrength();
            }
            if (m_core.GetRouter().watches_frames())
            {
                m_ports[i].link->ReportFrames();
            }
            if (WatchesRelays())
            {
                m_ports[i].link->ReportHandovers();
            }
        }
        if (const auto found = m_ports.find(i); found != m_ports.end())
        {
            UpdateAddresses(found->second, std::move(addresses));
        }
    }
}

void
Agent::UpdateAddresses(Port& port, std::vector<Ipv4InterfaceAddress> addresses)
{
    for (const auto& alias : std::exchange(port.aliases, {}))
    {
        if (std::count(addresses.begin(), addresses.end(), alias) == 0)
        {
            m_core.Handle(EventKind::AddressDown, alias.GetLocal());
        }
    }
    const auto first = addresses.empty() ? std::nullopt : std::optional(addresses.front());
    if (port.address && port.address != first)
    {
        m_core.Handle(EventKind::AddressDown,
                      std::exchange(port.address, std::nullopt)->GetLocal());
        for (const auto neighbour : port.link->ForgetNeighbours())
        {
            m_core.Handle(EventKind::LinkBroken, neighbour);
        }
    }
    port.address = first;
    if (first)
    {
        port.aliases.assign(addresses.begin() + 1, addresses.end());
    }
    // The core ignores an address that is up already.
    for (const auto& address : addresses)
    {
        m_core.Handle(EventKind::AddressUp, address.GetLocal());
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
        port.aliases.clear();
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
Agent::FindPort(Ipv4Address neighbour, Ptr<NetDevice> device) const
{
    for (const auto& [interface, port] : m_ports)
    {
        if (port.address && port.link->HasNeighbour(neighbour) &&
            (!device || device == port.link->GetDevice()))
        {
            return &port;
        }
    }
    return nullptr;
}

} // namespace ns3::multipath
