// SPDX-License-Identifier: GPL-2.0-only

#include "check.h"

#include "ns3/aodv-helper.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/manet-multipath-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/simulator.h"
#include "ns3/socket.h"
#include "ns3/udp-socket-factory.h"

#include <array>
#include <set>

namespace ns3::multipath::peers
{
namespace
{

constexpr uint32_t NODES = 5;
constexpr uint16_t DATA_PORT = 9;

/**
 *        1
 *      /   \
 *     0     3 - 4      From 0 the source sees the break. From 4 it needs a RERR to learn of it.
 *      \   /
 *        2
 */
class Kite
{
  public:
    /// Bit i of the mask gives node i our AODV.
    Kite(uint32_t mask, uint32_t source, uint32_t destination)
        : m_destination(destination)
    {
        const ManetMultipathHelper ours("aodv");
        const AodvHelper theirs;
        std::vector<const Ipv4RoutingHelper*> routings(NODES, &theirs);
        for (uint32_t node = 0; node < NODES; ++node)
        {
            if ((mask >> node & 1U) != 0)
            {
                routings[node] = &ours;
            }
        }
        m_nodes =
            BuildNetwork({{0, 150, 0}, {190, 290, 0}, {190, 10, 0}, {380, 150, 0}, {600, 150, 0}},
                         routings);
        m_source = Socket::CreateSocket(m_nodes.Get(source), UdpSocketFactory::GetTypeId());
        m_sink = Socket::CreateSocket(m_nodes.Get(destination), UdpSocketFactory::GetTypeId());
        m_sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), DATA_PORT));
        for (const uint32_t relay : {1, 2})
        {
            m_nodes.Get(relay)->GetObject<Ipv4L3Protocol>()->TraceConnectWithoutContext(
                "UnicastForward",
                MakeBoundCallback(&Kite::NoteForward, this, relay));
        }
    }

    /// Sends four packets a second, and returns the share that arrives in the same time.
    double Send(uint32_t seconds)
    {
        std::set<uint64_t> sent;
        for (uint32_t i = 0; i < 4 * seconds; ++i)
        {
            const auto packet = Create<Packet>(512);
            sent.insert(packet->GetUid());
            m_source->SendTo(packet, 0, InetSocketAddress(AddressOf(m_destination), DATA_PORT));
            Wait(0.25);
        }
        double arrived = 0;
        while (const auto packet = m_sink->Recv())
        {
            arrived += sent.erase(packet->GetUid());
        }
        return arrived / (4 * seconds);
    }

    static void Wait(double seconds)
    {
        Simulator::Stop(Seconds(seconds));
        Simulator::Run();
    }

    void RemoveRelayInUse()
    {
        m_nodes.Get(m_relayInUse)->GetObject<MobilityModel>()->SetPosition({190, 5000, 0});
    }

  private:
    static void NoteForward(Kite* kite,
                            uint32_t relay,
                            const Ipv4Header& /* header */,
                            Ptr<const Packet> /* packet */,
                            uint32_t /* interface */)
    {
        kite->m_relayInUse = relay;
    }

    NodeContainer m_nodes;
    uint32_t m_destination;
    uint32_t m_relayInUse{1};
    Ptr<Socket> m_source;
    Ptr<Socket> m_sink;
};

} // namespace

bool
CheckMixedNetworks()
{
    Check delivers("ns-3 AODV: mixed networks find a route and deliver", "networks");
    Check recovers("ns-3 AODV: mixed networks recover from a break", "networks");
    for (uint32_t mask = 1; mask + 1 < 1U << NODES; ++mask)
    {
        for (const auto& [source, destination] : {std::array<uint32_t, 2>{0, 4}, {4, 0}})
        {
            const std::string name = "our nodes as bits " + std::to_string(mask) + ", source " +
                                     std::to_string(source) + ": delivery ";
            Kite kite(mask, source, destination);
            Kite::Wait(1.1);
            kite.Send(2);
            const double before = kite.Send(8);
            delivers.Expect(before == 1, name + std::to_string(before));
            kite.RemoveRelayInUse();
            kite.Send(5);
            const double after = kite.Send(8);
            recovers.Expect(after == 1, name + std::to_string(after));
            Simulator::Destroy();
        }
    }
    const bool delivered = delivers.Print();
    return recovers.Print() && delivered;
}

} // namespace ns3::multipath::peers
