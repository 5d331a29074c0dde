// SPDX-License-Identifier: GPL-2.0-only

#include "multipath-routing-state-private.h"
#include "multipath-unused-attributes-private.h"

#include "ns3/abort.h"
#include "ns3/ipv4-route.h"
#include "ns3/loopback-net-device.h"
#include "ns3/node.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>
#include <iomanip>
#include <limits>
#include <sstream>
#include <stdexcept>

namespace ns3::multipath
{

namespace
{

/** A protocol's name and its TypeId's differ only in ways that the core's look-up ignores. */
std::string
GetProtocolName(const RoutingProtocol& protocol)
{
    return Core::FindProtocol(
        protocol.GetInstanceTypeId().GetName().substr(std::string(TYPE_PREFIX).size()));
}

template <class T>
std::string
ToText(const T& value)
{
    std::ostringstream text;
    text << value;
    return text.str();
}

} // namespace

Agent*
GetAgent(const RoutingProtocol& protocol)
{
    return PeekPointer(protocol.m_state->agent);
}

RoutingProtocol::RoutingProtocol()
    : m_state(std::make_unique<State>())
{
}

RoutingProtocol::~RoutingProtocol() = default;

void
RoutingProtocol::DoDispose()
{
    if (m_state->agent)
    {
        m_state->agent->Dispose();
    }
    m_state->agent = nullptr;
    m_state->ipv4 = nullptr;
    m_state->traces = {};
    Ipv4RoutingProtocol::DoDispose();
}

int64_t
RoutingProtocol::AssignStreams(int64_t stream)
{
    m_state->random->SetStream(stream);
    return 1;
}

bool
RoutingProtocol::SetRandom(Ptr<UniformRandomVariable> random)
{
    if (m_state->agent)
    {
        WarnOnce("UniformRv cannot change during a run, because the node has drawn its seed");
        return false;
    }
    m_state->random = random;
    return true;
}

Ptr<UniformRandomVariable>
RoutingProtocol::GetRandom() const
{
    return m_state->random;
}

void
RoutingProtocol::SetIpv4(Ptr<Ipv4> ipv4)
{
    m_state->ipv4 = ipv4->GetObject<Ipv4L3Protocol>();
    // Not now: UDP is not installed yet, and attributes and the stream may still be set.
    Simulator::ScheduleWithContext(ipv4->GetObject<Node>()->GetId(),
                                   Time(0),
                                   &RoutingProtocol::Start,
                                   Ptr<RoutingProtocol>(this));
}

void
RoutingProtocol::CheckSettings(const Node& node) const
{
    if (!m_state->random)
    {
        throw std::invalid_argument("UniformRv needs a random variable, and was given none");
    }
    const auto router = Core::MakeRouter(GetProtocolName(*this), m_state->settings, 0);
    // Which settings matter depends on the links. Unless all are WiFi, that is known at the start.
    bool hasOnlyWifi = false;
    for (uint32_t i = 0; i < node.GetNDevices(); ++i)
    {
        if (DynamicCast<WifiNetDevice>(node.GetDevice(i)))
        {
            hasOnlyWifi = true;
        }
        else if (!DynamicCast<LoopbackNetDevice>(node.GetDevice(i)))
        {
            return;
        }
    }
    if (hasOnlyWifi)
    {
        Core::WarnOfSettings(*router);
    }
}

void
RoutingProtocol::Start()
{
    if (m_state->agent || !m_state->ipv4)
    {
        return;
    }
    const auto drawHalf = [this]() -> uint64_t {
        return m_state->random->GetInteger(0, std::numeric_limits<uint32_t>::max() - 1);
    };
    const uint64_t high = drawHalf();
    const uint64_t seed = high << 32 | drawHalf();
    m_state->agent =
        Create<Agent>(m_state->ipv4,
                      Core::MakeRouter(GetProtocolName(*this), m_state->settings, seed),
                      m_state->traces);
    m_state->agent->Start(m_state->GetLinkOptions());
    WarnOfUnusedAttributes(*this);
}

void
RoutingProtocol::UpdateLinks()
{
    if (m_state->agent)
    {
        m_state->agent->UpdateLinks();
    }
}

Ptr<Ipv4Route>
RoutingProtocol::RouteOutput(Ptr<Packet> packet,
                             const Ipv4Header& header,
                             Ptr<NetDevice> oif,
                             Socket::SocketErrno& error)
{
    Ptr<Ipv4Route> route;
    if (m_state->ipv4)
    {
        route = MakeLocalRoute(*m_state->ipv4, header, oif);
    }
    // Without a packet, a socket only asks for a source address.
    if (route && packet && route->GetGateway() == Ipv4Address::GetLoopback())
    {
        Start();
        // Every socket names its protocol. NetAnim asks the way with an empty packet of none.
        const bool isProbe = packet->GetSize() == 0 && header.GetProtocol() == 0;
        route = isProbe ? m_state->agent->RouteProbe(route, oif)
                        : m_state->agent->RouteOwn(*packet, route, oif);
    }
    error = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
    return route;
}

bool
RoutingProtocol::RouteInput(Ptr<const Packet> packet,
                            const Ipv4Header& header,
                            Ptr<const NetDevice> idev,
                            RouteCallback<UnicastForwardCallback> forward,
                            RouteCallback<MulticastForwardCallback> /* multicast */,
                            RouteCallback<LocalDeliverCallback> deliver,
                            RouteCallback<ErrorCallback> fail)
{
    Start();
    return m_state->agent && !header.GetDestination().IsMulticast() &&
           m_state->agent->RouteInput({packet, header},
                                      m_state->ipv4->GetInterfaceForDevice(idev),
                                      forward,
                                      deliver,
                                      fail);
}

void
RoutingProtocol::NotifyInterfaceUp(uint32_t /* interface */)
{
    UpdateLinks();
}

void
RoutingProtocol::NotifyInterfaceDown(uint32_t /* interface */)
{
    UpdateLinks();
}

void
RoutingProtocol::NotifyAddAddress(uint32_t /* interface */, Ipv4InterfaceAddress /* address */)
{
    UpdateLinks();
}

void
RoutingProtocol::NotifyRemoveAddress(uint32_t /* interface */, Ipv4InterfaceAddress /* address */)
{
    UpdateLinks();
}

std::vector<PathInfo>
RoutingProtocol::GetPaths() const
{
    return m_state->agent ? m_state->agent->GetPaths() : std::vector<PathInfo>();
}

std::map<std::string, double>
RoutingProtocol::GetCounters() const
{
    return m_state->agent ? m_state->agent->GetCounters() : std::map<std::string, double>();
}

std::vector<Ptr<const Packet>>
RoutingProtocol::GetBufferedPackets() const
{
    return m_state->agent ? m_state->agent->GetHeldPackets() : std::vector<Ptr<const Packet>>();
}

void
RoutingProtocol::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    std::ostringstream table;
    const auto startRow = [&table](const std::vector<std::string>& cells) {
        for (const auto& cell : cells)
        {
            table << std::left << std::setw(15) << cell << ' ';
        }
    };
    table << "Node: " << m_state->ipv4->GetObject<Node>()->GetId() << ", Time: " << Now().As(unit)
          << ", " << GetProtocolName(*this) << " routing table\n";
    startRow({"Destination", "Source", "Next hop", "Hops", "Expires in"});
    table << "Metrics\n";
    for (const auto& path : GetPaths())
    {
        startRow({ToText(path.destination),
                  path.source.IsAny() ? "any" : ToText(path.source),
                  ToText(path.nextHop),
                  ToText(path.hops),
                  ToText((path.expires - Now()).As(unit))});
        for (const auto& [name, value] : path.metrics)
        {
            table << name << '=' << value << ' ';
        }
        table << '\n';
    }
    *stream->GetStream() << table.str() << std::endl;
}

} // namespace ns3::multipath
