// SPDX-License-Identifier: GPL-2.0-only

#include "attackers.h"

#include "../../routing/multipath-routing-agent-private.h"
#include "streams.h"

#include "ns3/ipv4-route.h"
#include "ns3/traffic-control-layer.h"

namespace ns3::multipath::scenario
{

namespace
{

/// Takes data packets between the radio and IP, so that it works under any routing protocol.
class Thief : public SimpleRefCount<Thief>
{
  public:
    static void Install(const Network& network, rs::Run& run, uint32_t number, double share)
    {
        const auto node = network.GetNode(number);
        const auto receive = MakeCallback(&Thief::Receive, Create<Thief>(run, number, share));
        // IP has registered this handler twice, for IPv4 and for ARP. Each call removes one.
        for (const uint16_t type : {Datagram::ETHER_TYPE, ARP_ETHER_TYPE})
        {
            node->UnregisterProtocolHandler(MakeCallback(&TrafficControlLayer::Receive,
                                                         node->GetObject<TrafficControlLayer>()));
            node->RegisterProtocolHandler(receive, type, network.GetDevice(number));
        }
    }

    Thief(rs::Run& run, uint32_t node, double share)
        : m_run(run),
          m_node(node),
          m_share(share),
          m_random(OpenStream(FIRST_GREYHOLE_STREAM + node))
    {
    }

  private:
    static constexpr uint16_t ARP_ETHER_TYPE = 0x0806;
    static constexpr uint8_t TCP_PROTOCOL = 6;

    void Receive(Ptr<NetDevice> device,
                 Ptr<const Packet> packet,
                 uint16_t type,
                 const Address& from,
                 const Address& to,
                 NetDevice::PacketType reach)
    {
        const auto node = device->GetNode();
        if (type != Datagram::ETHER_TYPE || !IsOthersData(packet) ||
            m_random->GetValue(0, 1) >= m_share)
        {
            node->GetObject<TrafficControlLayer>()->Receive(device, packet, type, from, to, reach);
            return;
        }
        PretendToRelay(Datagram::Parse(packet), device);
        m_run.lost(GetNowNs(), packet->GetUid(), m_node, rs::Cause::Attacker);
    }

    bool IsOthersData(const Ptr<const Packet>& packet) const
    {
        Ipv4Header header;
        packet->PeekHeader(header);
        // TCP's handshake and acknowledgements are not in the ledger.
        return m_run.is_passing(packet->GetUid(), m_node) ||
               (header.GetProtocol() == TCP_PROTOCOL &&
                header.GetDestination() != Network::GetAddress(m_node));
    }

    /// The protocol keeps its routes and HELLOs going, as it would in an honest relay.
    static void PretendToRelay(const Datagram& datagram, const Ptr<NetDevice>& device)
    {
        using Payload = Ptr<const Packet>;
        using Header = const Ipv4Header&;
        const auto ignore = [](auto&&...) {};
        device->GetNode()->GetObject<Ipv4>()->GetRoutingProtocol()->RouteInput(
            datagram.payload,
            datagram.header,
            device,
            ToCallback<Ptr<Ipv4Route>, Payload, Header>(ignore),
            ToCallback<Ptr<Ipv4MulticastRoute>, Payload, Header>(ignore),
            ToCallback<Payload, Header, uint32_t>(ignore),
            ToCallback<Payload, Header, Socket::SocketErrno>(ignore));
    }

    rs::Run& m_run;
    uint32_t m_node;
    double m_share;
    Ptr<UniformRandomVariable> m_random;
};

void
TurnBlackhole(Ptr<RoutingProtocol> routing)
{
    GetAgent(*routing)->TurnBlackhole();
}

} // namespace

void
InstallAttackers(const Network& network, rs::Run& run)
{
    for (const uint32_t node : network.GetPlan().greyholes)
    {
        Thief::Install(network, run, node, run.options().greyhole_drop);
    }
    for (const uint32_t node : network.GetPlan().blackholes)
    {
        Thief::Install(network, run, node, 1);
        // The protocol starts in an event that is already scheduled for this instant.
        Simulator::ScheduleNow(&TurnBlackhole, network.GetNode(node)->GetObject<RoutingProtocol>());
    }
}

} // namespace ns3::multipath::scenario
