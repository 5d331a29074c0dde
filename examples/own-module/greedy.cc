// SPDX-License-Identifier: GPL-2.0-only
// Greedy geographic forwarding with beacons, as a plain ns-3 protocol. See docs/cpp-protocol.md.
//
// A node sends each packet to the neighbour that is closest to the destination. It drops the packet
// if no neighbour is closer than itself. Destinations' positions come from an ideal location
// service.

#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/mobility-model.h"
#include "ns3/multipath-config.h"
#include "ns3/node-container.h"
#include "ns3/node-list.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

#include <array>
#include <cstring>
#include <map>

namespace ns3::greedy
{

// Since ns-3.39, RouteInput takes its callbacks by reference.
template <class C>
using Passed = std::conditional_t<(MULTIPATH_NS3_VERSION >= 39), const C&, C>;

class RoutingProtocol : public Ipv4RoutingProtocol
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid =
            TypeId("ns3::greedy::RoutingProtocol")
                .SetParent<Ipv4RoutingProtocol>()
                .AddConstructor<RoutingProtocol>()
                .AddAttribute("BeaconInterval",
                              "The mean time between beacons. A neighbour is kept for 2.5 of them.",
                              TimeValue(Seconds(1)),
                              MakeTimeAccessor(&RoutingProtocol::m_interval),
                              MakeTimeChecker(MilliSeconds(1)));
        return tid;
    }

    int64_t AssignStreams(int64_t stream)
    {
        m_random->SetStream(stream);
        return 1;
    }

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet>,
                               const Ipv4Header& header,
                               Ptr<NetDevice>,
                               Socket::SocketErrno& error) override
    {
        const auto route = FindRoute(header.GetDestination());
        error = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
        return route;
    }

    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice>,
                    Passed<UnicastForwardCallback> forward,
                    Passed<MulticastForwardCallback>,
                    Passed<LocalDeliverCallback> deliver,
                    Passed<ErrorCallback>) override
    {
        if (m_ipv4->IsDestinationAddress(header.GetDestination(), RADIO))
        {
            deliver(packet, header, RADIO);
            return true;
        }
        const auto route = FindRoute(header.GetDestination());
        if (!route)
        {
            return false; // counted as no_route
        }
        forward(route, packet, header);
        return true;
    }

    void SetIpv4(Ptr<Ipv4> ipv4) override
    {
        m_ipv4 = ipv4;
    }

    // clang-format off
    void NotifyInterfaceUp(uint32_t) override {}
    void NotifyInterfaceDown(uint32_t) override {}
    void NotifyAddAddress(uint32_t, Ipv4InterfaceAddress) override {}
    void NotifyRemoveAddress(uint32_t, Ipv4InterfaceAddress) override {}
    void PrintRoutingTable(Ptr<OutputStreamWrapper>, Time::Unit) const override {}

    // clang-format on

  private:
    static constexpr uint32_t RADIO = 1;
    static constexpr uint16_t PORT = 5000;
    using Beacon = std::array<uint8_t, sizeof(Vector)>;

    struct Neighbour
    {
        Vector position;
        Time heard;
    };

    void DoInitialize() override
    {
        m_socket = Socket::CreateSocket(GetObject<Node>(), UdpSocketFactory::GetTypeId());
        m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
        m_socket->SetAllowBroadcast(true);
        m_socket->SetRecvCallback(MakeCallback(&RoutingProtocol::ReceiveBeacon, this));
        ScheduleBeacon(m_random->GetValue(0, 1));
        Ipv4RoutingProtocol::DoInitialize();
    }

    void DoDispose() override
    {
        m_ipv4 = nullptr;
        m_socket = nullptr;
        Ipv4RoutingProtocol::DoDispose();
    }

    void ScheduleBeacon(double intervals)
    {
        const Time wait = Seconds(intervals * m_interval.GetSeconds());
        Simulator::Schedule(wait, &RoutingProtocol::SendBeacon, this);
    }

    void SendBeacon()
    {
        const Vector here = GetObject<MobilityModel>()->GetPosition();
        Beacon beacon{};
        std::memcpy(beacon.data(), &here, beacon.size());
        const InetSocketAddress all(Ipv4Address::GetBroadcast(), PORT);
        m_socket->SendTo(beacon.data(), beacon.size(), 0, all);
        ScheduleBeacon(m_random->GetValue(0.75, 1.25));
    }

    void ReceiveBeacon(Ptr<Socket> socket)
    {
        Beacon beacon{};
        Address from;
        socket->RecvFrom(beacon.data(), beacon.size(), 0, from);
        Neighbour& neighbour = m_neighbours[InetSocketAddress::ConvertFrom(from).GetIpv4()];
        std::memcpy(&neighbour.position, beacon.data(), beacon.size());
        neighbour.heard = Simulator::Now();
    }

    /// The location service. manet-scenario gives node 0 the address 10.0.0.1, and so on.
    static Vector Locate(Ipv4Address address)
    {
        const uint32_t node = address.Get() - Ipv4Address("10.0.0.1").Get();
        return NodeList::GetNode(node)->GetObject<MobilityModel>()->GetPosition();
    }

    Ptr<Ipv4Route> FindRoute(Ipv4Address destination) const
    {
        const Vector goal = Locate(destination);
        double closest = CalculateDistance(GetObject<MobilityModel>()->GetPosition(), goal);
        Ptr<Ipv4Route> route;
        for (const auto& [address, neighbour] : m_neighbours)
        {
            const double left =
                address == destination ? -1 : CalculateDistance(neighbour.position, goal);
            if (left < closest && Simulator::Now() - neighbour.heard < m_interval * 5 / 2)
            {
                closest = left;
                route = Create<Ipv4Route>();
                route->SetSource(m_ipv4->GetAddress(RADIO, 0).GetLocal());
                route->SetDestination(destination);
                route->SetGateway(address);
                route->SetOutputDevice(m_ipv4->GetNetDevice(RADIO));
            }
        }
        return route;
    }

    Time m_interval;
    Ptr<Ipv4> m_ipv4;
    Ptr<Socket> m_socket;
    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
    std::map<Ipv4Address, Neighbour> m_neighbours;
};

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

} // namespace ns3::greedy

/// Optional: manet-scenario calls it once every node has the protocol and its address.
extern "C" void
ManetInstall(const ns3::NodeContainer& nodes, int64_t stream)
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        stream += (*node)->GetObject<ns3::greedy::RoutingProtocol>()->AssignStreams(stream);
    }
}
