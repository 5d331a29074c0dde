// SPDX-License-Identifier: GPL-2.0-only
// The agent's flooding of broadcast data.

#include "multipath-routing-agent-private.h"

#include "ns3/ipv4-route.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

namespace ns3::multipath
{

bool
Agent::IsBroadcast(Ipv4Address address) const
{
    const auto isItsBroadcast = [address](const auto& own) {
        return GetSubnetBroadcast(own) == address;
    };
    return address.IsBroadcast() ||
           std::any_of(m_ports.begin(), m_ports.end(), [&](const auto& entry) {
               const Port& port = entry.second;
               return (port.address && isItsBroadcast(*port.address)) ||
                      std::any_of(port.aliases.begin(), port.aliases.end(), isItsBroadcast);
           });
}

bool
Agent::AcceptBroadcast(const Datagram& datagram, uint32_t interface, const Forward& forward)
{
    const auto& header = datagram.header;
    // The top bit sets it apart from the handles of unicast packets.
    const uint64_t name = uint64_t{1} << 63 | uint64_t{header.GetProtocol()} << 32 |
                          uint64_t{header.GetIdentification()} << 16 | header.GetFragmentOffset();
    const auto answer = Ask(manet::EventKind::Broadcast, name, header);
    if (answer && answer->delay >= 0 && header.GetTtl() > 1 &&
        !header.GetDestination().IsBroadcast())
    {
        Simulator::Schedule(NanoSeconds(answer->delay),
                            &Agent::RepeatBroadcast,
                            Ptr<Agent>(this),
                            datagram,
                            interface,
                            forward);
    }
    return answer.has_value();
}

void
Agent::RepeatBroadcast(const Datagram& datagram, uint32_t interface, const Forward& forward)
{
    if (!m_ipv4 || m_dead || !m_ipv4->IsUp(interface) || !m_ipv4->IsForwarding(interface))
    {
        return;
    }
    auto header = datagram.header;
    const auto to = header.GetDestination();
    const auto route = MakeRoute(header.GetSource(), to, to, m_ipv4->GetNetDevice(interface));
    if (forward.IsNull())
    {
        header.SetTtl(header.GetTtl() - 1);
        m_ipv4->SendWithHeader(datagram.payload->Copy(), header, route);
    }
    else
    {
        forward(route, datagram.payload, header);
    }
}

void
Agent::InterceptBroadcast(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t interface)
{
    // A copy, as the transport protocol is about to take its header off.
    if (!AcceptBroadcast({packet->Copy(), header}, interface, {}))
    {
        // IP shows us its own copy of the header, and then picks the transport protocol by it.
        // Naming none is the only way left to keep a duplicate from the application.
        constexpr uint8_t RESERVED_PROTOCOL = 255;
        const_cast<Ipv4Header&>(header).SetProtocol(RESERVED_PROTOCOL);
    }
}

/**
 * A real stack sees that the frame was a broadcast, and does not route it (RFC 1812, 5.3.4).
 * ns-3 does not pass that up, so we look whether the address is the sender's broadcast address.
 */
bool
Agent::IsForeignBroadcast(const Ipv4Header& header)
{
    // It would be the sender's own address with some of the last bits set.
    const uint32_t to = header.GetDestination().Get();
    const uint32_t hostBits = to & ~(to + 1);
    if (hostBits < 3 || (header.GetSource().Get() | hostBits) != to)
    {
        return false;
    }
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        const auto ipv4 = (*node)->GetObject<Ipv4>();
        const int32_t interface = ipv4 ? ipv4->GetInterfaceForAddress(header.GetSource()) : -1;
        for (uint32_t i = 0; interface >= 0 && i < ipv4->GetNAddresses(interface); ++i)
        {
            if (ipv4->GetAddress(interface, i).GetBroadcast() == header.GetDestination())
            {
                return true;
            }
        }
    }
    return false;
}

} // namespace ns3::multipath
